namespace FixtureMesh.Formats.Meshes;

/// <summary>How far apart things may lie along the normal, in mm, and still be of one stack.</summary>
/// <param name="Given">The joint's own "reach".</param>
internal readonly record struct Reach(double? Given)
{
    /// <summary>Between a node and its stack, or between two shells, which lie inside their parts.</summary>
    public double Clearance => Given ?? 20;

    /// <summary>How far along a normal the parts are looked for.</summary>
    public double Depth => Joints.OffPlanePoints.ThickestStack + 2 * Clearance;

    /// <summary>Whether two parts face each other. Solids are meshed touching, or nearly so.</summary>
    public bool Spans(Layer layer, Layer other)
    {
        bool areSolid = !layer.Nearest.Face.IsShell && !other.Nearest.Face.IsShell;
        return layer.ClearanceTo(other) <= (areSolid ? Given ?? 3 : Clearance);
    }
}
