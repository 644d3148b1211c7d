using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Optimizer.Runs;

/// <summary>Compares a layout's worst place with the rest of the joint, for the report and for its verifier.</summary>
internal static class Bottlenecks
{
    /// <summary>A peak lies between fasteners, and has fallen away by the time that so many are passed.</summary>
    private const int FastenersWithin = 3;

    /// <param name="gaps">Each node's largest gap, of the kind that the objective counts.</param>
    public static V1.Bottleneck? Measure(
        SearchRequest request, V1.Joint joint, Layout layout, V1.WorstGap? worst, double[] gaps)
    {
        if (worst is not { Gap: >= Criterion.GapSlack } || layout.Count <= FastenersWithin)
            return null;
        JointShape shape = request.Joint;
        int centre = joint.Nodes.IndexOf(worst.Node);
        double radius = layout.Holes.Select(hole => shape.DistanceToHole(centre, hole)).Order()
            .ElementAt(FastenersWithin - 1);
        int[] judged = [.. request.JudgedNodes.Except(NeverDrilled(request, layout))];
        int[] outside = [.. judged.Where(node => (shape.Nodes[node] - shape.Nodes[centre]).Length > radius)];
        if (outside.Length == 0)
            return null;

        var byFastener = judged.GroupBy(node => layout.Holes.MinBy(hole => shape.DistanceToHole(node, hole)));
        double[] peaks = [.. byFastener.Select(nodes => nodes.Max(node => gaps[node])).Order()];
        return new V1.Bottleneck
        {
            Radius = radius,
            GapElsewhere = outside.Max(node => gaps[node]),
            TypicalGap = (peaks[(peaks.Length - 1) / 2] + peaks[peaks.Length / 2]) / 2,
        };
    }

    private static IEnumerable<int> NeverDrilled(SearchRequest request, Layout layout) =>
        request.Criterion.MinimizesDrillingGap ? layout.Holes.Select(hole => request.Joint.Holes[hole].Node) : [];
}
