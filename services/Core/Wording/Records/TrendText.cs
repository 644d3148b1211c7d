using FixtureMesh.V1;

namespace FixtureMesh.Wording.Records;

/// <summary>What is pointed out in a joint's trends.</summary>
public static class TrendText
{
    public static string Drift(ControlChart chart)
    {
        const int Latest = 3;
        string[] title = chart.Title.ToLowerInvariant().Split(", ");
        string unit = title.Length > 1 ? $" {title[1]}" : "";
        double lately = chart.Points.TakeLast(Latest).Average(point => point.Value);
        string direction = chart.Drift > 0 ? "upward" : "downward";
        return $"{direction} drift in the {title[0]}: the mean is {lately:0.###}{unit} on "
            + $"the latest {Latest} aircraft, and was {chart.Centre:0.###}{unit} on the first {chart.Baseline}";
    }

    public static string Limits(ControlChart chart) =>
        $"mean {chart.Centre:0.###} on the first {chart.Baseline} aircraft; control limits {chart.Lower:0.###} and "
        + $"{chart.Upper:0.###}";

    /// <param name="template">Null if the aircraft used none.</param>
    public static string Holes(string[] holes, int aircraft, string? template)
    {
        string where = template is null ? "a template" : $"template {template}";
        string often = $"added on at least half of the latest {aircraft} aircraft";
        return holes.Length == 1
            ? $"hole {holes[0]} was {often}, so it belongs in {where}"
            : $"the holes {Words.Some(holes)} were each {often}, so they belong in {where}";
    }

    /// <summary>What makes a chart say less than it seems to.</summary>
    public static IEnumerable<string> DoubtsOf(IList<TrendRow> rows, int leastForAChart)
    {
        if (rows.Count > 0 && rows.Count < leastForAChart)
            yield return $"limits and drifts need at least {leastForAChart} aircraft, and there are {rows.Count}";
        if (rows.Any(row => row is { Template: null, Added.Count: > 0 }))
            yield return "a run with no template counts every fastener as added that it did not require";
        if (rows.Where(row => row.HasMargin).DistinctBy(row => row.Tolerance).Count() > 1)
            yield return "the runs have different tolerances, so a change in the margin may come from that";
        if (rows.Where(row => row.HasFasteners).DistinctBy(row => RecordText.Of(row.Template)).Count() > 1)
            yield return "the runs use different templates or revisions, so a change in the fasteners may "
                + "come from that";
    }
}
