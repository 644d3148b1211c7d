using FixtureMesh.V1;

namespace FixtureMesh.Wording;

/// <summary>Says whose gaps a result is of, and where they came from.</summary>
public static class GapsText
{
    private const int MostSources = 4, HashDigits = 12;

    /// <summary>Empty for a run that did not record it.</summary>
    public static string Of(GapsUsed? gaps, IDictionary<string, string> labels) =>
        gaps is null
            ? ""
            : $"{Aircraft(gaps, labels)}, {Sources(gaps.Measurements)}{InPlace(gaps.MeasuredWith)}{Shims(gaps)}";

    /// <summary>A measurement that names no aircraft is that of the aircraft which its run is labelled with.</summary>
    public static string Aircraft(GapsUsed gaps, IDictionary<string, string> labels)
    {
        if (gaps.IsUnnamed() && AircraftNames.LabelIn(labels) is { } label)
            return $"{label.Value}, by the run's label '{label.Key}'";
        return gaps.IsUnnamed() ? $"an aircraft with no name ('{gaps.Aircraft[0]}')" : Names(gaps);
    }

    /// <summary>A warning if a run is labelled with one aircraft, and has the gaps of another.</summary>
    internal static string? Mismatch(GapsUsed? gaps, IDictionary<string, string> labels)
    {
        if (gaps is null || gaps.IsUnnamed() || AircraftNames.LabelIn(labels) is not { } label)
            return null;
        return gaps.Aircraft.Any(name => AircraftNames.AreOne(name, label.Value))
            ? null
            : $"the run is labelled {label.Key}={label.Value}, but its gaps are those of {Names(gaps)}";
    }

    private static string Shims(GapsUsed gaps) =>
        gaps.MadeShimPoints > 0 ? $", with shims as made at {Words.Count(gaps.MadeShimPoints, "point")}" : "";

    private static string InPlace(IList<string> holes) =>
        holes.Count > 0 ? $", measured with {Words.Some(holes.Distinct())} in place" : "";

    private static string Names(GapsUsed gaps) => gaps.Aircraft switch
    {
        [] => "no aircraft",
        [string only] => only,
        var all when all.Count == gaps.Samples => $"{gaps.Samples} aircraft: {string.Join(", ", all)}",
        var some => $"{gaps.Samples:N0} aircraft, from {some[0]} to {some[^1]}",
    };

    private static string Sources(IList<Measurement> records)
    {
        if (records.Count == 0)
            return "as stored with the model";
        string[] sources = [.. records.Select(Source).Distinct()];
        string more = sources.Length > MostSources ? $"; and {sources.Length - MostSources:N0} more" : "";
        return $"from {string.Join("; ", sources.Take(MostSources))}{more}";
    }

    private static string Source(Measurement record)
    {
        MeasuredPoints points = record.Points ?? new();
        List<string> facts = [Words.Count(points.Count, "point")];
        if (points.Columns.FirstOrDefault(column => column.Use == "gap") is { } gaps)
        {
            string column = gaps is { Count: 1, Headings: [string heading] } ? $"column '{heading}' " : "";
            facts.Add($"{column}in {gaps.Unit} by {gaps.UnitSource}");
        }

        if (record.Fit is { HasLeftOutError: true } fit)
            facts.Add($"fit error about {fit.LeftOutError:F3} mm between the points");
        if (record.Fit is { WidestError: > 0 and double widest })
            facts.Add($"and {widest:F3} mm at the least certain node");
        if (points.SourceSha256.Length >= HashDigits)
            facts.Add($"SHA-256 {points.SourceSha256[..HashDigits]}…");
        return $"{(points.Source.Length > 0 ? points.Source : "a call")} ({string.Join(", ", facts)})";
    }
}
