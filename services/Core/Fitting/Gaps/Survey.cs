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
    /// <summary>
    /// The points on the joint's surface in space. Null if they are nodes, or were laid on its plane.
    /// </summary>
    public Foot[]? Feet { get; init; }

    /// <summary>The survey of just these points.</summary>
    public Survey Among(int[] points)
    {
        T[] Picked<T>(T[] values) => Array.ConvertAll(points, point => values[point]);
        return new Survey(Names, Picked(Points), Nodes is null ? null : Picked(Nodes), Array.ConvertAll(Gaps, Picked))
        {
            Feet = Feet is null ? null : Picked(Feet),
        };
    }
}
