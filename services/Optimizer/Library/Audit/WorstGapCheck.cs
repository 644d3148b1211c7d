using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.Search.Engine;
using FixtureMesh.V1;
using Layout = FixtureMesh.Mechanics.Scoring.Layout;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>Checks recorded worst places. Of places that tie but for rounding, any may have been named.</summary>
internal sealed class WorstGapCheck(SearchRequest request, Joint joint, RemoteScorer scorer)
{
    public async Task<bool> AgreesAsync(Findings recorded, BestLayout best, int format, CancellationToken cancellation)
    {
        if (format == 1)
            return recorded is { Worst: null, HoldOut: null or { Worst: null } };
        if (!await IsWorstAsync(recorded.Worst, best.Layout, request.Samples, cancellation))
            return false;
        return RunReport.HeldOutBatch(request, best) is not { } heldOut
            || await IsWorstAsync(recorded.HoldOut.Worst, best.Layout, heldOut.Samples, cancellation);
    }

    private async Task<bool> IsWorstAsync(
        WorstGap? recorded, Layout layout, IReadOnlyList<int> samples, CancellationToken cancellation)
    {
        WorstGap? solved = await scorer.LocateWorstAsync(layout, samples, request.Criterion, cancellation);
        if (recorded is null || solved is null || recorded.Equals(solved))
            return Equals(recorded, solved);
        int node = joint.Nodes.IndexOf(recorded.Node ?? new());
        int[] named = [.. samples.Where(sample => joint.Samples[sample] == recorded.Sample)];
        if (!Agreement.OnGap(recorded.Gap, solved.Gap) || !request.JudgedNodes.Contains(node) || named.Length == 0)
            return false;
        return (await GapsAtAsync(node, layout, named, cancellation)).Any(found =>
            Agreement.OnGap(found.Gap, recorded.Gap)
            && recorded.Equals(WorstGaps.At(joint, node, found.Face, recorded.Sample, recorded.Gap)));
    }

    private async Task<IEnumerable<(Interface? Face, double Gap)>> GapsAtAsync(
        int node, Layout layout, int[] samples, CancellationToken cancellation)
    {
        if (request.Criterion.MinimizesDrillingGap)
        {
            var holes = await scorer.DrillAsync(layout, samples, request.Criterion, cancellation);
            return holes.Where(hole => joint.Holes[hole.Hole].Node == node)
                .Select(hole => ((Interface?)null, hole.Gap));
        }

        MapLayoutResponse maps = await scorer.MapAsync(layout, samples, cancellation);
        return
            from pair in new JointStack(joint).Interfaces.Zip(maps.Interfaces)
            let at = Array.IndexOf(pair.First.Nodes, node)
            where at >= 0
            select ((Interface?)pair.First, pair.Second.Gaps[at]);
    }
}
