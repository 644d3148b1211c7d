namespace FixtureMesh.Mechanics.Plates;

public enum EdgeSupport
{
    Free,

    /// <summary>No deflection along the edge. The plate can turn about it.</summary>
    Simple,
    Clamped,
}

/// <summary>A material whose axes are x and y, in MPa.</summary>
/// <param name="Poisson">ν_xy: the contraction along y under a stretch along x.</param>
public sealed record PlateMaterial(double YoungX, double YoungY, double Poisson, double Shear, double ShearXZ, double ShearYZ);

/// <summary>A bar of rectangular section that stands on one face of the plate.</summary>
/// <param name="At">Its y if it runs along x, and otherwise its x.</param>
public sealed record Stringer(bool IsAlongX, double At, double From, double To, double Width, double Height, double Young, double Shear);

/// <summary>A flat rectangular panel in the plane of the joint's nodes, in mm.</summary>
/// <param name="Edges">The supports at XMin, XMax, YMin and YMax.</param>
/// <param name="ElementSize">The longest side of an element. Null takes the spacing of the zone's nodes.</param>
public sealed record Plate(
    double XMin, double XMax, double YMin, double YMax, double Thickness, PlateMaterial Material, EdgeSupport[] Edges, double? ElementSize)
{
    public IReadOnlyList<Stringer> Stringers { get; init; } = [];

    /// <summary>Points at which the plate cannot deflect.</summary>
    public IReadOnlyList<(double X, double Y)> Props { get; init; } = [];
}
