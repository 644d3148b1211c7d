using FixtureMesh.Arithmetic;

namespace FixtureMesh.Fitting.Tiles;

/// <summary>A place on the map, or the way from one to another.</summary>
internal readonly record struct MapPoint(double X, double Y)
{
    public double Length => Math.Sqrt(Dot(this));

    public double Bearing => Portable.Atan2(Y, X);

    /// <summary>The way of length 1 that leads squarely to the left of this one.</summary>
    public MapPoint Leftward => new MapPoint(-Y, X) / Length;

    public static MapPoint operator +(MapPoint a, MapPoint b) => new(a.X + b.X, a.Y + b.Y);

    public static MapPoint operator -(MapPoint a, MapPoint b) => new(a.X - b.X, a.Y - b.Y);

    public static MapPoint operator *(MapPoint way, double factor) => new(way.X * factor, way.Y * factor);

    public static MapPoint operator /(MapPoint way, double divisor) => new(way.X / divisor, way.Y / divisor);

    /// <summary>Twice a triangle's area, and negative if it runs clockwise.</summary>
    public static double Turn(MapPoint a, MapPoint b, MapPoint c) =>
        (b.X - a.X) * (c.Y - a.Y) - (b.Y - a.Y) * (c.X - a.X);

    public double Dot(MapPoint other) => X * other.X + Y * other.Y;
}
