using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Search.Engine;

/// <summary>Proposes moves from the base, each a candidate of its own.</summary>
public sealed record MoveProposal(string Phase, string Reason, Layout Base, IReadOnlyList<Move> Moves)
    : Proposal(Phase, Reason, Base)
{
    /// <summary>Under <see cref="Rule.First"/>, candidates are scored this many at a time.</summary>
    private const int Wave = 4;

    /// <summary>Added to the merits: one per move, or none.</summary>
    public IReadOnlyList<double> Handicaps { get; init; } = [];

    internal override long MostSolves(int samples) => (long)Moves.Count * samples;

    internal override async Task<Scored?> ScoreAsync(
        ILayoutScorer scorer, SearchRequest request, long budget, CancellationToken cancellation)
    {
        var batch = new Batch(Base, Moves, request.Criterion, request.Samples)
        {
            Cutoff = Threshold - Handicaps.DefaultIfEmpty().Min(),
            IsGuided = IsGuided,
        };
        Score[] scores = [];
        long solves = 0;
        bool isSettled = false;
        while (!isSettled && (budget - solves) / request.Samples.Count is long affordable and > 0)
        {
            int count = (int)Math.Min(affordable, Rule == Rule.First ? Wave : Moves.Count);
            Batch some = batch with { Moves = [.. Moves.Skip(scores.Length).Take(count)] };
            scores = [.. scores, .. await scorer.ScoreAsync(some, cancellation)];
            solves = scores.Sum(score => (long)score.Solves);
            isSettled = scores.Length == Moves.Count || (Rule == Rule.First && Choose(TrialsOf(scores)) is not null);
        }

        Measures[] measures = Array.ConvertAll(scores, score => score.Measures);
        return scores.Length > 0 ? new Scored(TrialsOf(scores), measures, solves, IsCutShort: !isSettled) : null;
    }

    private protected override bool HasCandidatesOf(Iteration recorded)
    {
        IReadOnlyList<Trial> trials = recorded.Trials;
        bool mayBeFewer = recorded.IsCutShort || (Rule == Rule.First && recorded.Chosen is not null);
        return recorded.Proposal is MoveProposal
            && (trials.Count == Moves.Count || (mayBeFewer && trials.Count < Moves.Count))
            && trials.Index().All(at => at.Item.Move == Moves[at.Index] && at.Item.Handicap == HandicapOf(at.Index));
    }

    private double HandicapOf(int move) => Handicaps.Count > 0 ? Handicaps[move] : 0;

    private Trial[] TrialsOf(Score[] scores) =>
        [.. scores.Select((score, i) => TrialOf(Moves[i], score, HandicapOf(i)))];
}
