using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.DrillPlans;

/// <summary>
/// A drill plan, and what it solves to on the search's samples. The verifier scores and ranks plans by these rules too,
/// so a change to them needs a new format version of the events.
/// </summary>
public sealed record ScoredPlan(PlanStep[] Steps, Layout Pilots, int[] Undrilled, Measures Measures)
{
    public StepFault? Fault { get; init; }

    public StepFault? Worst { get; init; }

    /// <summary>The search's draws that it was tried on, and those on which every step was safe.</summary>
    public (int Draws, int Conforming) Trial { get; init; }

    public long Iteration { get; init; }

    /// <summary>Whether it passes on the aircraft as they were measured.</summary>
    public bool IsSound(Target target) => Fault is null && Undrilled.Length == 0 && target.IsMetBy(Measures);

    /// <param name="walk">Of the steps that the rules allow.</param>
    public static ScoredPlan Of(PlanStep[] steps, PlanRules rules, PlanWalk walk, SearchRequest request) =>
        new(steps, rules.Pilots, rules.UndrilledBy(steps), walk.MeasuresOver(request.Joint.ZonePoints.Length))
        {
            Fault = walk.FirstFaultUnder(request.Criterion) ?? rules.FirstFaultOf(steps),
            Worst = walk.Worst,
        };

    /// <summary>By how much the probability that its draws show falls short of the search's aim.</summary>
    public double ShortfallFrom(Assurance? assurance)
    {
        double shown = Trial.Draws > 0 ? DrawProposal.ShownBy(Trial.Conforming, Trial.Draws) : 0;
        return Math.Max(0, (assurance?.SearchAim ?? 0) - shown);
    }

    /// <summary>
    /// Safety comes first, then the holes, the confidence, the pilots, the fastenings and the stages.
    /// </summary>
    public bool IsBetterThan(ScoredPlan? other, Target target) =>
        other is null || RankUnder(target).CompareTo(other.RankUnder(target)) < 0;

    /// <summary>Whether its pilots are a better suggestion than those of another plan.</summary>
    public bool DoesWithFewerPilotsThan(ScoredPlan? other, Target target) =>
        IsSound(target) && (other is null || Pilots.Count < other.Pilots.Count);

    private (bool, int, bool, double, int, int, (int, int)) RankUnder(Target target) => (
        Fault is { Kind: not StepFaultKind.RequiredFree },
        Undrilled.Length,
        !IsSound(target),
        ShortfallFrom(target.Assurance),
        Pilots.Count,
        Steps.CountOf(PlanAction.Fasten),
        (Steps.Stages(), Steps.Length));
}
