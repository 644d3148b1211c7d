using FixtureMesh.Mechanics.Drilling;
using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Patches;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Search.Engine;

/// <summary>All that a search knows of the mechanics. Each answer depends on its question alone.</summary>
public interface ILayoutScorer
{
    Task<Score[]> ScoreAsync(Batch batch, CancellationToken cancellation);

    Task<RangeResult> ScanAsync(RangeScan scan, CancellationToken cancellation);

    Task<PatchResult> SearchPatchesAsync(PatchSearch search, CancellationToken cancellation);

    /// <summary>Each node's largest gap over all interfaces and the given samples.</summary>
    Task<double[]> WorstGapsAsync(Layout layout, IReadOnlyList<int> samples, CancellationToken cancellation);

    Task<DrilledHole[]> DrillAsync(
        Layout layout, IReadOnlyList<int> samples, Criterion criterion, CancellationToken cancellation);
}

public static class LayoutScoring
{
    /// <summary>Each node's largest gap of the kind that the objective counts: at rest, or under the drill.</summary>
    public static async Task<double[]> JudgedGapsAsync(
        this ILayoutScorer scorer, SearchRequest request, Layout layout, CancellationToken cancellation)
    {
        if (!request.Criterion.MinimizesDrillingGap)
            return await scorer.WorstGapsAsync(layout, request.Samples, cancellation);
        double[] gaps = new double[request.Joint.Nodes.Length];
        foreach (DrilledHole hole in await scorer.DrillAsync(layout, request.Samples, request.Criterion, cancellation))
            gaps[request.Joint.Holes[hole.Hole].Node] = hole.Gap;
        return gaps;
    }
}
