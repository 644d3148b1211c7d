using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Patches;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Search.Engine;

/// <param name="Proposal">With exactly the moves that were scored.</param>
internal sealed record Scored(Proposal Proposal, Score[] Scores, long Solves)
{
    public Trial[] Trials() => Array.ConvertAll(Scores, score => new Trial(score.Value, Proposal.IsGuided ? score.Guide : 0, score.IsAbandoned));
}

/// <summary>Turns each kind of proposal into questions for the solver.</summary>
internal sealed class ProposalScorer(ILayoutScorer scorer, SearchRequest request, CancellationToken cancellation)
{
    /// <summary>Under <see cref="Rule.First"/>, candidates are scored this many at a time.</summary>
    private const int Wave = 4;

    public Task<Scored> ScoreAsync(Proposal proposal) =>
        proposal.Range is not null ? ScanAsync(proposal, proposal.Range) : proposal.Patches is not null ? SearchAsync(proposal, proposal.Patches) : ScoreMovesAsync(proposal);

    private async Task<Scored> ScoreMovesAsync(Proposal proposal)
    {
        var batch = new Batch(proposal.Base, proposal.Moves, request.Criterion, request.Samples)
        {
            Cutoff = proposal.Threshold - proposal.Handicaps.DefaultIfEmpty().Min(),
            IsGuided = proposal.IsGuided,
        };
        Score[] scores = proposal.Rule == Rule.Lowest ? await scorer.ScoreAsync(batch, cancellation) : [];
        while (scores.Length < proposal.Moves.Count && proposal.Choose(new Scored(proposal, scores, 0).Trials()) is null)
            scores = [.. scores, .. await scorer.ScoreAsync(batch with { Moves = [.. proposal.Moves.Skip(scores.Length).Take(Wave)] }, cancellation)];
        return new Scored(proposal.Take(scores.Length), scores, scores.Sum(score => (long)score.Solves));
    }

    private async Task<Scored> ScanAsync(Proposal proposal, LayoutRange range)
    {
        RangeResult result = await scorer.ScanAsync(new RangeScan(proposal.Base, range, request.Criterion, request.Samples, proposal.Threshold), cancellation);
        return result.Best is var (move, score)
            ? new Scored(proposal with { Moves = [move] }, [score], result.Solves)
            : new Scored(proposal, [], result.Solves);
    }

    private async Task<Scored> SearchAsync(Proposal proposal, PatchPlan plan)
    {
        PatchResult found = await scorer.SearchPatchesAsync(new PatchSearch(proposal.Base, plan, request.Criterion, request.Samples), cancellation);

        // Each patch keeps the spacing within itself, but not toward the moves of another.
        Layout joined = found.Moves.Aggregate(proposal.Base, (layout, move) => layout.After(move) is var next && request.Rules.Allows(next) ? next : layout);

        // As its own base, the layout is solved once for this score and for the patches that are cut from it next.
        Score[] scores = await scorer.ScoreAsync(new Batch(joined, [Move.None], request.Criterion, request.Samples), cancellation);
        return new Scored(proposal with { Moves = [proposal.Base.MoveTo(joined)] }, scores, found.Solves + scores[0].Solves);
    }
}
