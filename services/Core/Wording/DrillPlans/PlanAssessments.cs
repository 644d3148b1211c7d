using FixtureMesh.Domain;
using FixtureMesh.Wording.Warnings;

namespace FixtureMesh.Wording;

/// <summary>Puts the judge's answer about a drill plan into words. It decides nothing.</summary>
internal static class PlanAssessments
{
    private const string Noun = "plan";

    public static string SummaryOf(Assessment judged, V1.Run run) => (judged.Cause, run.DrillPlan) switch
    {
        (VerdictCause.NoLayout, _) => "the run ended before it had a plan",
        (VerdictCause.Met, _) => Drills(run) + WeakAircraft(judged, run),
        (VerdictCause.MetOnHeldOutToo, _) => $"{Drills(run)}, on the held-out aircraft too{WeakAircraft(judged, run)}",
        (VerdictCause.HolesUndrilled, { } plan) => Undrilled(plan, isGiven: run.Spec.DrillPlan.Check.Count > 0),
        (VerdictCause.MissedOnHeldOut, { Fault: { } fault }) =>
            $"the plan fails on a held-out aircraft: {PlanText.Fault(fault, run.Spec)}",
        (VerdictCause.RuleBroken or VerdictCause.LimitExceeded or VerdictCause.TargetMissed, { Fault: { } fault }) =>
            PlanText.Fault(fault, run.Spec),
        _ => Assessments.SummaryOf(judged, run.Error, Noun),
    };

    /// <summary>Adds what stands with the verdict.</summary>
    public static void Complete(V1.Assessment worded, Assessment judged, V1.Run run)
    {
        string kit = run.Spec.Fasteners > 0 ? $"; at most {Words.Count(run.Spec.Fasteners, "fastener")} at once" : "";
        worded.Target = $"every hole that has a thrust is drilled, with a {worded.Target}{kit}";
        if (run.DrillPlan is not { } plan || judged.Measures is not { } measures)
            return;

        // A margin beside a plan that is not whole would read as a pass.
        bool hasMargin =
            plan.Worst is not null && judged.Cause is not (VerdictCause.HolesUndrilled or VerdictCause.RuleBroken);
        string reached = MeasureText.Reached(measures, judged.Target.Criterion, hasMargin);
        string among = run.Spec.HoldOut > 0 ? $", {Words.OnTheSearched}" : "";
        worded.Measured =
            plan.Worst is null ? "no hole is drilled" : $"at the holes that are drilled, a {reached}{among}";
        if (plan.Fault is { Kind: not V1.StepFaultKind.RequiredFree } stop && judged.Cause == VerdictCause.RuleBroken)
            worded.Measured = $"none, since the plan cannot go past step {stop.Step:N0}";
        if (hasMargin)
            Assessments.AddMargin(worded, judged);
        worded.Conformance = UncertaintyText.Of(run.Findings?.Conformance, run.Findings?.HoldOut?.Conformance, Noun);
        worded.Worst = plan.Worst is { } worst
            ? $"hole {worst.Hole}, in step {worst.Step:N0}, on {Words.Aircraft(worst.Sample)}"
            : "";
        worded.HoldOut = HoldOutText.Of(run, judged, Noun);
        worded.Proof = ProofOf(run);
        worded.Strains.AddRange(StrainText.OfAPlan(measures));
        worded.Remedy = PlanText.Remedy(run);
        worded.Warnings.AddRange(FallingWarnings.Of([plan.Worst?.Figure ?? 0]));
        worded.Warnings.AddRange(PlanText.LetGo(plan));
        if (judged.Cause == VerdictCause.HolesUndrilled && run.Spec.DrillPlan.Check.Count == 0 && plan.Drillings > 0)
            worded.Warnings.Add("the steps are safe as far as they go, but they do not finish the joint");
        if (plan.Measures is { MaxGap: FallenParts.Gap })
            worded.Warnings.Add("after the last step, the fasteners that are left do not hold a floating part");
    }

    private static string Drills(V1.Run run) =>
        $"the plan drills {Words.Count(run.DrillPlan?.Drillings ?? 0, "hole")}, each with a gap within the tolerance";

    private static string Undrilled(V1.DrillPlan plan, bool isGiven)
    {
        string holes = $"{Words.Count(plan.Undrilled.Count, "hole")}: {Words.Some(plan.Undrilled)}";
        return isGiven ? $"the plan never drills {holes}" : $"no safe way was found to drill {holes}";
    }

    /// <summary>A PASS of a cloud says at once if one of its aircraft would not pass alone.</summary>
    private static string WeakAircraft(Assessment judged, V1.Run run) =>
        ConformanceWarnings.Shortfall(run.Findings, judged.Target.Assurance) is string shortfall
            ? $"; that holds on the mean of the aircraft, but {shortfall}"
            : "";

    private static string ProofOf(V1.Run run) => run.Spec.DrillPlan switch
    {
        { Check.Count: > 0 } => "",
        _ when run.DrillPlan.Undrilled.Count > 0 => "not proved: a plan that drills every hole may still exist",
        { MinPilots: true } => "not proved: these are the fewest pilots found, and the fewest fastenings with them",
        _ => "not proved: these are the fewest fastenings found",
    };
}
