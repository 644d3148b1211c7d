using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Tests.EndToEnd.Measuring;

/// <summary>The fit on scans of real parts, at points that it is not given. The manual has the figures.</summary>
public class RealScanTests
{
    private const int LeftOut = 300;

    [Fact]
    public void Fit_ToALaserScanOfACompositeCylinder_MissesLeftOutPointsByLessThanTheirNeighboursDo()
    {
        const double Radius = 250;
        double[][] strip =
        [
            .. File.ReadLines(Repository.Shared("public/scans/shell-r15-theta-z-deviation.txt"))
                .Select(NumbersIn)
                .Where(row => row[1] is >= 100 and <= 220)
                .Select(row => new[] { Radius * row[0], row[1], row[2] }),
        ];

        RequireFit(strip, mostError: 0.065);
    }

    [Fact]
    public async Task Fit_ToTheMeasuredGapOfABoltedJoint_MissesLeftOutPointsByLessThanTheirNeighboursDo()
    {
        const string InMm = "import sys, numpy, scipy.io; "
            + "numpy.savetxt(sys.stdout, 1000 * scipy.io.loadmat(sys.argv[1])['mesoscale_xygap'])";
        ToolResult table =
            await Child.RunAsync(
                "/usr/bin/python3", ["-c", InMm, Repository.Shared("public/scans/brake-reuss-gap.mat")]);
        IEnumerable<string> measured = table.Succeeded().Out.Trim().Split('\n').Where(line => !line.Contains("nan"));

        RequireFit([.. measured.Select(NumbersIn)], mostError: 1e-5);
    }

    private static double[] NumbersIn(string line) => Array.ConvertAll(line.Split(' '), double.Parse);

    /// <param name="rows">Each has x, y and the gap.</param>
    private static void RequireFit(double[][] rows, double mostError)
    {
        new Random(1).Shuffle(rows);
        (double[][] unseen, double[][] given) = (rows[..LeftOut], rows[LeftOut..]);
        static (double X, double Y) PlaceOf(double[] row) => (row[0], row[1]);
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
