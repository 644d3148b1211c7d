using FixtureMesh.V1;

namespace FixtureMesh.Fitting.Geometry;

/// <summary>The share of an interface's area that each of its nodes stands for.</summary>
internal static class NodeAreas
{
    /// <summary>In mm², in the order of the interface's nodes.</summary>
    public static double[] Of(Zone zone, Interface face)
    {
        double spacing = PointTree.SpacingOf(zone.Joint.Nodes.Select(node => (node.X, node.Y)));
        int[] nodes = face.Nodes;
        double[] areas = nodes.Length > 2 ? [.. SurfaceOf(zone, nodes).Areas()] : new double[nodes.Length];

        // A single row of nodes spans no area, so each of them stands for a square.
        return Array.ConvertAll(areas, area => area > 1e-6 * spacing * spacing ? area : spacing * spacing);
    }

    private static Surface SurfaceOf(Zone zone, int[] nodes)
    {
        if (zone.Surface is { } curved)
            return curved.Among(nodes);
        Vector3D OnMap(int node) => new(zone.Joint.Nodes[node].X, zone.Joint.Nodes[node].Y, 0);
        var points = new Neighbours(Array.ConvertAll(nodes, OnMap));
        return new Surface(points, Array.ConvertAll(nodes, _ => Vector3D.Axis(2)));
    }
}
