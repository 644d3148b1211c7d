namespace FixtureMesh.Domain;

/// <summary>How far a run has come.</summary>
public enum RunStage
{
    Unreadable,
    UnderWay,
    Failed,
    Ended,
}

/// <summary>All of a run that its verdict depends on.</summary>
/// <param name="Result">The measures of its layout. A search offers no layout that breaks a hole rule.</param>
public sealed record RunFacts(RunStage Stage, Target Target, Measures? Result)
{
    public bool HoldsOutSamples { get; init; }

    /// <summary>The measures on the held-out samples, if they were tested.</summary>
    public Measures? HeldOut { get; init; }

    /// <inheritdoc cref="Assessment.Conformance"/>
    public Conformance? Conformance { get; init; }

    /// <inheritdoc cref="Assessment.HeldOutConformance"/>
    public Conformance? HeldOutConformance { get; init; }

    public bool IsModelCorrupt { get; init; }

    /// <summary>Its latest inspection failed. What a gauge has found counts for more than any prediction.</summary>
    public bool HasFailedInspection { get; init; }

    /// <summary>It follows an inspection whose readings the model cannot explain.</summary>
    public bool FollowsUnexplained { get; init; }

    /// <summary>It follows a reading over the tolerance, and adds no step to what was in place then.</summary>
    public bool LeavesAReadingOver { get; init; }

    /// <inheritdoc cref="Target.LeavesNothingToDrill"/>
    public bool LeavesNothingToDrill { get; init; }

    /// <summary>What is wrong with the first unsound step of its drill plan.</summary>
    public StepFaultKind StepFault { get; init; }

    /// <summary>Its drill plan does not drill every hole.</summary>
    public bool LeavesHolesUndrilled { get; init; }
}

/// <summary>All of an inspection's readings that its verdict depends on.</summary>
/// <param name="SkipAPlace">They leave out a place of an inspection that failed.</param>
public readonly record struct ReadingFacts(bool HasOneOver, bool AreExplained, bool SuspectAFastener, bool SkipAPlace);

/// <summary>The one place that says PASS. Where several causes hold, it gives the gravest.</summary>
public static class Judge
{
    /// <param name="test">A target that allows for error is never met without one.</param>
    public static Assessment OfLayout(Target target, Layout layout, in Measures measures, Conformance? test = null)
    {
        Breach[] breaches = target.HoleRules.Count == 0 ? [] : BreachesBy(layout, target);
        VerdictCause cause = breaches.Length > 0
            ? VerdictCause.RuleBroken
            : CauseOf(target, measures, target.LeavesNothingToDrill(layout), test);
        return new Assessment(cause, target, measures) { Breaches = breaches, Conformance = test };
    }

    /// <summary>One aircraft passes only if none of its gaps is over, whatever share a cloud is allowed.</summary>
    public static bool PassesAlone(Criterion criterion, in Measures ofOneSample) =>
        new Target(criterion).IsMetBy(ofOneSample);

    public static Assessment OfRun(RunFacts run) => new(CauseOf(run), run.Target, run.Result)
    {
        HeldOut = run.HeldOut,
        Conformance = run.Conformance,
        HeldOutConformance = run.HeldOutConformance,
    };

    /// <summary>With an uncertainty, the test on the aircraft that the readings leave possible decides alone.</summary>
    /// <param name="run">With that test in place of its own.</param>
    public static VerdictCause OfInspection(RunFacts run, ReadingFacts readings) => run switch
    {
        _ when readings.HasOneOver => VerdictCause.ReadingOverTolerance,
        _ when !readings.AreExplained || run.FollowsUnexplained => VerdictCause.ReadingsUnexplained,
        _ when readings.SuspectAFastener => VerdictCause.FastenerSuspected,
        _ when readings.SkipAPlace => VerdictCause.NotReadAgain,
        { LeavesNothingToDrill: true } => VerdictCause.NothingToDrill,
        { Target.Assurance: { } asked } =>
            asked.IsShownBy(run.Conformance) ? VerdictCause.Met : VerdictCause.ConfidenceMissed,
        _ => CauseOf(run.Target, run.Result!.Value, leavesNothingToDrill: false, test: null),
    };

    private static Breach[] BreachesBy(Layout layout, Target target) =>
    [
        .. target.HoleRules
            .Select(rule => new Breach(rule, rule.HolesAtFaultIn(layout)))
            .Where(breach => breach.Holes.Count > 0),
    ];

    private static VerdictCause CauseOf(
        Target target, in Measures measures, bool leavesNothingToDrill, Conformance? test)
    {
        if (target.Criterion.Limits.ViolationIn(measures) is not null)
            return VerdictCause.LimitExceeded;
        if (leavesNothingToDrill)
            return VerdictCause.NothingToDrill;
        if (!target.IsGapMetBy(measures))
            return VerdictCause.TargetMissed;
        if (target.Assurance?.IsShownBy(test) != false)
            return VerdictCause.Met;
        return test is null ? VerdictCause.ConfidenceNotTested : VerdictCause.ConfidenceMissed;
    }

    private static VerdictCause CauseOf(RunFacts run) => run switch
    {
        { IsModelCorrupt: true } => VerdictCause.ModelCorrupt,
        { Stage: RunStage.Unreadable } => VerdictCause.RecordUnreadable,
        { Stage: RunStage.UnderWay } => VerdictCause.NotEnded,
        { Stage: RunStage.Failed } => VerdictCause.RunFailed,
        { Result: null } => VerdictCause.NoLayout,
        { HasFailedInspection: true } => VerdictCause.FailedInspection,
        { LeavesAReadingOver: true } => VerdictCause.ReadingOverTolerance,
        { FollowsUnexplained: true } => VerdictCause.ReadingsUnexplained,
        { LeavesHolesUndrilled: true, StepFault: StepFaultKind.None or StepFaultKind.RequiredFree } =>
            VerdictCause.HolesUndrilled,
        _ when run.StepFault.BreaksARule() => VerdictCause.RuleBroken,
        { Result: { } result }
            when CauseOf(run.Target, result, run.LeavesNothingToDrill, run.Conformance) is var cause
            && cause != VerdictCause.Met => cause,
        { HoldsOutSamples: false } => VerdictCause.Met,
        { HeldOut: null } => VerdictCause.HoldOutNotTested,
        { HeldOut: { } held } when CauseOf(run.Target, held, false, run.HeldOutConformance) == VerdictCause.Met =>
            VerdictCause.MetOnHeldOutToo,
        _ => VerdictCause.MissedOnHeldOut,
    };
}
