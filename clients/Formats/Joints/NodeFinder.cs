using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Formats.Joints;

/// <summary>Finds where on a joint the places lie that its files give, by two coordinates or by three.</summary>
internal sealed class NodeFinder(JointDraft draft)
{
    private ((double X, double Y)[]? Nodes, PointTree? Tree) _indexed;

    /// <summary>The place on the joint that two numbers in the joint file stand for.</summary>
    public (double X, double Y) Map(double x, double y) => draft.Zone.PlaneOrXy.Map(x, y);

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
        if (draft.Zone.SurfaceFor([place]) is not Surface surface)
            return NodeAt(draft.Zone.PlaneOrXy.Map(place), file, what, error);
        (Foot foot, double distance) = surface.NodeUnder(place);
        if (surface.HeightOf(foot) > OffPlanePoints.ThickestStack)
            throw error($"{what} lies {surface.HeightOf(foot):G4} mm off the surface of the nodes; see that it is of "
                + "this joint");
        return Snap(
            foot.Node, distance, surface.NodeUnder(draft.Zone.Places[foot.Node], foot.Node)
                .Sideways, file, what, error);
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

    private (double X, double Y)[] ShadowsFor(string file) =>
        draft.Zone.Shadows(cause => new InputException(file, null, cause));

    private (int Node, double Distance) Nearest((double X, double Y)[] nodes, (double X, double Y) place, int except)
    {
        if (_indexed.Nodes != nodes)
            _indexed = (nodes, new PointTree(nodes));
        return _indexed.Tree!.FirstNearest(place, except);
    }
}
