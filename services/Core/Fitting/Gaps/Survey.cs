using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Fitting.Gaps;

/// <summary>
/// Gaps that were measured at the same points: an aircraft's, or those of several that stand side by side.
/// </summary>
/// <param name="Names">One per sample.</param>
/// <param name="Nodes">Each point's node among those of the interface, or null if the points lie anywhere.</param>
/// <param name="Gaps">By sample, then point, in mm. NaN where the point was missed.</param>
internal sealed record Survey(string[] Names, (double X, double Y)[] Points, int[]? Nodes, double[][] Gaps)
{
    /// <summary>The points on the joint's surface in space. Null if they were laid on its plane.</summary>
    public Foot[]? Feet { get; init; }
}
