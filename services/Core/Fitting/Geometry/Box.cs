namespace FixtureMesh.Fitting.Geometry;

internal readonly record struct Box(double Left, double Right, double Low, double High)
{
    public double Diagonal => double.Hypot(Right - Left, High - Low);

    public (double X, double Y) Middle => ((Left + Right) / 2, (Low + High) / 2);

    public static Box Around(IEnumerable<(double X, double Y)> points)
    {
        var box = new Box(double.MaxValue, double.MinValue, double.MaxValue, double.MinValue);
        foreach ((double x, double y) in points)
            box = new Box(Math.Min(box.Left, x), Math.Max(box.Right, x), Math.Min(box.Low, y), Math.Max(box.High, y));
        return box;
    }

    public (double X, double Y) Clamp((double X, double Y) place) =>
        (Math.Clamp(place.X, Left, Right), Math.Clamp(place.Y, Low, High));

    public double DistanceTo((double X, double Y) place) => Distance(place, Clamp(place));

    public static double Distance((double X, double Y) a, (double X, double Y) b) => Math.Sqrt(Square(a, b));

    public static double Square((double X, double Y) a, (double X, double Y) b) =>
        (a.X - b.X) * (a.X - b.X) + (a.Y - b.Y) * (a.Y - b.Y);
}
