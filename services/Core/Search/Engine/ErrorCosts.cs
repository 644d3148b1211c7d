using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Uncertain;

namespace FixtureMesh.Search.Engine;

/// <summary>What one source of error costs a layout, in its worst draws.</summary>
/// <param name="Gap">What it adds to the widest gap, in mm.</param>
/// <param name="Use">What it adds to the share that the gap or a load takes of its limit.</param>
public sealed record ErrorCost(ErrorSource Source, int Count, double ProbabilityWithout, double Gap, double Use);

public static class ErrorCosts
{
    /// <summary>Solves the same draws with all sources, and without each. The costliest comes first.</summary>
    public static async Task<ErrorCost[]> OfAsync(
        ILayoutScorer scorer, SearchRequest request, Layout layout, int count, CancellationToken cancellation)
    {
        (Criterion criterion, Target target) = (request.Criterion, request.Target);
        Task<DrawOutcome[]> SolveAsync(ErrorSource? without) =>
            scorer.SolveDrawsAsync(new(layout, criterion, request.DrawsWithout(without), 0, count), cancellation);

        DrawOutcome[] withAll = await SolveAsync(without: null);
        List<ErrorCost> costs = [];
        foreach (ErrorSource source in request.Assurance!.Uncertainty.Sources)
        {
            DrawOutcome[] rest = await SolveAsync(source);
            double Added(Func<DrawOutcome, double> figure) =>
                DrawTails.MeanOf(withAll.Select(figure)) - DrawTails.MeanOf(rest.Select(figure));
            costs.Add(new ErrorCost(
                source,
                count,
                ProbabilityWithout: (double)rest.Count(outcome => outcome.Meets(target)) / count,
                Gap: Added(outcome => outcome.GapUnder(criterion)),
                Use: Added(outcome => outcome.UseUnder(criterion))));
        }

        return [.. costs.OrderByDescending(cost => cost.Use)];
    }
}
