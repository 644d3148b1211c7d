using FixtureMesh.Mechanics.Gaps;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.Runs;

/// <summary>What is worked out about a run's layout once the search is over.</summary>
internal static class RunReport
{
    public const int MostOpenNodes = 500;

    public static async Task<V1.Findings> MakeAsync(
        SearchRequest request, V1.Joint joint, Standing best, ILayoutScorer scorer, CancellationToken cancellation)
    {
        var findings = new V1.Findings();
        if (HeldOutBatch(request, best) is Batch heldOut)
            findings.HoldOut = Judge(request, best, (await scorer.ScoreAsync(heldOut, cancellation))[0].Measures);
        if (best.Measures.AssemblyFailureRate == 0)
            return findings;

        double[] gaps = await scorer.WorstGapsAsync(best.Layout, request.Samples, cancellation);
        int[] open = [.. request.Joint.ZoneNodes.Where(node => request.Criterion.IsOpen(gaps[node]))];
        findings.OpenNodeCount = open.Length;
        foreach (int node in open.OrderByDescending(node => gaps[node]).Take(MostOpenNodes))
            findings.OpenNodes.Add(new V1.OpenNode { Node = joint.Nodes[node], Gap = gaps[node] });
        return findings;
    }

    /// <summary>The best layout on the samples that the search did not see, or null if it saw all.</summary>
    public static Batch? HeldOutBatch(SearchRequest request, Standing best)
    {
        int[] heldOut = [.. Enumerable.Range(0, request.Joint.Samples).Except(request.Samples)];
        return heldOut.Length > 0 ? new Batch(best.Layout, [Move.None], request.Criterion, heldOut) : null;
    }

    /// <summary>The statistics that follow from the measures on the held-out samples.</summary>
    public static V1.HoldOut Judge(SearchRequest request, Standing best, Measures heldOut)
    {
        int searched = request.Samples.Count, held = request.Joint.Samples - searched;
        int searchedFailures = (int)Math.Round(best.Measures.AssemblyFailureRate * searched);
        int heldFailures = (int)Math.Round(heldOut.AssemblyFailureRate * held);
        (double low, double high) = FailureInterval.Of(heldFailures, held);
        double pValue = Overfitting.PValue(searchedFailures, searched, heldFailures, held);
        return new V1.HoldOut
        {
            Samples = held,
            Measures = heldOut.ToWire(),
            FailureRateLow = low,
            FailureRateHigh = high,
            PValue = pValue,
            Overfitted = Overfitting.IsShownBy(pValue),
        };
    }
}
