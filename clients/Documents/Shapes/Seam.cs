using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Fitting.Tiles;
using FixtureMesh.V1;

namespace FixtureMesh.Documents.Shapes;

/// <summary>A ring is cut open on its map. These are the triangles that close the cut again in space.</summary>
internal static class Seam
{
    /// <summary>A node across the cut is at most so many times as far as those of the rim's own triangle.</summary>
    private const double Reach = 2.1;

    /// <summary>On the map, it is at least so many times as far as in space.</summary>
    private const double Detour = 4;

    private const int NodesTried = 32;

    /// <summary>
    /// Each side of the cut gets a triangle to the node across from its start. The two rims run opposite ways, so their
    /// triangles share out each quadrilateral between them.
    /// </summary>
    public static IEnumerable<Side> Of(Joint joint, Region whole)
    {
        Vector3D[] places = [.. joint.Nodes.Select(node => Vector3D.Of(node.PlaceOrOwn()))];
        Side[] rim = [.. whole.Mesh.Rim];
        if (rim.Length == 0)
            return [];
        var tree = new SphereTree(Array.ConvertAll(rim, side => places[side.From]));
        double InSpace(int from, int to) => (places[to] - places[from]).Length;
        int? Across(int node, double reach) => tree.Nearest(places[node], NodesTried)
            .Select(index => rim[index].From)
            .Where(other => InSpace(node, other) <= reach)
            .Where(other => (whole.Points[other] - whole.Points[node]).Length > Detour * InSpace(node, other))
            .OrderBy(other => InSpace(node, other))
            .Cast<int?>().FirstOrDefault();

        return
            from side in rim
            let reach = Reach * side.Triangle.Max(edge => InSpace(edge.From, edge.To))
            let apex = Across(side.From, reach)
            where apex is not null && Across(side.To, reach) is int other && other != apex
            select new Side(side.To, side.From, apex.Value);
    }
}
