using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Fitting.Tiles;

/// <summary>A region shared out among its nodes.</summary>
internal sealed class Tiling
{
    private readonly Region _region;
    private readonly bool _hasMargin;

    /// <param name="spacing">The size of the cell of a node that is in no triangle.</param>
    /// <param name="hasMargin">Whether cells reach past the rim, so that all those of a grid are alike.</param>
    public Tiling(Region region, double spacing, bool hasMargin = false)
    {
        (_region, _hasMargin) = (region, hasMargin);
        ILookup<int, Side> fans = region.Mesh.Sides.ToLookup(side => side.From);
        Cells = region.Nodes.ToDictionary(
            node => node, node => fans.Contains(node) ? CellOf(fans[node]) : Cell.Square(region.Points[node], spacing));
    }

    /// <summary>By the index of the node in the joint.</summary>
    public Dictionary<int, Cell> Cells { get; }

    public double MedianOf(Func<Box, double> measure) =>
        Cells.Values.Select(cell => measure(cell.Box)).Order().ElementAt(Cells.Count / 2);

    public Box BoxOf(IEnumerable<int> nodes) =>
        Box.Around(nodes.SelectMany(node => Cells[node].Corners).Select(corner => (corner.X, corner.Y)));

    private MapPoint Way(int from, int to) => _region.Points[to] - _region.Points[from];

    private MapPoint Middle(int from, int to) => (_region.Points[from] + _region.Points[to]) / 2;

    private Cell CellOf(IEnumerable<Side> sides)
    {
        Side[] fan = [.. sides.OrderBy(side => Way(side.From, side.To).Bearing)];
        List<MapPoint> corners = [];
        foreach ((int index, Side side) in fan.Index())
        {
            Side next = fan[(index + 1) % fan.Length];
            corners.AddRange([Middle(side.From, side.To), Centre(side)]);
            if (next.To != side.Apex)
                corners.AddRange([Middle(side.From, side.Apex), .. AlongRim(side.Next.Next, next)]);
        }

        return new Cell([.. corners]);
    }

    /// <summary>
    /// Where the cells in a triangle meet: equally far from its nodes, or as near to that as the triangle allows.
    /// Unlike the centroid, this gives a grid rectangles, whichever way its diagonals run.
    /// </summary>
    private MapPoint Centre(Side triangle)
    {
        foreach ((int from, int to, int apex) in triangle.Triangle)
        {
            if (Way(apex, from).Dot(Way(apex, to)) <= 0)
                return Middle(from, to);
        }

        (MapPoint along, MapPoint up) = (Way(triangle.From, triangle.To), Way(triangle.From, triangle.Apex));
        double rise = up.Dot(up - along) / up.Dot(along.Leftward) / 2;
        return Middle(triangle.From, triangle.To) + along.Leftward * rise;
    }

    /// <summary>The corners of a cell between the middles of the two sides of the rim that meet at its node.</summary>
    private MapPoint[] AlongRim(Side arriving, Side leaving)
    {
        MapPoint node = _region.Points[leaving.From];
        if (!_hasMargin)
            return [node];
        (MapPoint first, MapPoint second) = (MarginOf(arriving), MarginOf(leaving));
        return
        [
            Middle(arriving.From, arriving.To) + first,
            node + Outline.Mitre(first, second),
            Middle(leaving.From, leaving.To) + second,
        ];
    }

    /// <summary>Outward, by half the height of the side's triangle.</summary>
    private MapPoint MarginOf(Side side)
    {
        MapPoint inward = Way(side.From, side.To).Leftward;
        return inward * (-inward.Dot(Way(side.From, side.Apex)) / 2);
    }
}
