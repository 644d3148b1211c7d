using FixtureMesh.Fitting.Gaps;

namespace FixtureMesh.Formats.Meshes;

/// <summary>How far apart things may lie along the normal, in mm, and still be of one stack.</summary>
/// <param name="Given">The joint's own "reach".</param>
internal readonly record struct Reach(double? Given)
{
    /// <summary>Between a node and its stack, or between two shells, which lie inside their parts.</summary>
    public double Clearance => Given ?? 20;

    /// <summary>How far along a normal the parts are looked for.</summary>
    public double Depth => OffPlanePoints.ThickestStack + 2 * Clearance;

    public bool Spans(Layer layer, Layer other) => layer.ClearanceTo(other) <= Between(layer, other);

    public bool JustMisses(Layer layer, Layer other) =>
        !Spans(layer, other) && layer.ClearanceTo(other) <= 2 * Between(layer, other);

    /// <summary>How far apart two parts may be and face each other. Solids are meshed touching, or nearly so.</summary>
    private double Between(Layer layer, Layer other) =>
        layer.Nearest.Face.IsShell || other.Nearest.Face.IsShell ? Clearance : Given ?? 3;
}
