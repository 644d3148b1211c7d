using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Matrices;

namespace FixtureMesh.Formats.Joints;

/// <summary>Picks the rows by which the model store holds a floating part while it condenses it.</summary>
internal static class TemporarySupportRows
{
    /// <summary>The displacements of three FE nodes that lie far apart, or of more if the zone is one row.</summary>
    public static IEnumerable<int> Of((Vector3D Place, int FeNode)[] zone, Freedom[] freedoms, NodeMotions motions)
    {
        var first = zone.MaxBy(node => (node.Place - zone[0].Place).Length);
        var second = zone.MaxBy(node => (node.Place - first.Place).Length);
        Vector3D line = second.Place - first.Place;
        double Aside((Vector3D Place, int) node) => (node.Place - first.Place).Cross(line).Length;
        var third = zone.MaxBy(Aside);
        int[] others = Aside(third) > 1e-4 * line.Dot(line)
            ? [third.FeNode]
            : [freedoms[0].Node, freedoms[freedoms.Length / 2].Node, freedoms[^1].Node];
        return
            from node in others.Prepend(second.FeNode).Prepend(first.FeNode).Distinct()
            from component in Enumerable.Range(1, 3)
            from row in motions.RowsOf(new Freedom(node, component)).Take(1)
            select row;
    }
}
