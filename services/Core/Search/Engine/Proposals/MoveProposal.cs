using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Search.Engine;

/// <summary>Proposes moves from the base, each a candidate of its own.</summary>
public sealed record MoveProposal(string Step, string Reason, Layout Base, IReadOnlyList<Move> Moves)
    : Proposal(Step, Reason, Base)
{
    /// <summary>Under <see cref="Rule.First"/>, candidates are scored this many at a time.</summary>
    private const int Wave = 4;

    /// <summary>Added to the merits: one per move, or none.</summary>
    public IReadOnlyList<double> Handicaps { get; init; } = [];

    internal override long MostSolves(int samples) => (long)Moves.Count * samples;

    internal override async Task<Scored> ScoreAsync(
        ILayoutScorer scorer, SearchRequest request, CancellationToken cancellation)
    {
        var batch = new Batch(Base, Moves, request.Criterion, request.Samples)
        {
            Cutoff = Threshold - Handicaps.DefaultIfEmpty().Min(),
            IsGuided = IsGuided,
        };
        Score[] scores = Rule == Rule.Lowest ? await scorer.ScoreAsync(batch, cancellation) : [];
        while (scores.Length < Moves.Count && Choose(TrialsOf(scores)) is null)
        {
            Batch wave = batch with { Moves = [.. Moves.Skip(scores.Length).Take(Wave)] };
            scores = [.. scores, .. await scorer.ScoreAsync(wave, cancellation)];
        }

        long solves = scores.Sum(score => (long)score.Solves);
        return new Scored(TrialsOf(scores), Array.ConvertAll(scores, score => score.Measures), solves);
    }

    internal override bool IsAnsweredBy(Iteration recorded) =>
        recorded.Trials.Select(trial => trial.Move).SequenceEqual(Moves.Take(recorded.Trials.Count));

    private protected override Proposal? CutTo(long solves, int samples)
    {
        int count = (int)(solves / samples);
        return count > 0 ? this with { Moves = [.. Moves.Take(count)], Handicaps = [.. Handicaps.Take(count)] } : null;
    }

    private Trial[] TrialsOf(Score[] scores) =>
        [.. scores.Select((score, i) => TrialOf(Moves[i], score, Handicaps.Count > 0 ? Handicaps[i] : 0))];
}
