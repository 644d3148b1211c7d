using FixtureMesh.Domain;

namespace FixtureMesh.Wire;

/// <summary>Converts what goes to the judge, and what comes from it.</summary>
public static class WireVerdicts
{
    /// <param name="solvedSince">For a run that recorded no findings: those that were solved for since.</param>
    public static RunFacts ToFacts(this V1.Run run, V1.Findings? solvedSince = null) =>
        new(StageOf(run), (run.Spec ?? new()).ToUncheckedTarget(), V1.RunLookups.JudgedMeasures(run)?.ToMeasures())
        {
            StepFault = (StepFaultKind)(run.DrillPlan?.Fault?.Kind ?? 0),
            LeavesHolesUndrilled = run.DrillPlan?.Undrilled.Count > 0,
            HoldsOutSamples = run.Spec?.HoldOut is not (null or 0),
            HeldOut = run.Findings?.HoldOut?.Measures?.ToMeasures(),
            Conformance = run.Findings?.Conformance.ToConformance(),
            HeldOutConformance = run.Findings?.HoldOut?.Conformance.ToConformance(),
            LeavesNothingToDrill = LeavesNothingToDrill(run, solvedSince ?? run.Findings),
            HasFailedInspection = run.Inspection?.Verdict == V1.RunVerdict.Fail,
            FollowsUnexplained = run.Spec?.Observed.Any(prior => prior.Unexplained) == true,
            LeavesAReadingOver = run.Spec?.Observed.LastOrDefault() is { OverTolerance: true } found
                && found.Steps.Count >= V1.RunLookups.Steps(run).Count,
        };

    public static V1.RunVerdict ToWire(this Verdict verdict) => verdict switch
    {
        Verdict.Pass => V1.RunVerdict.Pass,
        Verdict.Fail => V1.RunVerdict.Fail,
        _ => V1.RunVerdict.Unspecified,
    };

    public static V1.VerdictCause ToWire(this VerdictCause cause) => Enum.Parse<V1.VerdictCause>($"{cause}");

    public static VerdictCause ToCause(this V1.VerdictCause cause) =>
        Enum.TryParse($"{cause}", out VerdictCause known) && Enum.IsDefined(known) ? known
            : VerdictCause.RecordUnreadable;

    /// <summary>Gives each sample its verdict, which a solver of release 1.1 leaves out.</summary>
    /// <param name="keepsTheRules">A layout that breaks a hole rule passes on no aircraft.</param>
    public static IList<V1.SampleResult> Judged(
        this IList<V1.SampleResult> samples, Criterion criterion, bool keepsTheRules = true)
    {
        // A sample has no worst place if no hole is left to drill.
        foreach (V1.SampleResult sample in samples)
        {
            sample.Passes =
                keepsTheRules && sample.Worst is not null && Judge.PassesAlone(criterion, sample.Measures.ToMeasures());
        }

        return samples;
    }

    /// <summary>
    /// Under an uncertainty, a sample that meets the target as measured has not passed yet. The test is of all samples
    /// together, so its verdict is a sample's own only if there is no other.
    /// </summary>
    /// <param name="verdict">That of the test, or null if there was none.</param>
    public static void AllowForError(this IList<V1.SampleResult> samples, Verdict? verdict)
    {
        foreach (V1.SampleResult sample in samples.Where(sample => sample.Passes))
        {
            if (samples.Count == 1 && verdict is not null)
                sample.Passes = verdict == Verdict.Pass;
            else
                sample.ClearPasses();
        }
    }

    /// <summary>Without findings, only a gap of exactly 0 under the drill shows it. That errs toward FAIL.</summary>
    private static bool LeavesNothingToDrill(V1.Run run, V1.Findings? findings) =>
        run is { Spec.Criterion.Objective: V1.Objective.DrillingGap, Measures.MaxDrillingGap: 0 }
        && findings is not { WorstHole.Length: > 0 };

    private static RunStage StageOf(V1.Run run) => run switch
    {
        { Damaged: true } => RunStage.Unreadable,
        { State: V1.RunState.Failed } => RunStage.Failed,
        { State: V1.RunState.Finished or V1.RunState.Cancelled } => RunStage.Ended,
        _ => RunStage.UnderWay,
    };
}
