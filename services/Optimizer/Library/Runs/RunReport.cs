using FixtureMesh.Mechanics.Drilling;
using FixtureMesh.Mechanics.Gaps;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.Search.Engine;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.Runs;

/// <summary>What is worked out about a run's layout once the search is over.</summary>
internal static class RunReport
{
    public const int MostOpenNodes = 500;

    public static async Task<V1.Findings> MakeAsync(
        SearchRequest request, V1.Joint joint, BestLayout best, RemoteScorer scorer, CancellationToken cancellation)
    {
        V1.Findings findings = await InspectAsync(request, joint, best.Layout, scorer, cancellation);
        double[] gaps = await scorer.JudgedGapsAsync(request, best.Layout, cancellation);
        findings.Bottleneck = Bottlenecks.Measure(request, joint, best.Layout, findings.Worst, gaps);
        if (HeldOutBatch(request, best) is Batch heldOut)
        {
            findings.HoldOut = Judge(request, best, (await scorer.ScoreAsync(heldOut, cancellation))[0].Measures);
            findings.HoldOut.Worst =
                await scorer.LocateWorstAsync(best.Layout, heldOut.Samples, request.Criterion, cancellation);
        }

        if (best.Measures.FailureRate > 0)
            AddOpenNodes(findings, request, joint, gaps);
        return findings;
    }

    /// <summary>The findings that a fitter needs: the worst place, the drilling gap and the slack fasteners.</summary>
    public static async Task<V1.Findings> InspectAsync(
        SearchRequest request, V1.Joint joint, Layout layout, RemoteScorer scorer, CancellationToken cancellation)
    {
        var findings = new V1.Findings
        {
            Worst = await scorer.LocateWorstAsync(layout, request.Samples, request.Criterion, cancellation),
        };
        if (await DrillAsync(request, layout, scorer, cancellation) is DrilledHole[] drilled)
        {
            findings.MaxDrillingGap = drilled.Select(hole => hole.Gap).DefaultIfEmpty().Max();
            findings.WorstHole = drilled.Length > 0 ? joint.Holes[drilled.MaxBy(hole => hole.Gap).Hole].Id : "";
        }

        if (layout.IsOrdered && await scorer.LastStepAsync(layout, request.Samples, cancellation) is { } last)
            findings.Slack.AddRange(last.Slack.Select(hole => joint.Holes[hole].Id));
        return findings;
    }

    private static void AddOpenNodes(V1.Findings findings, SearchRequest request, V1.Joint joint, double[] gaps)
    {
        int[] open = [.. request.JudgedNodes.Where(node => request.Criterion.IsOpen(gaps[node]))];
        findings.OpenNodeCount = open.Length;
        foreach (int node in open.OrderByDescending(node => gaps[node]).Take(MostOpenNodes))
            findings.OpenNodes.Add(new V1.OpenNode { Node = joint.Nodes[node], Gap = gaps[node] });
    }

    /// <summary>
    /// A layout's drilling gaps in the searched samples, or null if the request has no thrust.
    /// </summary>
    public static async Task<DrilledHole[]?> DrillAsync(
        SearchRequest request, Layout layout, ILayoutScorer scorer, CancellationToken cancellation) =>
        request.DrillThrust is null
            ? null
            : await scorer.DrillAsync(layout, request.Samples, CriterionOf(request), cancellation);

    /// <summary>The search's criterion, with the drilling even if the search did without.</summary>
    public static Criterion CriterionOf(SearchRequest request) =>
        request.Criterion with { DrillThrust = request.DrillThrust };

    /// <summary>The best layout on the samples that the search did not see, or null if it saw all.</summary>
    public static Batch? HeldOutBatch(SearchRequest request, BestLayout best)
    {
        int[] heldOut = [.. Enumerable.Range(0, request.Joint.Samples).Except(request.Samples)];
        return heldOut.Length > 0 ? new Batch(best.Layout, [Move.None], CriterionOf(request), heldOut) : null;
    }

    /// <summary>The statistics that follow from the measures on the held-out samples.</summary>
    public static V1.HoldOut Judge(SearchRequest request, BestLayout best, Measures heldOut)
    {
        int searched = request.Samples.Count, held = request.Joint.Samples - searched;
        int searchedFailures = (int)Math.Round(best.Measures.FailureRate * searched);
        int heldFailures = (int)Math.Round(heldOut.FailureRate * held);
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
