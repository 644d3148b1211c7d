using FixtureMesh.Formats.Geometry;

namespace FixtureMesh.Formats.Joints;

/// <summary>Finds where on a joint the places lie that its files give, by two coordinates or by three.</summary>
internal sealed class NodeFinder(JointDraft draft)
{
    private (double X, double Y)[]? _shadows;

    /// <summary>The place on the joint that two numbers in the joint file stand for.</summary>
    public (double X, double Y) Map(double x, double y) => draft.PlaneOrXy.Map(x, y);

    /// <summary>
    /// The surface to lay some points on. Null if there is none, or if one of their coordinates is a mere 0.
    /// </summary>
    public Surface? SurfaceFor(IReadOnlyList<Vector3D> points)
    {
        int dropped = draft.PlaneOrXy.Dropped;
        bool areShadows = points.All(point => point[dropped] == 0)
            && draft.NodePlaces.Exists(node => Math.Abs(node[dropped]) > OffPlanePoints.ThickestStack);
        return areShadows && !IsFolded() ? null : draft.Surface;
    }

    /// <summary>The nodes on the joint's plane, for a file that gives places by two coordinates.</summary>
    public (double X, double Y)[] ShadowsFor(string file)
    {
        if (_shadows is null && IsFolded())
            throw new InputException(
                file, null, "the joint curves too far for two coordinates to tell a place; give x, y and z");
        return _shadows ??= draft.IsInSpace
            ? [.. draft.NodePlaces.Select(draft.PlaneOrXy.Map)]
            : [.. draft.Joint.Nodes.Select(node => (node.X, node.Y))];
    }

    public int NearestNode((double X, double Y) place, string file) => Nearest(ShadowsFor(file), place, -1).Node;

    /// <summary>
    /// The node at a place. A place that is well between nodes is refused, and one that is just off a node is moved to
    /// it.
    /// </summary>
    public int NodeAt((double X, double Y) place, string file, string what, Func<string, InputException> error)
    {
        (double X, double Y)[] shadows = ShadowsFor(file);
        (int node, double distance) = Nearest(shadows, place, -1);
        double spacing = distance == 0 ? 1 : Nearest(shadows, shadows[node], node).Distance;
        return Snap(node, distance, spacing, file, what, error);
    }

    /// <summary>The same for a place in space, which may lie above or below its node.</summary>
    public int NodeAt(Vector3D place, string file, string what, Func<string, InputException> error)
    {
        if (SurfaceFor([place]) is not Surface surface)
            return NodeAt(draft.PlaneOrXy.Map(place), file, what, error);
        (Foot foot, double distance) = surface.NodeUnder(place);
        if (surface.HeightOf(foot) > OffPlanePoints.ThickestStack)
            throw error($"{what} lies {surface.HeightOf(foot):G4} mm off the surface of the nodes; see that it is of "
                + "this joint");
        return Snap(
            foot.Node, distance, surface.NodeUnder(draft.NodePlaces[foot.Node], foot.Node).Sideways, file, what, error);
    }

    private int Snap(
        int node, double distance, double spacing, string file, string what, Func<string, InputException> error)
    {
        string offset = $"{what} is {distance:G3} mm from the nearest node, {draft.Joint.Nodes[node].Id}";
        if (distance > (double.IsFinite(spacing) ? (draft.IsDerived ? 2 : 0.3) * spacing : 1))
            throw error($"{offset}; it must be at a node, so check its coordinates and their units");
        if (distance > 0.01 * spacing)
            draft.Warn(file, $"{offset}, and is moved there");
        return node;
    }

    /// <summary>Whether the surface is seen edge-on, or from both sides, along the normal of its plane.</summary>
    private bool IsFolded()
    {
        Vector3D view = draft.PlaneOrXy.Normal ?? Vector3D.Axis(draft.PlaneOrXy.Dropped);
        return draft.Surface?.Normals is Vector3D[] normals
            && normals.Any(normal => normal.Dot(view.Toward(normals[0])) < 0.1);
    }

    private static (int Node, double Distance) Nearest(
        (double X, double Y)[] nodes, (double X, double Y) place, int except)
    {
        (int Node, double Square) nearest = (0, double.PositiveInfinity);
        for (int node = 0; node < nodes.Length; node++)
        {
            if (node != except && Box.Square(nodes[node], place) < nearest.Square)
                nearest = (node, Box.Square(nodes[node], place));
        }

        return (nearest.Node, Math.Sqrt(nearest.Square));
    }
}
