using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Fastening;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>
/// The rules of events in format 1, where they differ from today's: the tolerance had no slack, and meeting it broke no
/// tie. They must never change.
/// </summary>
internal sealed class FormatOne(SearchRequest request) : Ranking(request)
{
    private readonly (bool SeeksFewest, int Least) _counts = (request.SeeksFewest, request.Rules.Required.Count);
    private readonly double _target = request.Criterion.Objective == Objective.MaxGap
        ? request.Criterion.Tolerance
        : (Math.Floor(request.TargetDefectProbability * request.Pairs + 1e-9) + 0.75) / request.Pairs;

    public static bool HasLaterFields(V1.RunEvent happened) =>
        happened.Progress is { Leg: not 0 } or { MethodVersion: not 0 }
        || happened.Iteration is { CutShort: true } or { WaivedRules.Count: > 0 }
        || happened.Finished is { Outcome: not V1.Outcome.Unspecified }
        || happened.Finished is { Obstacles.Count: > 0 } or { NeedsShim: true };

    public static bool Knew(SearchRequest request) =>
        request.Joint.Fasteners == FastenerKind.Constant && request.AskedCriterion.LoadCase == LoadCase.AtRest;

    /// <summary>The failure rate on the searched samples was taken as exact.</summary>
    public static V1.HoldOut Judged(V1.HoldOut held, Measures searched)
    {
        held.ClearPValue();
        held.Overfitted = held.FailureRateLow > searched.AssemblyFailureRate;
        return held;
    }

    public bool Proves(Evidence evidence, BestLayout best)
    {
        if (!_counts.SeeksFewest)
            return evidence.HasFloor(best.Layout.Count, best.Merit);
        IEnumerable<int> fewer = Enumerable.Range(0, best.Layout.Count).Skip(_counts.Least);
        return best.Merit <= _target && fewer.All(count => evidence.HasFloor(count, _target));
    }

    protected override bool IsNews(Entry entry, Progress progress) =>
        IsLowestYet(entry.Merit, entry.Fasteners, progress);

    protected override bool Beats(Entry entry, BestLayout best)
    {
        (double merit, int fasteners, _) = entry;
        bool bothMeet = Math.Max(merit, best.Merit) <= _target;
        if (bothMeet && fasteners != best.Layout.Count)
            return fasteners < best.Layout.Count;
        return merit < best.Merit - Proposal.Tie;
    }
}
