using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Optimizer.Audit;

namespace FixtureMesh.Optimizer.Findings;

/// <summary>Compares a layout's worst place with the rest of the joint.</summary>
internal sealed class BottleneckFinding : IFinding
{
    /// <summary>A peak lies between fasteners, and has fallen away by the time that so many are passed.</summary>
    private const int FastenersWithin = 3;

    public async Task AddToAsync(V1.Findings findings, Study study) =>
        findings.Bottleneck = await MeasureAsync(findings.Worst, study);

    public async Task<string?> ProblemOfAsync(V1.Findings recorded, Study study) =>
        Agrees(recorded.Bottleneck, await MeasureAsync(recorded.Worst, study))
            ? null
            : "its gap elsewhere is not the one that its layout solves to";

    private static async Task<V1.Bottleneck?> MeasureAsync(V1.WorstGap? worst, Study study)
    {
        (JointShape shape, Layout layout) = (study.Request.Joint, study.Layout);
        if (worst is not { Gap: >= Criterion.GapSlack } || layout.Count <= FastenersWithin)
            return null;
        int centre = study.Joint.Nodes.IndexOf(worst.Node);
        double radius = layout.Holes.Select(hole => shape.DistanceToHole(centre, hole)).Order()
            .ElementAt(FastenersWithin - 1);
        int[] judged = [.. study.Request.JudgedGap.NodesOf(shape, layout).Distinct()];
        int[] outside = [.. judged.Where(node => (shape.Nodes[node] - shape.Nodes[centre]).Length > radius)];
        if (outside.Length == 0)
            return null;

        double[] gaps = await study.GapsAsync();
        var byFastener = judged.GroupBy(node => layout.Holes.MinBy(hole => shape.DistanceToHole(node, hole)));
        double[] peaks = [.. byFastener.Select(nodes => nodes.Max(node => gaps[node])).Order()];
        return new V1.Bottleneck
        {
            Radius = radius,
            GapElsewhere = outside.Max(node => gaps[node]),
            TypicalGap = (peaks[(peaks.Length - 1) / 2] + peaks[peaks.Length / 2]) / 2,
        };
    }

    private static bool Agrees(V1.Bottleneck? recorded, V1.Bottleneck? solved)
    {
        if (recorded is null || solved is null)
            return recorded is null && solved is null;
        return Agreement.OnGap(recorded.Radius, solved.Radius)
            && Agreement.OnGap(recorded.GapElsewhere, solved.GapElsewhere)
            && Agreement.OnGap(recorded.TypicalGap, solved.TypicalGap);
    }
}
