using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Fitting.Tiles;

/// <summary>The piece of a map that takes a node's colour. Its corners run anticlockwise.</summary>
internal sealed record Cell(MapPoint[] Corners)
{
    public Box Box => Box.Around(Corners.Select(corner => (corner.X, corner.Y)));

    public static Cell Square(MapPoint centre, double side)
    {
        (int X, int Y)[] ways = [(1, -1), (1, 1), (-1, 1), (-1, -1)];
        return new([.. ways.Select(way => new MapPoint(centre.X + way.X * side / 2, centre.Y + way.Y * side / 2))]);
    }

    /// <summary>A ray from a place inside crosses an odd number of sides.</summary>
    public bool Contains(double x, double y)
    {
        bool IsCrossed(MapPoint from, MapPoint to) =>
            from.Y < y != to.Y < y && x < double.Lerp(from.X, to.X, (y - from.Y) / (to.Y - from.Y));
        return int.IsOddInteger(Corners.Zip([.. Corners[1..], Corners[0]], IsCrossed).Count(crossed => crossed));
    }
}
