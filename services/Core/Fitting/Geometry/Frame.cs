using FixtureMesh.Arithmetic;

namespace FixtureMesh.Fitting.Geometry;

/// <summary>A coordinate system, by its origin and axes in the basic one.</summary>
/// <param name="Kind">R for (x, y, z), C for (r, θ, z) and S for (r, θ, φ). Angles are in degrees.</param>
internal sealed record Frame(char Kind, Vector3D Origin, Vector3D X, Vector3D Y, Vector3D Z)
{
    public static Frame Basic { get; } = new('R', default, Vector3D.Axis(0), Vector3D.Axis(1), Vector3D.Axis(2));

    /// <summary>From its origin, a point on its z axis and one in its xz plane. Null if they lie on a line.</summary>
    public static Frame? Through(char kind, Vector3D origin, Vector3D onZ, Vector3D inXZ) =>
        Along(kind, origin, onZ - origin, inXZ - origin);

    /// <summary>From a direction along its z axis and one in its xz plane. Null if the two are parallel.</summary>
    public static Frame? Along(char kind, Vector3D origin, Vector3D z, Vector3D inXZ)
    {
        Vector3D y = z.Cross(inXZ);
        return y.Length > 0 ? new Frame(kind, origin, y.Unit.Cross(z.Unit), y.Unit, z.Unit) : null;
    }

    /// <summary>A direction along its axes, in the basic system.</summary>
    public Vector3D Turn(Vector3D local) => X * local.X + Y * local.Y + Z * local.Z;

    public Vector3D ToBasic(Vector3D local)
    {
        (double second, double third) = (double.DegreesToRadians(local.Y), double.DegreesToRadians(local.Z));
        return Origin + Kind switch
        {
            'C' => Outward(second) * local.X + Z * local.Z,
            'S' => (Outward(third) * Portable.Sin(second) + Z * Portable.Cos(second)) * local.X,
            _ => Turn(local),
        };
    }

    public Vector3D[] DirectionsAt(Vector3D basic)
    {
        Vector3D offset = basic - Origin, outward = Outward(Portable.Atan2(offset.Dot(Y), offset.Dot(X)));
        Vector3D around = Z.Cross(outward);
        double polar = Portable.Atan2(offset.Dot(outward), offset.Dot(Z));
        Vector3D radial = outward * Portable.Sin(polar) + Z * Portable.Cos(polar);
        return Kind switch
        {
            'C' => [outward, around, Z],
            'S' => [radial, around.Cross(radial), around],
            _ => [X, Y, Z],
        };
    }

    private Vector3D Outward(double angle) => X * Portable.Cos(angle) + Y * Portable.Sin(angle);

    public static bool AreAlike(Vector3D[] directions, Vector3D[] others) =>
        directions.Zip(others).All(pair => (pair.First - pair.Second).Length < 1e-6);
}
