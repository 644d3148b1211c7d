using FixtureMesh.Fitting.Gaps;

namespace FixtureMesh.Formats.Meshes;

/// <summary>How far apart things may lie along the normal, in mm, and still be of one stack.</summary>
/// <param name="Given">The joint's own "reach".</param>
internal readonly record struct Reach(double? Given)
{
    /// <summary>Parts are meshed touching, or nearly so.</summary>
    public const double UsualBetweenFaces = 3;

    /// <summary>
    /// Between a node and its stack, or beside a shell of unknown thickness, which lies inside its part.
    /// </summary>
    public double Clearance => Given ?? 20;

    /// <summary>How much further than usual shells are apart, where the holes show that they are.</summary>
    public double ShellSpacing { get; init; }

    /// <summary>How far along a normal the parts are looked for.</summary>
    public double Depth => OffPlanePoints.ThickestStack + 2 * Clearance;

    public bool Spans(Layer layer, Layer other) => layer.ClearanceTo(other) <= Between(layer, other);

    public bool JustMisses(Layer layer, Layer other) =>
        !Spans(layer, other) && layer.ClearanceTo(other) <= 2 * Between(layer, other);

    /// <summary>How far apart two parts may be and face each other.</summary>
    private double Between(Layer layer, Layer other)
    {
        if (!layer.HasFaces || !other.HasFaces)
            return Clearance;
        bool hasShell = layer.Nearest.Face.IsShell || other.Nearest.Face.IsShell;
        return Given ?? UsualBetweenFaces + (hasShell ? ShellSpacing : 0);
    }
}
