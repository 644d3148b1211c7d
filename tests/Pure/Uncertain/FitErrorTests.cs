using FixtureMesh.Fitting.Gaps;
using MathNet.Numerics.Distributions;

namespace FixtureMesh.Tests.Pure.Uncertain;

/// <summary>A made-up surface has a known truth, which a real scan has not. RealScanTests has those.</summary>
public class FitErrorTests
{
    private static readonly (double X, double Y)[] Nodes =
        [.. from x in Enumerable.Range(0, 41) from y in Enumerable.Range(0, 10) select (25.0 * x, 25.0 * y)];

    [Theory]
    [InlineData(60, 0.005)]
    [InlineData(300, 0.02)]
    [InlineData(4000, 0.03)]
    public void Error_OfAFit_CoversItsTrueMisses_AndIsNotFarWider(int points, double noise)
    {
        double[] ratios = [.. Enumerable.Range(1, 4).SelectMany(seed => RatiosOf(new Random(seed), points, noise))];

        Assert.InRange(ratios.Count(ratio => ratio <= 1.96) / (double)ratios.Length, 0.92, 1);
        Assert.InRange(Math.Sqrt(ratios.Average(ratio => ratio * ratio)), 0.35, 1.15);
    }

    /// <summary>
    /// A point's neighbours on its own line predict it well, which says nothing of the space between.
    /// </summary>
    [Theory]
    [InlineData(4, 112.5)]
    [InlineData(1, 112.5)]
    [InlineData(125, 3)]
    [InlineData(10, 56.25)]
    public void Error_OfAFitToScanLines_CoversItsMissesBetweenThem(double alongPitch, double acrossPitch)
    {
        (double X, double Y)[] points =
        [
            .. from x in Enumerable.Range(0, (int)(1000 / alongPitch) + 1)
               from y in Enumerable.Range(0, (int)(225 / acrossPitch) + 1)
               select (x * alongPitch, y * acrossPitch),
        ];

        double[] ratios =
            [.. Enumerable.Range(1, 4).SelectMany(seed => RatiosOf(new Random(seed), points, 0.003, waviness: 0.02))];

        Assert.InRange(ratios.Count(ratio => ratio <= 1.96) / (double)ratios.Length, 0.9, 1);
        Assert.InRange(Math.Sqrt(ratios.Average(ratio => ratio * ratio)), 0.35, 1.2);
    }

    [Fact]
    public void Error_IsWidestInAHoleAndBeyondTheEdge_AndUnknownForAFewPoints()
    {
        var random = new Random(1);
        Func<(double X, double Y), double> truth = SurfaceOf(random);
        (double X, double Y)[] points =
            [.. Scattered(random, 500).Where(at => at.X < 950 && Math.Abs(at.X - 500) > 70)];
        FitReport ReportOf((double X, double Y)[] some) =>
            new ScatteredFit(some, [[.. some.Select(truth)]]).At([(250, 112), (500, 112), (1000, 112), .. Nodes])
                .Report;

        double[] deviations = ReportOf(points).Uncertainty!.Deviations[0];

        Assert.InRange(deviations[1] / deviations[0], 3, double.MaxValue);
        Assert.InRange(deviations[2] / deviations[0], 3, double.MaxValue);
        Assert.Null(ReportOf(points[..29]).Uncertainty);
    }

    private static IEnumerable<(double X, double Y)> Scattered(Random random, int count) =>
        Enumerable.Range(0, count).Select(_ => (1000 * random.NextDouble(), 225 * random.NextDouble()));

    private static Func<(double X, double Y), double> SurfaceOf(Random random, double waviness = 0.01)
    {
        double Rate() => Normal.Sample(random, 0, waviness);
        (double X, double Y, double Phase)[] waves =
            [.. Enumerable.Range(0, 30).Select(_ => (Rate(), Rate(), 7 * random.NextDouble()))];
        return at => 1 + 0.04 * waves.Sum(wave => Math.Cos(wave.X * at.X + wave.Y * at.Y + wave.Phase));
    }

    private static IEnumerable<double> RatiosOf(Random random, int count, double noise) =>
        RatiosOf(random, [.. Scattered(random, count)], noise, waviness: 0.01);

    private static IEnumerable<double> RatiosOf(
        Random random, (double X, double Y)[] points, double noise, double waviness)
    {
        Func<(double X, double Y), double> truth = SurfaceOf(random, waviness);
        double[] read = [.. points.Select(at => Normal.Sample(random, truth(at), noise))];
        (double[][] fitted, FitReport report) = new ScatteredFit(points, [read]).At(Nodes);
        return Nodes.Select(
            (at, node) => Math.Abs(fitted[0][node] - truth(at)) / report.Uncertainty!.Deviations[0][node]);
    }
}
