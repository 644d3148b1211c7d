using FixtureMesh.Fitting.Geometry;
using FixtureMesh.V1;

namespace FixtureMesh.Fitting.Gaps;

/// <summary>Some of an interface's nodes and a survey's points, laid flat together.</summary>
/// <param name="Nodes">Indexes into the interface's nodes.</param>
/// <param name="Places">Where those lie.</param>
/// <param name="IsUnrolled">Whether it is the chart of a surface in space.</param>
internal sealed record FlatView(
    int[] Nodes, (double X, double Y)[] Places, (double X, double Y)[] Points, bool IsUnrolled);

/// <summary>The nodes of the interface that some measurements are of.</summary>
/// <param name="zone">It takes a while to work out, and a gap for every node does not need it.</param>
internal sealed class GapTarget(Joint joint, Lazy<Zone> zone, Interface face)
{
    /// <summary>Nodes may lie outside the measured points by this share of the zone's size, without a doubt.</summary>
    public const double MostOverhang = 0.1;

    private readonly HashSet<int> _toleranceZone = [.. joint.ToleranceZone];

    public Joint Joint => joint;

    public Zone Zone => zone.Value;

    /// <summary>Their indexes in the joint.</summary>
    public int[] Nodes => face.Nodes;

    public string Pair => joint.NameOf(face);

    public string IdOf(int node) => joint.Nodes[face.Nodes[node]].Id;

    /// <summary>Whether a verdict depends on the gap at one of these nodes.</summary>
    public bool IsInToleranceZone(int node) => _toleranceZone.Count == 0 || _toleranceZone.Contains(face.Nodes[node]);

    /// <summary>
    /// A node's index among these, from its index in the joint. It is negative if the pair is not there.
    /// </summary>
    public int IndexOf(int jointNode) => Array.BinarySearch(face.Nodes, jointNode);

    /// <summary>Whether no node lies well outside the box around a survey's points.</summary>
    public bool IsCoveredBy(Survey survey, FitLog log)
    {
        FlatView[] views = [.. ViewsOf(survey, log)];
        double size = views.Sum(view => Box.Around(view.Places).Diagonal);
        return views.All(view => view.Places.Max(Box.Around(view.Points).DistanceTo) <= MostOverhang * size);
    }

    /// <summary>Where every node of the joint lies among a survey's scattered points.</summary>
    public (double X, double Y)[] JointAmong(Survey survey, FitLog log) =>
        survey.Feet is null ? Zone.Shadows(log.Error) : Zone.Surface!.Tiles[0].Chart.Places;

    /// <summary>Views that share out the nodes. A ring has several, so that no node is beside a cut.</summary>
    public IEnumerable<FlatView> ViewsOf(Survey survey, FitLog log)
    {
        if (FeetOf(survey) is not Foot[] feet)
        {
            (double X, double Y)[] shadows = Zone.Shadows(log.Error);
            (double X, double Y)[] places = Array.ConvertAll(face.Nodes, node => shadows[node]);
            (double X, double Y)[] points = survey.Nodes?.Select(node => places[node]).ToArray() ?? survey.Points;
            return [new([.. face.Nodes.Select(IndexOf)], places, points, IsUnrolled: false)];
        }

        return
            from tile in Zone.Surface!.Tiles
            let own = Array.FindAll(tile.Nodes, node => IndexOf(node) >= 0)
            where own.Length > 0
            select new FlatView(
                Array.ConvertAll(own, IndexOf),
                Array.ConvertAll(own, node => tile.Chart.Places[node]),
                Array.ConvertAll(feet, tile.Chart.Map),
                IsUnrolled: true);
    }

    private Foot[]? FeetOf(Survey survey) => survey.Nodes is int[] nodes && Zone.Surface is not null
        ? Array.ConvertAll(nodes, node => new Foot(face.Nodes[node], default))
        : survey.Feet;
}
