using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Gaps;
using FixtureMesh.Mechanics.Joints;
using MathNet.Numerics.Statistics;

namespace FixtureMesh.Tests.Pure.Mechanics;

public class GapCloudTests
{
    private static readonly double[] X = [0, 30, 60, 400], Y = [0, 40, 80, 0];
    private static readonly Place[][] Nodes = [[.. X.Zip(Y, (x, y) => new Place(x, y))]];

    [Fact]
    public void Draw_FromMeasurements_HasTheirMeanAndCovariancePlusTheRoughnesss()
    {
        double[][] measured = [[1.0, 1.1, 0.8, 1.4], [1.2, 1.0, 0.9, 1.1], [0.9, 1.3, 0.7, 1.2], [1.1, 1.1, 1.1, 1.0], [1.3, 0.9, 0.9, 1.5]];
        var cloud = new GapCloud(Nodes, measured, int.MaxValue);
        var random = new SeededRandom(1);

        double[][] drawn = [.. Enumerable.Range(0, 20_000).Select(_ => cloud.Draw(random, 0.15, 50))];

        static IEnumerable<double> At(double[][] gaps, int node) => gaps.Select(gap => gap[node]);
        for (int a = 0; a < 4; a++)
        {
            Assert.Equal(At(measured, a).Mean(), At(drawn, a).Mean(), 0.006);
            for (int b = 0; b <= a; b++)
            {
                double rough = 0.15 * 0.15 * Math.Exp(-Math.Pow(double.Hypot(X[a] - X[b], Y[a] - Y[b]) / 50, 2) / 2);
                Assert.Equal(At(measured, a).Covariance(At(measured, b)) + rough, At(drawn, a).Covariance(At(drawn, b)), 0.002);
            }
        }

        Assert.Equal(0, At(drawn, 0).Kurtosis(), 0.15);
    }

    [Fact]
    public void Draw_WithOneModeKept_VariesOnlyAlongTheLargest()
    {
        var cloud = new GapCloud(Nodes, [[3, 0, 0, 0], [-3, 0, 0, 0], [0, 1, 0, 0], [0, -1, 0, 0]], 1);

        double[] gap = cloud.Draw(new SeededRandom(1), 0, 1);

        Assert.Equal(0.9, cloud.VarianceKept, 1e-12);
        Assert.Equal([true, false, false, false], gap.Select(value => Math.Abs(value) > 1e-12));
    }

    [Theory]
    [InlineData(0, 20, 0, 0.168433)]
    [InlineData(5, 20, 0.086571, 0.491046)]
    [InlineData(1, 5000, 0.0000051, 0.0011138)]
    public void FailureInterval_AgreesWithTheTabulatedOne(int failures, int samples, double low, double high) =>
        Close.Within(1e-6, [low, high], [FailureInterval.Of(failures, samples).Low, FailureInterval.Of(failures, samples).High]);
}
