using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Gaps;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Mechanics.Uncertain;

namespace FixtureMesh.Search.Engine;

/// <param name="Known">So many of them have been solved for this layout by earlier iterations.</param>
public readonly record struct DrawRange(int First, int Count, int Known = 0);

/// <summary>
/// Proposes to try the base on some of the search's draws. Its one candidate is the base itself, with the merit of its
/// <see cref="Chance"/>. A layout that misses the target as measured can never pass, and keeps its usual merit.
/// </summary>
public sealed record DrawProposal(string Phase, string Reason, Layout Base, DrawRange Range)
    : Proposal(Phase, Reason, Base)
{
    private const double Risk = 0.05;

    /// <summary>The probability that so many draws show. A search looks many times, so it proves nothing.</summary>
    public static double ShownBy(int conforming, int count) => FailureInterval.LeastRate(conforming, count, Risk);

    public static double MeritOf(IReadOnlyList<DrawOutcome> outcomes, Target target) => Chance.MeritOf(
        ShownBy(outcomes.Count(outcome => outcome.Meets(target)), outcomes.Count),
        DrawTails.MeanOf(outcomes.Select(outcome => outcome.UseUnder(target.Criterion))));

    public DrawBatch BatchIn(SearchRequest request) =>
        new(Base, request.Criterion, request.DrawsWithout(Scenario?.Without), Range.First, Range.Count);

    internal override long MostSolves(int samples) => samples + Range.Count - Range.Known;

    internal override async Task<Scored?> ScoreAsync(
        ILayoutScorer scorer, SearchRequest request, long budget, CancellationToken cancellation)
    {
        long solves = MostSolves(request.Samples.Count);
        if (solves > budget)
            return null;
        var asMeasured = new Batch(Base, [Move.None], request.Criterion, request.Samples);
        Score score = (await scorer.ScoreAsync(asMeasured, cancellation))[0];
        Trial trial = TrialOf(Move.None, score);
        if (!request.Target.IsMetBy(score.Measures))
            return new Scored([trial], [score.Measures], score.Solves, IsCutShort: false);
        DrawOutcome[] outcomes = await scorer.SolveDrawsAsync(BatchIn(request), cancellation);
        trial = trial with { Merit = MeritOf(outcomes, request.Target) };
        return new Scored([trial], [score.Measures], solves, IsCutShort: false);
    }

    private protected override bool HasCandidatesOf(Iteration recorded) =>
        recorded.Proposal is DrawProposal other && other.Range == Range;
}
