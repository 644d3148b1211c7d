using FixtureMesh.Mechanics.Gaps;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.Runs;

/// <summary>What is worked out about a run's layout once the search is over. The verifier works it out again.</summary>
internal static class RunReport
{
    private const int MostOpenNodes = 500;

    public static async Task<V1.Findings> MakeAsync(SearchRequest request, V1.Joint joint, Standing best, ILayoutScorer scorer, CancellationToken cancellation)
    {
        var findings = new V1.Findings();
        if (Enumerable.Range(0, joint.Samples.Count).Except(request.Samples).ToArray() is { Length: > 0 } heldOut)
        {
            Measures measures = (await scorer.ScoreAsync(new Batch(best.Layout, [Move.None], request.Criterion, heldOut), cancellation))[0].Measures;
            (double low, double high) = FailureInterval.Of((int)Math.Round(measures.AssemblyFailureRate * heldOut.Length), heldOut.Length);
            findings.HoldOut = new V1.HoldOut
            {
                Samples = heldOut.Length,
                Measures = measures.ToWire(),
                FailureRateLow = low,
                FailureRateHigh = high,
                Overfitted = low > best.Measures.AssemblyFailureRate,
            };
        }

        if (best.Measures.MaxGap > request.Criterion.Tolerance)
        {
            double[] gaps = await scorer.WorstGapsAsync(best.Layout, request.Samples, cancellation);
            int[] open = [.. request.Joint.ZoneNodes.Where(node => gaps[node] > request.Criterion.Tolerance).OrderByDescending(node => gaps[node])];
            findings.OpenNodeCount = open.Length;
            findings.OpenNodes.AddRange(open.Take(MostOpenNodes).Select(node => new V1.OpenNode { Node = joint.Nodes[node], Gap = gaps[node] }));
        }

        return findings;
    }

    /// <summary>Says that even the best layout presses too hard, or returns null.</summary>
    public static string? BrokenLimit(SearchRequest request, SearchResult result) =>
        result.Progress.Best!.Measures.MaxContactForce is var force && force > request.Criterion.MaxContactForce
        ? $"the rule max_contact_force cannot be met: {(result.IsProven ? "no layout" : "no layout that was tried")} keeps the contact force within "
            + $"{request.Criterion.MaxContactForce} N, and the least found is {force:F1} N"
        : null;
}
