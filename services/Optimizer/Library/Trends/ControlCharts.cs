using FixtureMesh.V1;

namespace FixtureMesh.Optimizer.Trends;

/// <summary>
/// Charts of single values. The limits are those of Shewhart's individuals chart, from the first values. A drift is a
/// Mann-Kendall trend of over three standard deviations, in all the values or in the latest 20, or else the latest
/// three values all beyond one limit.
/// </summary>
internal static class ControlCharts
{
    public const int LeastPoints = 8;

    private const int MostBaseline = 20, Latest = 20, LatestOutside = 3;

    /// <summary>Three standard deviations, in mean ranges of two neighbours: 3 / 1.128.</summary>
    private const double LimitInRanges = 2.66;

    /// <summary>Values that differ by less, in mm, are the same to any gauge.</summary>
    private const int Decimals = 4;

    /// <param name="values">One for each row. Null where a row has none.</param>
    public static ControlChart Of(string measure, string title, IEnumerable<double?> values)
    {
        IEnumerable<ChartPoint> points =
            from row in values.Index()
            where row.Item is not null
            select new ChartPoint { Row = row.Index, Value = row.Item!.Value };
        var chart = new ControlChart { Measure = measure, Title = title, Points = { points } };
        if (chart.Points.Count < LeastPoints)
            return chart;

        double[] rounded = [.. chart.Points.Select(point => Math.Round(point.Value, Decimals))];
        AddLimits(chart, rounded[..Math.Clamp(rounded.Length / 2, LeastPoints, MostBaseline)]);
        int[] sides = Array.ConvertAll(rounded, value => SideOf(value, chart));
        foreach ((ChartPoint point, int side) in chart.Points.Zip(sides))
            point.IsOutside = side != 0;

        int[] signs =
        [
            sides[^LatestOutside..].Sum() / LatestOutside, TrendOf([.. rounded.TakeLast(Latest)]), TrendOf(rounded),
        ];
        chart.Drift = signs.FirstOrDefault(sign => sign != 0);
        return chart;
    }

    /// <summary>Mann and Kendall's statistic in standard deviations, corrected for ties and for continuity.</summary>
    internal static double ScoreOf(double[] values)
    {
        long rises = 0;
        for (int later = 1; later < values.Length; later++)
        {
            for (int earlier = 0; earlier < later; earlier++)
                rises += Math.Sign(values[later] - values[earlier]);
        }

        static double Spread(double count) => count * (count - 1) * (2 * count + 5) / 18;
        double variance = Spread(values.Length) - values.CountBy(value => value).Sum(ties => Spread(ties.Value));
        return rises == 0 ? 0 : (rises - Math.Sign(rises)) / Math.Sqrt(variance);
    }

    private static int TrendOf(double[] values) =>
        ScoreOf(values) is var score && Math.Abs(score) > 3 ? Math.Sign(score) : 0;

    private static int SideOf(double value, ControlChart chart) =>
        Math.Sign(Math.Round(value - Math.Clamp(value, chart.Lower, chart.Upper), Decimals));

    private static void AddLimits(ControlChart chart, double[] baseline)
    {
        double meanRange = baseline.Zip(baseline.Skip(1), (one, next) => Math.Abs(next - one)).Average();
        (chart.Baseline, chart.Centre) = (baseline.Length, baseline.Average());
        (chart.Lower, chart.Upper) =
            (chart.Centre - LimitInRanges * meanRange, chart.Centre + LimitInRanges * meanRange);
    }
}
