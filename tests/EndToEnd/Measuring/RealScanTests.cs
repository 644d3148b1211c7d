using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Tests.EndToEnd.Measuring;

/// <summary>The fit on scans of real parts, at points that it is not given. The manual has the figures.</summary>
public class RealScanTests
{
    private const int LeftOut = 300;

    [Fact]
    public void Fit_ToALaserScanOfACompositeCylinder_MissesLeftOutPointsByLessThanTheirNeighboursDo() =>
        RequireFit(CylinderStrip(), mostError: 0.065);

    [Fact]
    public async Task Fit_ToTheMeasuredGapOfABoltedJoint_MissesLeftOutPointsByLessThanTheirNeighboursDo() =>
        RequireFit(await BoltedJointAsync(), mostError: 1e-5);

    /// <summary>
    /// The fit gets so many of a scan's points, and says how far off it may be at 600 others. If it is calibrated,
    /// their true misses are within 1.96 of its standard deviations in 95% of the cases, and not all far within.
    /// </summary>
    [Theory]
    [InlineData("cylinder", 1000)]
    [InlineData("cylinder", 200)]
    [InlineData("bolted joint", 1000)]
    [InlineData("bolted joint", 150)]
    public async Task Error_OfAFitToARealScan_IsCalibrated_AndGrowsWhereTheFitMissesMore(string scan, int points)
    {
        double[][] rows = scan == "cylinder" ? CylinderStrip() : await BoltedJointAsync();
        List<(double Miss, double Deviation)> found = [];
        foreach (int seed in Enumerable.Range(1, 3))
        {
            new Random(seed).Shuffle(rows);
            (double[][] unseen, double[][] given) = (rows[..600], [.. rows.Skip(600).Take(points)]);
            var fit = new ScatteredFit(Array.ConvertAll(given, PlaceOf), [Array.ConvertAll(given, row => row[2])]);
            (double[][] fitted, FitReport report) = fit.At(Array.ConvertAll(unseen, PlaceOf));
            found.AddRange(
                unseen.Select((row, at) => (Math.Abs(fitted[0][at] - row[2]), report.Uncertainty!.Deviations[0][at])));
        }

        double ShareWithin(double deviations) =>
            found.Count(at => at.Miss <= deviations * at.Deviation) / (double)found.Count;
        double[] byThirds =
            [.. found.OrderBy(at => at.Deviation).Chunk(600).Select(third => third.Average(at => at.Miss))];
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"{scan}, {points} of {rows.Length} points: {ShareWithin(1.96):P0} within 1.96, "
            + $"{ShareWithin(1):P0} within 1, "
            + $"misses by thirds {string.Join(", ", byThirds.Select(miss => $"{miss:G2}"))} mm");
        Assert.InRange(ShareWithin(1.96), 0.93, 1);
        Assert.InRange(ShareWithin(1), 0.65, 0.96);
        Assert.InRange(byThirds[2] / byThirds[0], 1.1, double.MaxValue);
    }

    /// <summary>
    /// A dense scan is smoothed, and so is nearer the truth than any one of its points. Two things can then be checked:
    /// its misses, once the unseen point's own noise is allowed for, and how two fits of different points disagree.
    /// </summary>
    [Fact]
    public void Error_OfAFitToADenseRealScan_CoversItsMisses_AndItsDifferenceFromAnotherFit()
    {
        double[][] rows = CylinderStrip();
        List<(double OfMiss, double OfDifference)> ratios = [];
        foreach (int seed in Enumerable.Range(1, 3))
        {
            new Random(seed).Shuffle(rows);
            double[][] unseen = rows[..600];
            (double[][] Values, FitReport Report) FitTo(double[][] given) =>
                new ScatteredFit(Array.ConvertAll(given, PlaceOf), [Array.ConvertAll(given, row => row[2])])
                    .At(Array.ConvertAll(unseen, PlaceOf));
            var (one, other) = (FitTo(rows[600..4550]), FitTo(rows[4550..8500]));
            ratios.AddRange(
                from at in Enumerable.Range(0, unseen.Length)
                let deviation = one.Report.Uncertainty!.Deviations[0][at]
                let ofBoth = double.Hypot(deviation, other.Report.Uncertainty!.Deviations[0][at])
                let withNoise = double.Hypot(deviation, one.Report.LeftOutError!.Value)
                select (
                    Math.Abs(one.Values[0][at] - unseen[at][2]) / withNoise,
                    Math.Abs(one.Values[0][at] - other.Values[0][at]) / ofBoth));
        }

        double misses = ratios.Average(ratio => ratio.OfMiss <= 1.96 ? 1 : 0);
        double differences = ratios.Average(ratio => ratio.OfDifference <= 1.96 ? 1 : 0);
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"within 1.96: {misses:P0} of misses, {differences:P0} of differences");
        Assert.InRange(misses, 0.93, 0.995);
        Assert.InRange(differences, 0.93, 0.995);
    }

    private static double[][] CylinderStrip()
    {
        const double Radius = 250;
        return
        [
            .. File.ReadLines(Repository.Shared("public/scans/shell-r15-theta-z-deviation.txt"))
                .Select(NumbersIn)
                .Where(row => row[1] is >= 100 and <= 220)
                .Select(row => new[] { Radius * row[0], row[1], row[2] }),
        ];
    }

    private static async Task<double[][]> BoltedJointAsync()
    {
        const string InMm = "import sys, numpy, scipy.io; "
            + "numpy.savetxt(sys.stdout, 1000 * scipy.io.loadmat(sys.argv[1])['mesoscale_xygap'])";
        ToolResult table =
            await Child.RunAsync(
                "/usr/bin/python3", ["-c", InMm, Repository.Shared("public/scans/brake-reuss-gap.mat")]);
        IEnumerable<string> measured = table.Succeeded().Out.Trim().Split('\n').Where(line => !line.Contains("nan"));
        return [.. measured.Select(NumbersIn)];
    }

    private static (double X, double Y) PlaceOf(double[] row) => (row[0], row[1]);

    private static double[] NumbersIn(string line) => Array.ConvertAll(line.Split(' '), double.Parse);

    /// <param name="rows">Each has x, y and the gap.</param>
    private static void RequireFit(double[][] rows, double mostError)
    {
        new Random(1).Shuffle(rows);
        (double[][] unseen, double[][] given) = (rows[..LeftOut], rows[LeftOut..]);
        double ErrorOf(IEnumerable<double> gaps) =>
            Math.Sqrt(gaps.Zip(unseen, (gap, row) => Math.Pow(gap - row[2], 2)).Average());

        var fit = new ScatteredFit(Array.ConvertAll(given, PlaceOf), [Array.ConvertAll(given, row => row[2])]);
        (double[][] fitted, FitReport report) = fit.At(Array.ConvertAll(unseen, PlaceOf));

        double error = ErrorOf(fitted[0]);
        double ofNearest =
            ErrorOf(unseen.Select(row => given.MinBy(other => Box.Square(PlaceOf(other), PlaceOf(row)))![2]));
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"{rows.Length} points: fit {error:G2} mm, nearest point {ofNearest:G2} mm, "
            + $"claimed {report.LeftOutError:G2} mm");
        Assert.InRange(error, 0, Math.Min(mostError, ofNearest));
    }
}
