using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Search.Engine;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>Works out a run's findings again, and compares them with the record.</summary>
internal sealed class FindingsCheck(SearchRequest request, V1.Joint joint, ILayoutScorer scorer)
{
    private readonly Agreement _agreement = new(request);

    public async Task CheckAsync(V1.RunEvent last, CancellationToken cancellation)
    {
        if (last.Finished?.Findings is not V1.Findings recorded || last.Progress.ToProgress().Best is not Standing best)
            return;
        V1.Findings found = await RunReport.MakeAsync(request, joint, best, scorer, cancellation);
        if (!Agree(recorded.HoldOut ?? new(), found.HoldOut ?? new()) || !AgreeOnOpenNodes(recorded, found))
            throw new AuditFault(
                last.Sequence, "its held-out measures or its open nodes are not those that its layout solves to");
    }

    private static bool AgreeOnOpenNodes(V1.Findings recorded, V1.Findings found) =>
        (recorded.OpenNodeCount, recorded.OpenNodes.Count) == (found.OpenNodeCount, found.OpenNodes.Count)
        && recorded.OpenNodes.Zip(found.OpenNodes, (was, now) =>
            Agreement.OnGap(was.Gap, now.Gap) && Equals(was.Node, now.Node))
            .All(agrees => agrees);

    private bool Agree(V1.HoldOut was, V1.HoldOut now) =>
        (was.Samples, was.Overfitted) == (now.Samples, now.Overfitted)
        && _agreement.OnMeasures(was.Measures.ToMeasures(), now.Measures.ToMeasures())
        && Math.Abs(was.FailureRateLow - now.FailureRateLow) + Math.Abs(
            was.FailureRateHigh - now.FailureRateHigh) <= 1e-6;
}
