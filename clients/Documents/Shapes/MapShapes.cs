using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Fitting.Tiles;
using FixtureMesh.V1;

namespace FixtureMesh.Documents.Shapes;

/// <summary>The shapes of a joint, its parts and its pairs on the map. Each is found once, when first needed.</summary>
internal sealed class MapShapes
{
    private readonly MapPoint[] _points;
    private readonly List<Region> _regions = [];
    private readonly Dictionary<Region, Tiling> _tilings = [];

    public MapShapes(Joint joint)
    {
        _points = [.. joint.Nodes.Select(node => new MapPoint(node.X, node.Y))];
        Spacing = PointTree.SpacingOf(joint.Nodes.Select(node => (node.X, node.Y)));
        Whole = RegionOf([.. Enumerable.Range(0, _points.Length)]);
        Grid = new Tiling(Whole, Spacing, hasMargin: true);
        bool isPlain = joint.Nodes[0].Place is null && joint.Parts.All(part => part.Covers.Count == 0);
        if (isPlain)
            _tilings[Whole] = Grid;
    }

    /// <summary>The median distance from a node to the nearest other.</summary>
    public double Spacing { get; }

    public Region Whole { get; }

    /// <summary>A full cell for every node, on the rim too. A flat joint whose parts cover it is drawn so.</summary>
    public Tiling Grid { get; }

    public Region RegionOf(int[] nodes)
    {
        if (_regions.Find(region => region.Nodes.SequenceEqual(nodes)) is { } known)
            return known;
        _regions.Add(new Region(_points, nodes));
        return _regions[^1];
    }

    public Tiling TilingOf(Region region) =>
        _tilings.TryGetValue(region, out Tiling? known) ? known : _tilings[region] = new Tiling(region, Spacing);
}
