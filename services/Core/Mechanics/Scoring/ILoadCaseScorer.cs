using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Patches;

namespace FixtureMesh.Mechanics.Scoring;

/// <summary>Applies a load case to the layout that a scan has just solved at rest, and adds it to its tally.</summary>
/// <param name="chosen">The holes that the layout adds to the scan's base.</param>
/// <param name="isHopeless">Says when the rest may be left out.</param>
internal delegate Tally RangeLoad(Tally atRest, int[] chosen, Func<Tally, bool> isHopeless);

/// <summary>The mechanics of one kind of <see cref="LoadCase"/>. <see cref="BatchScorer"/> registers them.</summary>
internal interface ILoadCaseScorer
{
    Task<Score[]> ScoreAsync(Batch batch, CancellationToken cancellation);

    SampleMeasures Measure(Workspace workspace, Layout layout, Move move, int sample, Criterion criterion);

    /// <summary>Applies the load case to a layout that the workspace has just fastened.</summary>
    /// <param name="onOpen">Is told each contact point at which the case's gap exceeds the tolerance.</param>
    Tally Load(Workspace workspace, Layout layout, Tally atRest, Criterion criterion, Action<int> onOpen);

    /// <summary>Null if the gap at rest is all that a scan needs. Only then do its bounds hold.</summary>
    RangeLoad? LoadOf(RangeScan scan, Workspace workspace);

    /// <param name="atRest">The search's base, solved for each of its samples.</param>
    Task<PatchSource> PatchesOfAsync(PatchSearch search, SolvedJoint atRest, CancellationToken cancellation);
}
