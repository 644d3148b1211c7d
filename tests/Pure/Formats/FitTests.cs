using CsCheck;
using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Fitting.Geometry;
using MathNet.Numerics.Distributions;
using Point = (double X, double Y);

namespace FixtureMesh.Tests.Pure.Formats;

/// <summary>The fit against the fields that its points were drawn from, on a zone of 400 × 200 mm.</summary>
public class FitTests
{
    private static readonly Point[] Nodes =
        [.. Enumerable.Range(0, 17 * 9).Select(i => (25.0 * (i / 9), 25.0 * (i % 9)))];
    private static readonly Point[] Corners = [(0, 0), (0, 200), (400, 0), (400, 200)];

    [Theory]
    [InlineData(25)]
    [InlineData(400)]
    [InlineData(5000)]
    public void Fit_ToCleanPoints_ReproducesAPlaneAndFollowsAWave(int count)
    {
        Point[] points = [.. Corners, .. Scatter(count, new Random(count))];

        Assert.InRange(Errors(points, at => 1 + at.X / 300 - at.Y / 500).Max(Math.Abs), 0, 1e-8);
        Assert.InRange(Errors(points, Wave).Max(Math.Abs), 0, 2.5 / count);
    }

    [Theory]
    [InlineData(25)]
    [InlineData(400)]
    public void Fit_AwayFromTheEdges_FollowsAWaveMoreClosely(int count)
    {
        Point[] points = [.. Corners, .. Scatter(count, new Random(count))];
        Point[] within = [.. Enumerable.Range(0, 99).Select(i => (4.0 * i + 2, 20 + 1.6 * i))];

        double[] fitted = new ScatteredFit(points, [[.. points.Select(Wave)]]).At(within).Values[0];

        Close.Within(0.75 / count, within.Select(Wave), fitted);
    }

    [Fact]
    public void Fit_ToAGridWithOneHighReading_IsTheInterpolatingSpline()
    {
        Point[] points = [.. Enumerable.Range(0, 15).Select(i => (100.0 * (i / 3), 100.0 * (i % 3)))];
        double[] gaps = [.. points.Select(at => at == (200, 100) ? 0.9 : Wave(at))];

        double[] fitted = new ScatteredFit(points, [gaps]).At(Nodes).Values[0];

        Close.Within(
            1e-9,
            Nodes.Select(node => new LocalSpline(points, node).Weights().Zip(gaps, (w, gap) => w * gap).Sum()),
            fitted);
        Assert.Equal(0.9, fitted.Max());
    }

    [Fact]
    public Task Fit_WithCloseReadingsThatDifferALittle_StaysWithinAFewTimesThat() =>
        Gen.Select(Gen.Int[0, 9999], Gen.Double[-2, 0.7]).ForAll(40, drawn =>
        {
            var random = new Random(drawn.Item1);
            Point[] sparse = [.. Corners, .. Scatter(8, random)];
            Point[] points = [.. sparse, .. sparse[4..7].Select(at => (at.X + Math.Pow(10, drawn.Item2), at.Y))];
            static double Plane(Point at) => 0.3 + at.X / 2000;
            double[] errors = Errors(points, at => Plane(at) + (sparse.Contains(at) ? 0 : 0.02), Plane);

            Assert.InRange(errors.Max(Math.Abs), 0, 0.06);
        });

    [Fact]
    public Task Fit_AlongOneNoisySeam_HoldsTheGapAcrossIt() =>
        Gen.Select(Gen.Int[0, 9999], Gen.Int[3, 400], Gen.Double[0, 2]).ForAll(30, drawn =>
        {
            (Random random, int count) = (new Random(drawn.Item1), drawn.Item2);
            double Jitter() => drawn.Item3 * (random.NextDouble() - 0.5);
            Point[] seam = [.. Enumerable.Range(0, count).Select(i =>
                (400.0 * i / (count - 1) + Jitter(), 200.0 * i / (count - 1) + Jitter()))];

            Assert.InRange(Errors(seam, _ => 0.4 + Normal.Sample(random, 0, 0.01), _ => 0.4).Max(Math.Abs), 0, 0.05);
        });

    [Theory]
    [InlineData(2000, 15)]
    [InlineData(50_000, 15)]
    [InlineData(50_000, 4)]
    public void Fit_ToADenseNoisyScan_AveragesTheNoiseAndKeepsAPeak(int count, double peakWidth)
    {
        var random = new Random(count);
        double Field(Point at) => Wave(at) + 0.5 * Math.Exp(-Box.Square(at, (225, 75)) / (2 * peakWidth * peakWidth));

        double[] errors =
            Errors([.. Corners, .. Scatter(count, random)], at => Field(at) + Normal.Sample(random, 0, 0.02), Field);

        Assert.InRange(Math.Sqrt(errors.Average(error => error * error)), 0, 0.012);
        Assert.InRange(errors[Array.IndexOf(Nodes, (225, 75))], -0.03, 0.05);
    }

    [Fact]
    public void Fit_ToADenseScanWithLoneSpikes_LeavesThemOut()
    {
        var random = new Random(1);
        double Spiky(Point at) =>
            Wave(at) + Normal.Sample(random, 0, 0.005) + (random.Next(200) == 0 ? 6 * random.Next(2) - 3 : 0);

        Assert.InRange(Errors([.. Corners, .. Scatter(20_000, random)], Spiky, Wave).Max(Math.Abs), 0, 0.02);
    }

    [Theory]
    [InlineData(5, 2.5)]
    [InlineData(2.5, 1.25)]
    public void Fit_ToAPeakHardlyWiderThanTheScansGrid_KeepsIt(double pitch, double width)
    {
        (Random random, int rows) = (new Random(1), 1 + (int)(200 / pitch));
        Point[] grid =
            [.. Enumerable.Range(0, (2 * rows - 1) * rows).Select(i => (pitch * (i / rows), pitch * (i % rows)))];
        double Field(Point at) => 0.3 + 0.5 * Math.Exp(-Box.Square(at, (225, 75)) / (2 * width * width));

        Assert.InRange(Errors(grid, at => Field(at) + Normal.Sample(random, 0, 0.005), Field).Min(), -0.03, 0);
    }

    [Fact]
    public void Fit_BetweenDenseNoisyScanLines_DoesNotAmplifyTheirNoise()
    {
        var random = new Random(1);
        Point[] lines =
            [.. Enumerable.Range(0, 6 * 2000).Select(i => (i / 6 * 0.2, 40.0 * (i % 6) + 0.1 * random.NextDouble()))];

        Assert.InRange(Errors(lines, at => Wave(at) + Normal.Sample(random, 0, 0.01), Wave).Max(Math.Abs), 0, 0.04);
    }

    [Fact]
    public void Tree_OnManyPoints_FindsWhatSortingThemFinds()
    {
        var random = new Random(1);
        Point[] points = Scatter(3000, random);
        var tree = new PointTree(points);

        Assert.All(Scatter(50, random), place => Assert.Equal(
            points.Index().GroupBy(point => (point.Item.X < place.X, point.Item.Y < place.Y))
                .SelectMany(side => side.OrderBy(point => Box.Square(point.Item, place)).Take(10))
                .Select(point => point.Index)
                .Order(),
            tree.Around(place, 10)));
    }

    private static double Wave(Point at) => 0.4 + 0.2 * Math.Sin(at.X / 90 + at.Y / 150);

    private static Point[] Scatter(int count, Random random) =>
        [.. Enumerable.Range(0, count).Select(_ => (400 * random.NextDouble(), 200 * random.NextDouble()))];

    private static double[] Errors(Point[] points, Func<Point, double> measured, Func<Point, double>? truth = null) =>
        [.. new ScatteredFit(points, [[.. points.Select(measured)]]).At(Nodes).Values[0].Zip(
            Nodes.Select(truth ?? measured), (a, b) => a - b)];
}
