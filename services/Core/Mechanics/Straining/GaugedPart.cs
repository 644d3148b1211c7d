using FixtureMesh.Mechanics.Condensation;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Straining;

/// <summary>An outer face of a part, on which a strain gauge sits.</summary>
/// <param name="Young">In MPa. It is 0 unless the material is isotropic and known.</param>
public readonly record struct GaugedFace(Place Centre, int Element, double Young, double Poisson)
{
    /// <summary>A stored face has so many values.</summary>
    public const int Values = 6;

    public static GaugedFace Of(ReadOnlySpan<double> values) =>
        new(new Place(values[0], values[1], values[2]), (int)values[3], values[4], values[5]);

    public double[] ToValues() => [Centre.X, Centre.Y, Centre.Z, Element, Young, Poisson];
}

/// <summary>A part before its reduction, with a gauge on each outer face.</summary>
/// <param name="Gauges">G, as (row, freedom, weight) triples. Face i has the rows 3i to 3i + 2: xx, yy and xy.</param>
public sealed record GaugedPart(SparsePart Stiffness, ReadOnlyMemory<double> Gauges, GaugedFace[] Faces)
{
    /// <summary>For a floating part: the freedoms by which it is held while it is factored.</summary>
    public int[] TemporarySupports { get; init; } = [];
}

/// <summary>The strains in the plane of a face. The shear is half the engineering shear strain.</summary>
public readonly record struct FaceStrain(double XX, double YY, double XY)
{
    internal const double Micro = 1e6;

    /// <summary>The larger principal strain, in size and in microstrain.</summary>
    public double Largest => Micro * (Math.Abs(XX + YY) / 2 + Radius);

    /// <summary>That of Mohr's circle.</summary>
    private double Radius => Math.Sqrt((XX - YY) * (XX - YY) / 4 + XY * XY);

    /// <summary>The von Mises stress on a free surface, in MPa.</summary>
    public double StressIn(GaugedFace face)
    {
        double mean = face.Young * (XX + YY) / 2 / (1 - face.Poisson), shear = face.Young * Radius / (1 + face.Poisson);
        return Math.Sqrt(mean * mean + 3 * shear * shear);
    }
}
