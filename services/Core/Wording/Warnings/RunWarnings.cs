using FixtureMesh.Domain;
using FixtureMesh.Wire;

namespace FixtureMesh.Wording.Warnings;

/// <summary>A layout that is to be warned of.</summary>
/// <param name="Findings">Null if a run ended without any, and none were solved for since.</param>
/// <param name="Run">Null for a layout that was given.</param>
internal sealed record Subject(Target Target, Measures Measures, V1.Findings? Findings, V1.Run? Run)
{
    public Criterion Criterion => Target.Criterion;
}

/// <summary>What a fitter should know of a result, beside its verdict.</summary>
public static class RunWarnings
{
    private static readonly Func<Subject, IEnumerable<string>>[] Sources =
    [
        SequenceWarnings.Of, OfCancelling, DrillWarnings.Of, FallingWarnings.Of, ConformanceWarnings.Of,
        StrainText.Warnings, ShimText.Warnings,
    ];

    public static IEnumerable<string> Of(IEnumerable<V1.Measurement> records) =>
        V1.MeasurementLookups.Warnings(records).Select(OfMeasurement);

    public static string OfMeasurement(string doubt) => $"the measurement: {doubt}";

    /// <summary>What had to be assumed of gaps that were measured with fasteners in place.</summary>
    public static IEnumerable<string> OfFastenersInPlace(IList<string> measuredWith) => measuredWith.Count == 0
        ? []
        : [$"the gaps were measured with {Words.Count(measuredWith.Distinct().Count(), "fastener")} in place. Where "
            + $"the gap is within {TouchingGap.Slack} mm of closed, the parts are assumed to touch. How hard they "
            + "press there is not known, so the gap is predicted for light, likely and heavy contact forces, "
            + "and the widest counts"];

    /// <summary>The doubts about a run's gaps and its request, which hold whatever it finds.</summary>
    internal static IEnumerable<string> OfInputs(V1.Run run)
    {
        IEnumerable<string> recorded = Of(run.Gaps?.Measurements ?? []);
        IEnumerable<string> others = run.Scans.SelectMany(scan => scan.Warnings).Concat(run.MeasurementWarnings);
        string[] mismatch = GapsText.Mismatch(run.Gaps, run.Spec.Labels) is string warning ? [warning] : [];
        string[] assumed = [.. OfFastenersInPlace(run.Gaps?.MeasuredWith ?? []), .. ShimText.OfMade(run.Gaps)];
        IEnumerable<string> departures =
            run.TemplateDepartures.Select(how => $"this run departs from template {run.Spec.Template?.Name}: {how}");
        return
        [
            .. run.Notices, .. departures, .. mismatch, .. assumed, .. run.RequestWarnings,
            .. recorded.Union(others.Select(OfMeasurement)),
        ];
    }

    internal static IEnumerable<string> Of(V1.Run run, V1.Findings? findings) =>
        Of(new Subject(run.Spec.ToUncheckedTarget(), run.Measures.ToMeasures(), findings, run));

    internal static IEnumerable<string> OfLayout(Target target, Measures measures, V1.Findings findings) =>
        Of(new Subject(target, measures, findings, Run: null));

    private static IEnumerable<string> Of(Subject subject) => Sources.SelectMany(source => source(subject));

    private static IEnumerable<string> OfCancelling(Subject subject)
    {
        if (subject is not { Findings: null, Run: { State: V1.RunState.Cancelled } run })
            yield break;
        if (subject.Criterion.ReportsAnotherGap || run.Sequence.Count > 0)
            yield return "the run was cancelled before it looked for slack fasteners and at the gap under the drill";
    }
}
