using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Patches;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Search.Engine;

/// <summary>
/// Proposes to rearrange patches, each on its own. Its one candidate makes all their moves. The history keeps only that
/// candidate, so it is read back as a <see cref="MoveProposal"/>.
/// </summary>
public sealed record PatchProposal(string Phase, string Reason, Layout Base, PatchPlan Plan)
    : Proposal(Phase, Reason, Base)
{
    internal override long MostSolves(int samples) => samples + (long)Plan.Patches.Count * Plan.Solves;

    internal override async Task<Scored?> ScoreAsync(
        ILayoutScorer scorer, SearchRequest request, long budget, CancellationToken cancellation)
    {
        int samples = request.Samples.Count, each = (int)Math.Min(Plan.Solves, (budget - samples) / Plan.Patches.Count);
        if (each < samples)
            return null;
        var search = new PatchSearch(Base, Plan with { Solves = each }, request.Criterion, request.Samples);
        PatchResult found = await scorer.SearchPatchesAsync(search, cancellation);

        // Each patch keeps the spacing within itself, but not toward the moves of another.
        Layout joined = Base;
        foreach ((Move move, _, _) in found.Moves)
            joined = request.Rules.Allows(joined.After(move)) ? joined.After(move) : joined;

        // As its own base, the layout is solved once for this score and for the patches that are cut from it next.
        var batch = new Batch(joined, [Move.None], request.Criterion, request.Samples);
        Score score = (await scorer.ScoreAsync(batch, cancellation))[0];
        Trial trial = TrialOf(Base.MoveTo(joined), score);
        return new Scored([trial], [score.Measures], found.Solves + score.Solves, IsCutShort: each < Plan.Solves);
    }

    private protected override bool HasCandidatesOf(Iteration recorded) =>
        recorded is { Proposal: not RangeProposal, Trials.Count: 1 };
}
