using FixtureMesh.Cli.Features.DrillPlans;
using FixtureMesh.Cli.Features.Inspecting;
using FixtureMesh.Cli.Features.Sequences;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using FixtureMesh.Wording;
using static FixtureMesh.Wording.Words;

namespace FixtureMesh.Cli.Output;

/// <summary>Layouts and runs, for people.</summary>
internal static class ResultText
{
    public static IEnumerable<(string, string)> Facts(
        IReadOnlyCollection<string> holes, Measures measures, double tolerance, Findings? findings = null)
    {
        string fastened = $"{string.Join(",", holes)} ({Count(holes.Count, "fastener")})";
        yield return ("Layout", holes.Count > 0 ? fastened : "no fasteners");

        foreach ((Domain.GapKind kind, double gap) in GapsIn(measures))
        {
            bool isAtRest = kind == Domain.GapKind.AtRest;
            string unjudged = new Gauge(tolerance).Read(gap) + (isAtRest ? $" {kind.Condition()}" : "");
            string size = kind == measures.JudgedKind() ? Judged(gap, measures.MeetsTolerance(), tolerance) : unjudged;
            string place = !isAtRest && findings?.WorstHole is [_, ..] hole ? $", at hole {hole}" : "";
            yield return (kind.Largest.Label(), size + place);
        }

        if (measures.DefectProbability > 0 && measures.JudgedKind() == Domain.GapKind.AtRest)
        {
            yield return ("Over tolerance", $"{Percent(measures.DefectProbability)} of the {Pairs}, "
                + $"on {RoughPercent(measures.AssemblyFailureRate)} of the aircraft");
        }

        string peak = SequenceOutput.PeakClause(measures);
        yield return ("Contact force", $"up to {measures.MaxContactForce:F1} N at one node{peak}");
    }

    /// <summary>The largest gap of each kind that was measured. That at rest is the first.</summary>
    public static IEnumerable<(Domain.GapKind Kind, double Gap)> GapsIn(Measures? measures)
    {
        Domain.Measures taken = measures.ToMeasures();
        return Domain.Objective.All.Select(objective => objective.Gap).Distinct()
            .Where(kind => taken.Has(kind.Largest))
            .Select(kind => (kind, taken[kind.Largest]));
    }

    public static IEnumerable<(string, string)> Facts(Run run, double initialGap) =>
    [
        .. VerdictText.Facts(run),
        ("", ""),
        ("Joint", run.JointName),
        ("Initial gap", $"{GaugeOf(run).Read(initialGap)} {WhenMeasured(run)}, "
            + $"{GaugeOf(run).Read(run.StartMaxGap)} with the start layout"
            + (run.Spec.Criterion.Shims() ? " and its shims" : "")),
        .. Facts(run.Layout, run.Measures, run.Spec.Criterion.Tolerance, run.Findings),
        .. SequenceOutput.Facts(run.Sequence),
        .. ProductionFacts(run),
        .. InspectionOutput.PointFacts(run),
        ("Search", $"{run.Spec.Method}, {Effort(run)}"),
        ("Run", run.RunId),
        .. LabelFacts(run.Spec.Labels),
        .. ReceiptFacts(run),
    ];

    public static IEnumerable<(string, string)> LabelFacts(IDictionary<string, string> labels) =>
        labels.Count > 0 ? [("Labels", Labels.Text(labels))] : [];

    public static IEnumerable<(string, string)> ReceiptFacts(Run run) => run.Signature.IsEmpty
        ? [("Receipt", run.HeadHash)]
        : [("Receipt", run.HeadHash), ("Signature", run.Signature.ToBase64())];

    public static IEnumerable<string> Warnings(Run run)
    {
        if (run.Spec.MinFasteners && Proofs.WhyNotMet(run, VerdictText.Option) is string outcome)
            yield return outcome;
        foreach (string warning in run.Assessment.Warnings)
            yield return warning;
        if (Domain.Judge.OfRun(run.ToFacts()).ViolationHeldOut is (Domain.LoadLimit limit, double load))
        {
            yield return $"on the held-out aircraft the {limit.Measure.Noun()} reaches "
                + $"{MeasureText.Load(limit, load)}, over its limit";
        }

        if (run.Leg > 0)
            yield return "the run could not be resumed exactly, as after an upgrade, and went on from its best layout";
        if (run is { StopReason: StopReason.SolveBudget, Spec.Method: "exact" }
            && run.Solves < run.Spec.MaxSolves - Limits.Samples)
            yield return "the layouts are too many to prove, and --max-solves allows a scan of only 100 for each solve";
        if (run.Findings?.HoldOut is { Overfitted: true, HasPValue: false })
            yield return "release 1.0 called the layout overfitted, by a test that fires on chance; search again";
        if (run.Findings?.HoldOut is { Overfitted: true, HasPValue: true })
        {
            yield return "the layout fails more often on the held-out aircraft than on its own, by more than chance; "
                + "search on more aircraft, or to a tighter tolerance";
        }
    }

    public static string Effort(Run run) =>
        $"{Ending(run)}: {Count(run.Iterations, "iteration")}, {Count(run.Solves, "solve")}, {run.ElapsedSeconds:F1} s";

    public static string Progress(Run run)
    {
        string spent = $"{run.ElapsedSeconds:F0} s: iteration {run.Iterations:N0}, {run.Solves:N0} solves";
        return run switch
        {
            { DrillPlan: { } plan } => $"{spent}, {DrillPlanOutput.Progress(plan)}",
            { Measures.HasShimShare: true } => $"{spent}, shims on {Percent(run.Measures.ShimShare)} of the {Pairs}",
            { Measures: { } measures } => $"{spent}, best gap {GaugeOf(run).Read(measures.JudgedGap())} "
                + $"with {Count(run.Layout.Count, "fastener")}",
            _ => run.Iterations > 0 ? spent : $"Run {run.RunId} is {Names.Of(run.State)}",
        };
    }

    private static IEnumerable<(string, string)> ProductionFacts(Run run)
    {
        string kept = run.StepsInPlace().Count > 0 ? "fasteners in place" : "required holes";
        string nothing = run.MeetsTarget ? $"none: the {kept} are enough" : "none";
        if (run.Spec.Required.Count > 0)
            yield return ("To add", run.Added.Count > 0 ? string.Join(",", run.Added) : nothing);
        foreach ((int index, CurvePoint point) in CurveNearResult(run).Index())
        {
            string chance = Domain.Chance.At(point.Value) is double shown ? $", {UncertaintyText.Shown(shown)}" : "";
            string summary = Summary(point.Measures, GaugeOf(run));
            yield return (index == 0 ? "Curve" : "", $"{point.Fasteners,4}: {summary}{chance}{OverALimit(point, run)}");
        }

        Domain.GapKind judged = run.Measures.JudgedKind();
        string where = judged == Domain.GapKind.AtRest ? "" : $"{judged.Condition()} ";
        if (run.Findings is { OpenNodeCount: > 0 } findings)
            yield return ("Stays open", $"{where}at {Count(findings.OpenNodeCount, "node")}, widest at "
                + string.Join(", ", findings.OpenNodes.Take(3).Select(open => Describe(open, GaugeOf(run)))));
    }

    private static string OverALimit(CurvePoint point, Run run) =>
        run.Spec.Criterion.ToUncheckedCriterion().Limits.ViolationSoFarIn(point.Measures.ToMeasures()) is { } over
            ? $", but the {over.Limit.Measure.Noun()} is OVER its limit"
            : "";

    private static string WhenMeasured(Run run) =>
        run.Gaps?.MeasuredWith.Count > 0 ? "as measured with fasteners in place" : "before fastening";

    private static string Judged(double gap, bool meets, double tolerance) =>
        $"{new Gauge(tolerance).Judged(gap, meets)}, {(meets ? "within" : "OVER")} the tolerance of {tolerance} mm";

    private static Gauge GaugeOf(Run run) => new(run.Spec.Criterion.Tolerance);

    private static string Summary(Measures measures, Gauge gauge) => measures.JudgedKind() != Domain.GapKind.AtRest
        ? $"{gauge.Read(measures.JudgedGap())} {measures.JudgedKind().Condition()}"
        : $"{gauge.Read(measures.MaxGap)}, {Percent(measures.DefectProbability)} of the {Pairs} over tolerance";

    private static string Describe(OpenNode open, Gauge gauge) =>
        $"{open.Node.Id} {Place(open.Node)}: {gauge.Read(open.Gap)}";

    /// <summary>Counts above one that meets the target are only steps on the way there.</summary>
    private static IEnumerable<CurvePoint> CurveNearResult(Run run)
    {
        const int MostPoints = 12;
        return run.Curve
            .Where(point => !run.MeetsTarget || point.Fasteners <= run.Layout.Count)
            .OrderBy(point => Math.Abs(point.Fasteners - run.Layout.Count))
            .Take(MostPoints)
            .OrderBy(point => point.Fasteners);
    }

    private static string Ending(Run run) => run.ProvenOptimal && !run.Spec.MinFasteners ? "proved optimal" : run.StopReason switch
    {
        StopReason.SolveBudget => "stopped at the solve budget",
        StopReason.TimeLimit => "stopped at the time limit",
        StopReason.Cancelled when run.CancelledBy.Length > 0 => $"cancelled by {run.CancelledBy}",
        _ => Names.Of(run.StopReason),
    };
}
