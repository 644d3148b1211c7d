using FixtureMesh.V1;

namespace FixtureMesh.Documents;

/// <summary>What a fitter should know of a result, beside its verdict.</summary>
internal static class RunWarnings
{
    public static IEnumerable<string> Of(Run run)
    {
        foreach (string warning in run.Scans.SelectMany(scan => scan.Warnings).Distinct())
            yield return $"the measurement: {warning}";
        foreach (string warning in OfSlack(run.Findings?.Slack ?? []))
            yield return warning;
        if (run is { Findings.HasMaxDrillingGap: true, Measures.HasDrillingFailureRate: false }
            && run.Findings.MaxDrillingGap > run.Spec.Criterion.Tolerance)
        {
            yield return "the verdict is for the gap at rest; under the drill it opens to "
                + $"{run.Findings.MaxDrillingGap:F4} mm, at hole {run.Findings.WorstHole}";
        }
    }

    public static IEnumerable<string> OfSlack(IReadOnlyCollection<string> slack) => slack.Count == 0
        ? []
        : [$"{Words.Count(slack.Count, "fastener")} will end slack, with no force: {string.Join(",", slack)}"];
}
