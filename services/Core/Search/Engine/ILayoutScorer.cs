using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Drilling;
using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Patches;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Mechanics.Uncertain;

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

    Task<DrawOutcome[]> SolveDrawsAsync(DrawBatch batch, CancellationToken cancellation);

    /// <summary>A scorer for which the indexes past the measured samples stand for these draws.</summary>
    ILayoutScorer WithDraws(Draws draws);
}
