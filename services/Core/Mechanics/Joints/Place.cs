namespace FixtureMesh.Mechanics.Joints;

/// <summary>A place in space, or the step from one to another, in mm.</summary>
public readonly record struct Place(double X, double Y, double Z = 0)
{
    public double Length => Math.Sqrt(X * X + Y * Y + Z * Z);

    /// <summary>The length of a step that is taken along one axis after another.</summary>
    public double AxialLength => Math.Abs(X) + Math.Abs(Y) + Math.Abs(Z);

    public Place Unit => new(X / Length, Y / Length, Z / Length);

    public static Place operator +(Place a, Place b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Place operator -(Place a, Place b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Place operator *(Place a, double factor) => new(a.X * factor, a.Y * factor, a.Z * factor);

    public double Dot(Place other) => X * other.X + Y * other.Y + Z * other.Z;

    public Place Cross(Place other) =>
        new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    /// <summary>The indexes of some places, in order along their longest side, and then across it.</summary>
    public static int[] OrderAlong(IReadOnlyList<Place> places)
    {
        Func<Place, double>[] axes = [place => place.X, place => place.Y, place => place.Z];
        axes = [.. axes.OrderByDescending(axis => places.Max(axis) - places.Min(axis))];
        return
        [
            .. Enumerable.Range(0, places.Count)
                .OrderBy(index => axes[0](places[index]))
                .ThenBy(index => axes[1](places[index]))
                .ThenBy(index => axes[2](places[index])),
        ];
    }
}
