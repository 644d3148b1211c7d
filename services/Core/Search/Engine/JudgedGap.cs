using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Drilling;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Search.Engine;

/// <summary>Where the gap that the tolerance applies to is taken, and how a map of it is had.</summary>
public abstract class JudgedGap
{
    private static readonly Dictionary<GapKind, JudgedGap> ByKind = new()
    {
        [GapKind.AtRest] = new AtRest(),
        [Drill.UnderTheDrill] = new UnderTheDrill(),
    };

    public static JudgedGap Of(Objective objective) => ByKind[objective.Gap];

    /// <summary>The nodes at which some layout has such a gap.</summary>
    public abstract IReadOnlyList<int> NodesOf(JointShape joint);

    /// <summary>The nodes at which this layout has one.</summary>
    public virtual IEnumerable<int> NodesOf(JointShape joint, Layout layout) => NodesOf(joint);

    /// <summary>Each node's largest gap over the request's samples.</summary>
    public abstract Task<double[]> MapAsync(
        ILayoutScorer scorer, SearchRequest request, Layout layout, CancellationToken cancellation);

    private sealed class AtRest : JudgedGap
    {
        public override IReadOnlyList<int> NodesOf(JointShape joint) => joint.ZoneNodes;

        public override Task<double[]> MapAsync(
            ILayoutScorer scorer, SearchRequest request, Layout layout, CancellationToken cancellation) =>
            scorer.WorstGapsAsync(layout, request.Samples, cancellation);
    }

    private sealed class UnderTheDrill : JudgedGap
    {
        public override IReadOnlyList<int> NodesOf(JointShape joint) => [.. joint.Holes.Select(hole => hole.Node)];

        public override IEnumerable<int> NodesOf(JointShape joint, Layout layout) =>
            NodesOf(joint).Except(layout.Holes.Select(hole => joint.Holes[hole].Node));

        public override async Task<double[]> MapAsync(
            ILayoutScorer scorer, SearchRequest request, Layout layout, CancellationToken cancellation)
        {
            double[] gaps = new double[request.Joint.Nodes.Length];
            DrilledHole[] drilled = await scorer.DrillAsync(layout, request.Samples, request.Criterion, cancellation);
            foreach (DrilledHole hole in drilled)
                gaps[request.Joint.Holes[hole.Hole].Node] = hole.Gap;
            return gaps;
        }
    }
}
