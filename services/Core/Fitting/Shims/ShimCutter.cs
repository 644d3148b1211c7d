using Clipper2Lib;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Fitting.Tiles;
using FixtureMesh.V1;

namespace FixtureMesh.Fitting.Shims;

/// <summary>
/// Groups the shimmed points of an aircraft into pieces. A point stands for the cell of its interface that is nearest
/// to it, and cells that share a side make one piece. So an outline runs halfway to the next node that gets no shim.
/// </summary>
/// <param name="mostLiquid">A piece that is nowhere thicker than this is liquid.</param>
internal sealed class ShimCutter(Zone zone, Interface[] interfaces, double mostLiquid)
{
    /// <summary>The decimals of a millimetre that outlines keep.</summary>
    private const int Decimals = 3;

    /// <summary>In mm. Cracks narrower than this are closed, and necks that narrow are cut.</summary>
    private const double Hair = 0.01;

    private readonly Joint _joint = zone.Joint;
    private readonly Dictionary<int, Tiling> _tilings = [];
    private readonly MapPoint[] _ownMap = [.. zone.Joint.Nodes.Select(node => new MapPoint(node.X, node.Y))];

    /// <param name="thicknesses">By interface, and then by its nodes. 0 is no shim.</param>
    public IEnumerable<ShimPiece> Cut(double[][] thicknesses)
    {
        IEnumerable<ShimPiece> pieces = thicknesses.SelectMany((own, face) => CutInterface(face, own));
        return pieces.Select((piece, index) => new ShimPiece(piece) { Name = $"S{index + 1}" });
    }

    private static PathsD Grown(PathsD paths, double by) =>
        Clipper.InflatePaths(paths, by, JoinType.Miter, EndType.Polygon, miterLimit: 10, Decimals);

    private static PathD PathOf(IEnumerable<MapPoint> corners) => [.. corners.Select(at => new PointD(at.X, at.Y))];

    private static FlatPath Flat(IEnumerable<PointD> points) =>
        new() { X = { points.Select(point => point.x) }, Y = { points.Select(point => point.y) } };

    /// <summary>Each outer edge, with the edges of the openings in it.</summary>
    private static IEnumerable<PathsD> RegionsOf(PolyPathD around) =>
        from outer in around.Cast<PolyPathD>()
        let openings = outer.Cast<PolyPathD>().ToArray()
        let own = new PathsD(openings.Prepend(outer).Select(edge => edge.Polygon!))
        from region in openings.SelectMany(RegionsOf).Prepend(own)
        select region;

    private static bool Holds(PathsD region, PointD point)
    {
        bool IsWithin(PathD edge) => Clipper.PointInPolygon(point, edge, Decimals) == PointInPolygonResult.IsInside;
        return IsWithin(region[0]) && !region.Skip(1).Any(IsWithin);
    }

    private static PointD MiddleOf(Cell cell) =>
        new(cell.Corners.Average(corner => corner.X), cell.Corners.Average(corner => corner.Y));

    private IEnumerable<ShimPiece> CutInterface(int face, double[] thicknesses)
    {
        var shimmed = interfaces[face].Nodes.Zip(thicknesses).Where(at => at.Second > 0).ToDictionary();
        if (shimmed.Count == 0)
            return [];

        (MapPoint[] map, Tiling tiling) = LayFlat(face, [.. shimmed.Keys]);
        PathsD cells = [.. shimmed.Keys.Select(node => PathOf(tiling.Cells[node].Corners))];
        var (tree, joiner) = (new PolyTreeD(), new ClipperD(Decimals));
        joiner.AddSubject(Grown(Grown(cells, Hair), -2 * Hair));
        joiner.Execute(ClipType.Union, FillRule.NonZero, tree);

        PathsD[] regions = [.. RegionsOf(tree)];
        int RegionOf(int node) => Array.FindIndex(regions, region => Holds(region, MiddleOf(tiling.Cells[node])));
        return
            from nodes in shimmed.Keys.GroupBy(node => RegionOf(node) is >= 0 and int region ? region : ~node)
            orderby nodes.Min(node => (Math.Round(map[node].X, 1), map[node].Y))
            let outline = nodes.Key >= 0 ? Grown(regions[nodes.Key], Hair) : [PathOf(tiling.Cells[~nodes.Key].Corners)]
            select PieceOf(face, nodes.ToDictionary(node => node, node => shimmed[node]), outline, map);
    }

    private ShimPiece PieceOf(int face, Dictionary<int, double> thicknesses, PathsD outline, MapPoint[] map)
    {
        (int Index, Hole Item)[] holes =
            [.. _joint.Holes.Index().Where(hole => thicknesses.ContainsKey(hole.Item.Node))];
        return new ShimPiece
        {
            InterfaceIndex = face,
            Nodes = { thicknesses.Keys },
            Thicknesses = { thicknesses.Values },
            Area = Clipper.Area(outline),
            Liquid = thicknesses.Values.Max() <= mostLiquid,
            Outline = { Clipper.SimplifyPaths(outline, Hair).Select(Flat) },
            FlatNodes = Flat(PathOf(thicknesses.Keys.Select(node => map[node]))),
            Holes = { holes.Select(hole => hole.Index) },
            FlatHoles = Flat(PathOf(holes.Select(hole => FlatHoles.PlaceOf(hole.Item, _joint, map)))),
        };
    }

    /// <summary>A ring is cut as far from the shims as it can be, so that its cut parts no piece.</summary>
    private (MapPoint[] Map, Tiling Tiling) LayFlat(int face, int[] shimmed)
    {
        Tiling Tile(MapPoint[] map)
        {
            double spacing = PointTree.SpacingOf(map.Select(point => (point.X, point.Y)));
            return new Tiling(new Region(map, interfaces[face].Nodes), spacing);
        }

        if (zone.Surface is not { IsClosed: true } ring)
            return (_ownMap, _tilings.TryGetValue(face, out Tiling? known) ? known : _tilings[face] = Tile(_ownMap));

        var nearest = new SphereTree(Array.ConvertAll(shimmed, node => ring.Normals[node]));
        double Remoteness(Vector3D normal) => (ring.Normals[shimmed[nearest.Nearest(normal, 1)[0]]] - normal).Length;
        (double X, double Y)[] unrolled = ring.UnrollCutAt(ring.Normals.Index().MaxBy(at => Remoteness(at.Item)).Index);
        MapPoint[] cut = Array.ConvertAll(unrolled, place => new MapPoint(place.X, place.Y));
        return (cut, Tile(cut));
    }
}
