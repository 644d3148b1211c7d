using FixtureMesh.Tables;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Documents;

/// <summary>A joint's trends as CSV, with a row for each aircraft.</summary>
public static class TrendTable
{
    public static string Of(GetTrendsResponse trends)
    {
        string heading = Csv.Row(
            "aircraft", "run", "ended", "verdict", "initialGap [mm]", "margin [mm]", "tolerance [mm]", "fasteners",
            "added", "addedHoles", "template", "revision", "outsideLimits", "departures");
        return heading + string.Concat(trends.Rows.Select((row, index) => Csv.Row(
            row.Aircraft, row.RunId, $"{row.EndTime.ToDateTime():yyyy-MM-dd'T'HH:mm:ss'Z'}", row.Verdict.Word(),
            row.HasInitialGap ? row.InitialGap : null, row.HasMargin ? row.Margin : null,
            row.Tolerance > 0 ? row.Tolerance : null, row.HasFasteners ? row.Fasteners : null,
            row.HasFasteners ? row.Added.Count : null, string.Join(' ', row.Added), row.Template?.Name,
            row.Template?.Revision, string.Join(' ', OutsideIn(trends, index).Select(chart => chart.Measure)),
            string.Join("; ", row.TemplateDepartures))));
    }

    /// <summary>The charts in which a row lies beyond a limit.</summary>
    public static IEnumerable<ControlChart> OutsideIn(GetTrendsResponse trends, int row) =>
        trends.Charts.Where(chart => chart.Points.Any(point => point.Row == row && point.IsOutside));
}
