using FixtureMesh.Fitting.Gaps;

namespace FixtureMesh.Formats.Meshes;

/// <summary>How far apart things may lie along the normal, in mm, and still be of one stack.</summary>
/// <param name="Given">The joint's own "reach".</param>
internal readonly record struct Reach(double? Given)
{
    /// <summary>Parts are meshed touching, or nearly so.</summary>
    public const double UsualBetweenFaces = 3;

    /// <summary>A face that stands off at over 25°, as a hat section's web does, touches only at its foot.</summary>
    private const double LeastCosine = 0.9;

    /// <summary>
    /// Between a node and its stack, or beside a shell of unknown thickness, which lies inside its part.
    /// </summary>
    public double Clearance => Given ?? 20;

    /// <summary>How far apart the nodes of shells are at the holes, where the parts surely touch.</summary>
    public double ShellSpacing { get; init; }

    public double WidestShellSpacing => Math.Max(Clearance - UsualBetweenFaces, 0);

    /// <summary>How far along a normal the parts are looked for.</summary>
    public double Depth => OffPlanePoints.ThickestStack + 2 * Clearance;

    /// <summary>
    /// A deck often leaves out a shell's offset. So shells also touch where their nodes are as near as at the holes.
    /// </summary>
    public bool Spans(Layer layer, Layer other)
    {
        double clearance = layer.ClearanceTo(other);
        if (clearance > UsualBetweenFaces && Math.Abs(layer.Nearest.Normal.Dot(other.Nearest.Normal)) < LeastCosine)
            return false;
        bool isAsAtHoles = Given is null && (layer.IsShell || other.IsShell)
            && layer.Meshed.ClearanceTo(other.Meshed) <= ShellSpacing + UsualBetweenFaces;
        return isAsAtHoles || clearance <= Between(layer, other);
    }

    public bool JustMisses(Layer layer, Layer other) => layer.ClearanceTo(other) > Between(layer, other)
        && !Spans(layer, other) && layer.ClearanceTo(other) <= 2 * Between(layer, other);

    /// <summary>How far apart two parts may be and face each other.</summary>
    private double Between(Layer layer, Layer other) =>
        layer.HasFaces && other.HasFaces ? Given ?? UsualBetweenFaces : Clearance;
}
