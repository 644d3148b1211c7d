using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>
/// Draws an iteration's aircraft again from their seed, and compares the probability that it records.
/// </summary>
internal static class DrawCheck
{
    public static async Task<string?> ProblemOfAsync(
        SearchRequest request, ILayoutScorer scorer, Iteration iteration, CancellationToken cancellation)
    {
        if (iteration.Proposal is not DrawProposal proposal || Chance.At(iteration.Trials[0].Merit) is not double shown)
            return null;
        DrawOutcome[] outcomes = await scorer.SolveDrawsAsync(proposal.BatchIn(request), cancellation);
        int conforming = outcomes.Count(outcome => outcome.Meets(request.Target));
        int atTheEdge = outcomes.Count(outcome => Agreement.IsAtTheEdge(outcome, request.Criterion));
        double least = DrawProposal.ShownBy(Math.Max(0, conforming - atTheEdge), outcomes.Length);
        double most = DrawProposal.ShownBy(Math.Min(outcomes.Length, conforming + atTheEdge), outcomes.Length);
        return shown >= least - Chance.TieBreak && shown <= most + 2 * Chance.TieBreak
            ? null
            : $"its layout is recorded with the probability {shown}, but its draws show {least}";
    }
}
