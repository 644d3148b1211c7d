using FixtureMesh.Mechanics.Patches;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Search.Engine;

/// <summary>
/// Proposes to rearrange patches, each on its own. Its one candidate makes all their moves. The history keeps only that
/// candidate, so it is read back as a <see cref="MoveProposal"/>.
/// </summary>
public sealed record PatchProposal(string Step, string Reason, Layout Base, PatchPlan Plan)
    : Proposal(Step, Reason, Base)
{
    internal override long MostSolves(int samples) => samples + (long)Plan.Patches.Count * Plan.Solves;

    internal override async Task<Scored> ScoreAsync(
        ILayoutScorer scorer, SearchRequest request, CancellationToken cancellation)
    {
        var search = new PatchSearch(Base, Plan, request.Criterion, request.Samples);
        PatchResult found = await scorer.SearchPatchesAsync(search, cancellation);

        // Each patch keeps the spacing within itself, but not toward the moves of another.
        Layout joined = Base;
        foreach (Move move in found.Moves)
            joined = request.Rules.Allows(joined.After(move)) ? joined.After(move) : joined;

        // As its own base, the layout is solved once for this score and for the patches that are cut from it next.
        var batch = new Batch(joined, [Move.None], request.Criterion, request.Samples);
        Score score = (await scorer.ScoreAsync(batch, cancellation))[0];
        return new Scored([TrialOf(Base.MoveTo(joined), score)], [score.Measures], found.Solves + score.Solves);
    }

    internal override bool IsAnsweredBy(Iteration recorded) => recorded.Proposal.Step == Step;

    private protected override Proposal? CutTo(long solves, int samples)
    {
        long each = (solves - samples) / Plan.Patches.Count;
        return each >= samples ? this with { Plan = Plan with { Solves = (int)each } } : null;
    }
}
