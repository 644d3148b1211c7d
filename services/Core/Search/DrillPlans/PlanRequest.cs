using FixtureMesh.Domain;
using FixtureMesh.Mechanics.DrillPlans;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.DrillPlans;

/// <summary>All that fixes the search for a drill plan.</summary>
/// <param name="Search">Gives the joint, the target, the samples, the seed and the time limit.</param>
public sealed record PlanRequest(SearchRequest Search, PlanRules Rules)
{
    public bool SeeksFewestPilots { get; init; }

    /// <summary>A plan to judge, in place of a search.</summary>
    public PlanStep[]? Given { get; init; }

    public Criterion Criterion => Search.AskedCriterion;

    /// <summary>The task of a plan that has no steps yet.</summary>
    public PlanTask Task => new(Rules, [], Search.Criterion, Search.Samples);

    /// <summary>The further pilots to suggest beside a result.</summary>
    /// <param name="withMorePilots">A plan that has them, if one was found.</param>
    public int[] MorePilotsFor(ScoredPlan result, ScoredPlan? withMorePilots) =>
        result.Undrilled.Length > 0 ? [.. (withMorePilots?.Pilots.Holes ?? []).Except(Rules.Pilots.Holes)] : [];
}

/// <summary>The calls that the search for a drill plan makes. <see cref="PlanScorer"/> says what each does.</summary>
public interface IPlanSolver
{
    /// <param name="aircraft">Indexes of samples, or with <paramref name="draws"/> the numbers of those.</param>
    Task<WalkedAircraft[]> WalkAsync(
        PlanStep[] steps, Criterion criterion, int[] aircraft, Draws? draws, CancellationToken cancellation);

    Task<PlanStretch> ExtendAsync(PlanTask task, Drafting drafting, CancellationToken cancellation);

    Task<PlanStretch> ImproveAsync(PlanTask task, int rounds, long seed, CancellationToken cancellation);

    Task<PlanStretch> ArrangeAsync(PlanTask task, CancellationToken cancellation);
}
