using FixtureMesh.Optimizer.Trends;
using FixtureMesh.V1;
using MathNet.Numerics.Distributions;

namespace FixtureMesh.Tests.Pure.Rules;

public class ControlChartTests
{
    [Fact]
    public void Limits_AndTheTrendsScore_AreThoseWorkedOutByHand()
    {
        // The moving ranges are 2 1 3 2 1 3 2, whose mean is 2.
        ControlChart chart = ControlCharts.Of("gap", "Gap", [10, 12, null, 11, 14, 12, 13, 10, 12, 17.2, 6.3, 17]);

        Close.Within(1e-12, [11.75, 11.75 - 5.32, 11.75 + 5.32], [chart.Centre, chart.Lower, chart.Upper]);
        Assert.Equal([9, 10], chart.Points.Where(point => point.IsOutside).Select(point => point.Row));
        Assert.Equal(0, chart.Drift);

        // Eight pairs rise and one falls. The variance is (5 × 4 × 15 − 2 × 1 × 9) / 18.
        Assert.Equal(6 / Math.Sqrt(282 / 18.0), ControlCharts.ScoreOf([1, 2, 2, 4, 3]), 1e-12);
    }

    /// <param name="slope">In standard deviations over all the aircraft.</param>
    /// <param name="step">In standard deviations, on the latest five.</param>
    [Theory]
    [InlineData(0, 0, 0, 0.015)]
    [InlineData(2, 0, 0.95, 1)]
    [InlineData(0, -6, 0.9, 1)]
    public void Drift_IsRareInASteadyProcess_AndIsSeenInASlopeOrAStep(
        double slope, double step, double least, double most)
    {
        var random = new Random(1);
        int DriftOfASeries() => ControlCharts.Of("gap", "Gap", Enumerable.Range(0, 100)
            .Select(at => (double?)Normal.Sample(random, slope * at / 100 + (at >= 95 ? step : 0), 1))).Drift;
        int[] drifts = [.. Enumerable.Range(0, 2000).Select(_ => DriftOfASeries())];

        double share =
            drifts.Average(drift => slope + step == 0 ? Math.Abs(drift) : drift == Math.Sign(slope + step) ? 1 : 0);
        Assert.InRange(share, least, most);
    }
}
