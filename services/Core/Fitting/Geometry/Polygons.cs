namespace FixtureMesh.Fitting.Geometry;

/// <summary>Convex polygons in a plane, with their corners anticlockwise.</summary>
internal static class Polygons
{
    /// <summary>The convex hull, by Andrew's monotone chain.</summary>
    public static List<(double X, double Y)> Hull(IEnumerable<(double X, double Y)> points)
    {
        (double X, double Y)[] sorted = [.. points.Distinct().Order()];
        return [.. Chain(sorted).SkipLast(1), .. Chain(Enumerable.Reverse(sorted)).SkipLast(1)];
    }

    /// <summary>The part of a polygon that is nearer to the origin than to another point.</summary>
    public static List<(double X, double Y)> NearerThan(List<(double X, double Y)> polygon, (double X, double Y) other)
    {
        double Beyond((double X, double Y) at) => at.X * other.X + at.Y * other.Y - Box.Square(other, default) / 2;
        List<(double X, double Y)> kept = [];
        foreach (var (from, to) in Sides(polygon))
        {
            if (Beyond(from) <= 0)
                kept.Add(from);
            double share = Beyond(from) / (Beyond(from) - Beyond(to));
            if (Beyond(from) * Beyond(to) < 0)
                kept.Add((double.Lerp(from.X, to.X, share), double.Lerp(from.Y, to.Y, share)));
        }

        return kept;
    }

    /// <summary>Whether a place lies within a convex hull, or on its edge.</summary>
    public static bool Contains(List<(double X, double Y)> hull, (double X, double Y) place) =>
        hull.Count > 2 && Sides(hull).All(side => Turn(side.From, side.To, place) >= -1e-6);

    public static double Area(List<(double X, double Y)> polygon) =>
        Sides(polygon).Sum(side => Turn(default, side.From, side.To)) / 2;

    /// <summary>The direction of the longer side of the least rectangle around some points.</summary>
    public static (double X, double Y) LongSide(IEnumerable<(double X, double Y)> points)
    {
        List<(double X, double Y)> hull = Hull(points);
        (double Area, (double X, double Y) Along) best = (double.PositiveInfinity, (1, 0));
        foreach (var (from, to) in Sides(hull))
        {
            double length = Box.Distance(from, to);
            (double X, double Y) along = ((to.X - from.X) / length, (to.Y - from.Y) / length);
            Box box = Box.Around(hull.Select(corner => InAxes(corner, along)));
            (double width, double height) = (box.Right - box.Left, box.High - box.Low);
            if (width * height < best.Area)
                best = (width * height, width >= height ? along : (-along.Y, along.X));
        }

        return best.Along;
    }

    /// <summary>A point's coordinates along a unit direction, and across it.</summary>
    public static (double X, double Y) InAxes((double X, double Y) point, (double X, double Y) along) =>
        (point.X * along.X + point.Y * along.Y, point.Y * along.X - point.X * along.Y);

    private static IEnumerable<((double X, double Y) From, (double X, double Y) To)> Sides(
        List<(double X, double Y)> polygon) =>
        polygon.Select((corner, index) => (corner, polygon[(index + 1) % polygon.Count]));

    private static double Turn((double X, double Y) a, (double X, double Y) b, (double X, double Y) c) =>
        (b.X - a.X) * (c.Y - a.Y) - (b.Y - a.Y) * (c.X - a.X);

    private static List<(double X, double Y)> Chain(IEnumerable<(double X, double Y)> sorted)
    {
        List<(double X, double Y)> chain = [];
        foreach ((double X, double Y) point in sorted)
        {
            while (chain.Count > 1 && Turn(chain[^2], chain[^1], point) <= 0)
                chain.RemoveAt(chain.Count - 1);
            chain.Add(point);
        }

        return chain;
    }
}
