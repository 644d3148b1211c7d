using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Fitting.Geometry;

/// <summary>
/// The plane in which a flat joint lies, and its own x and y there. Those are the two coordinates of the nearest
/// coordinate plane, unless the joint is tilted against it: then they are lengths along the joint.
/// </summary>
/// <param name="Dropped">The axis that is nearest to the normal.</param>
/// <param name="Normal">Null if the joint is simply projected along that axis.</param>
/// <param name="Offset">The plane's distance from the origin, along its normal.</param>
internal sealed record JointPlane(int Dropped, Vector3D? Normal = null, double Offset = 0)
{
    /// <summary>Up to 2.5°, a projection shortens lengths by under a thousandth.</summary>
    private const double LeastCosine = 0.999;

    /// <summary>Points are flat if they leave their plane by under this share of their narrower spread.</summary>
    private const double Flatness = 0.02;

    public static JointPlane Xy { get; } = new(2);

    public string Name => "xyz".Remove(Dropped, 1);

    public int First => Dropped == 0 ? 1 : 0;

    public int Second => Dropped == 2 ? 1 : 2;

    /// <summary>Whether the points that it was fitted to leave it.</summary>
    public bool IsCurved { get; private init; }

    /// <summary>Whether those points lie on one line, so that other planes hold them too.</summary>
    public bool IsLine { get; private init; }

    /// <summary>
    /// The normal of the points that it was fitted to, however small their tilt, if they span a plane.
    /// </summary>
    public Vector3D? FittedNormal { get; private init; }

    public static JointPlane Named(string name) => new("xyz".IndexOf("xyz".Except(name).Single()));

    public static JointPlane Through(IReadOnlyList<Vector3D> points)
    {
        double Extent(int axis) => points.Max(point => point[axis]) - points.Min(point => point[axis]);
        int thinnest = new[] { 2, 1, 0 }.MinBy(Extent);
        Vector3D middle = Vector3D.Mean(points);
        Matrix<double> spread = Matrix<double>.Build.Dense(
            3, 3, (i, j) => points.Average(point => (point - middle)[i] * (point - middle)[j]));
        if (!double.IsFinite(spread.L1Norm()) || spread.L1Norm() == 0)
            return new JointPlane(thinnest) { IsLine = true };

        var axes = (spread / spread.L1Norm()).Evd(Symmetricity.Symmetric);
        double Spread(int rank) => Math.Sqrt(Math.Abs(axes.EigenValues[rank].Real));
        Vector3D Axis(int rank) =>
            new(axes.EigenVectors[0, rank], axes.EigenVectors[1, rank], axes.EigenVectors[2, rank]);
        bool isLine = Spread(1) < 1e-3 * Spread(2);
        if (!isLine && Spread(0) > Flatness * Spread(1))
            return new JointPlane(thinnest) { IsCurved = true };

        Vector3D across = Vector3D.Axis(thinnest);
        Vector3D normal = isLine ? (across - Axis(2) * Axis(2).Dot(across)).Unit : Axis(0);
        int nearest = new[] { 2, 1, 0 }.MaxBy(axis => Math.Round(Math.Abs(normal[axis]), 6));
        JointPlane plane = Math.Abs(normal[nearest]) >= LeastCosine
            ? new JointPlane(nearest)
            : new JointPlane(nearest, normal, normal.Dot(middle));
        return plane with { IsLine = isLine, FittedNormal = isLine ? null : normal };
    }

    public (double X, double Y) Map(Vector3D point)
    {
        if (Normal is not Vector3D normal)
            return (point[First], point[Second]);
        Vector3D along = (Vector3D.Axis(First) - normal * normal[First]).Unit, across = normal.Cross(along);
        return (point.Dot(along), point.Dot(across) * Math.Sign(across[Second]));
    }

    /// <summary>The move in space that goes so far along the joint's own x and y.</summary>
    public Vector3D Along(double x, double y)
    {
        Vector3D normal = Normal ?? Vector3D.Axis(Dropped);
        Vector3D along = Vector3D.Axis(First).Across(normal).Unit, across = normal.Cross(along);
        return along * x + across * (y * Math.Sign(across[Second]));
    }

    /// <summary>Maps the point of the plane that has these two coordinates of the nearest coordinate plane.</summary>
    public (double X, double Y) Map(double first, double second)
    {
        if (Normal is not Vector3D normal)
            return (first, second);
        Vector3D below = Vector3D.Axis(First) * first + Vector3D.Axis(Second) * second;
        return Map(below + Vector3D.Axis(Dropped) * ((Offset - normal.Dot(below)) / normal[Dropped]));
    }
}
