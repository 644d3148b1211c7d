namespace FixtureMesh.Fitting.Geometry;

internal readonly record struct Vector3D(double X, double Y, double Z)
{
    public double Length => Math.Sqrt(Dot(this));

    public Vector3D Unit => this * (1 / Length);

    public double this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    public static Vector3D Axis(int axis) => new(axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0);

    public static Vector3D operator +(Vector3D a, Vector3D b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vector3D operator -(Vector3D a, Vector3D b) => a + b * -1;

    public static Vector3D operator *(Vector3D a, double factor) => new(a.X * factor, a.Y * factor, a.Z * factor);

    public double Dot(Vector3D other) => X * other.X + Y * other.Y + Z * other.Z;

    public Vector3D Cross(Vector3D other) =>
        new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    /// <summary>One that is absent is zero.</summary>
    public static Vector3D Of(V1.Vector? wire) => wire is null ? default : new(wire.X, wire.Y, wire.Z);

    public V1.Vector ToWire() => new() { X = X, Y = Y, Z = Z };

    public static Vector3D Mean(IReadOnlyCollection<Vector3D> vectors) =>
        vectors.Aggregate((sum, vector) => sum + vector) * (1.0 / vectors.Count);

    /// <summary>What is left of this vector across a unit direction.</summary>
    public Vector3D Across(Vector3D direction) => this - direction * Dot(direction);

    /// <summary>This vector or its opposite, whichever points more like another.</summary>
    public Vector3D Toward(Vector3D other) => Dot(other) < 0 ? this * -1 : this;

    /// <summary>Two unit vectors that make a right-handed system with this unit vector as its third axis.</summary>
    public (Vector3D First, Vector3D Second) Tangents()
    {
        Vector3D first = Axis(Math.Abs(X) < 0.7 ? 0 : 1).Across(this).Unit;
        return (first, Cross(first));
    }

    public override string ToString() => $"({Math.Round(X, 3) + 0}, {Math.Round(Y, 3) + 0}, {Math.Round(Z, 3) + 0})";

    /// <summary>This vector turned about a unit axis, by Rodrigues's formula.</summary>
    public Vector3D Turned(Vector3D axis, double degrees)
    {
        (double sine, double cosine) = double.SinCosPi(degrees / 180);
        return this * cosine + axis.Cross(this) * sine + axis * (axis.Dot(this) * (1 - cosine));
    }
}
