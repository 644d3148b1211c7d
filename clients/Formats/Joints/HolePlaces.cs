using FixtureMesh.Fitting.Geometry;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>
/// Makes a hole from its coordinates. It is solved at the nearest node, but it keeps its own place for the drill.
/// </summary>
internal sealed class HolePlaces(JointDraft draft, string file, string what, Func<string, InputException> error)
{
    /// <summary>In mm. A smaller offset is the rounding of a table.</summary>
    private const double LeastOffset = 0.01;

    private Zone Zone => draft.Zone;

    public Hole At((double X, double Y) place)
    {
        int node = draft.Finder.NodeAt(place, file, what, error);
        (double x, double y) = Zone.Shadows(error)[node];
        Vector3D offset = Zone.PlaneOrXy.Along(place.X - x, place.Y - y);
        Vector3D own = Zone.IsInSpace ? Zone.Places[node] + offset : new Vector3D(place.X, place.Y, 0);
        return HoleAt(node, own, offset);
    }

    /// <summary>A place above or below the nodes is brought to their level.</summary>
    public Hole At(Vector3D place)
    {
        if (Zone.SurfaceFor([place]) is not Surface surface)
            return At(Zone.PlaneOrXy.Map(place));
        int node = draft.Finder.NodeAt(place, file, what, error);
        Vector3D offset = (place - Zone.Places[node]).Across(surface.Normals[node]);
        return HoleAt(node, Zone.Places[node] + offset, offset);
    }

    private static Hole HoleAt(int node, Vector3D own, Vector3D offset) =>
        new() { Node = node, Place = offset.Length > LeastOffset ? own.ToWire() : null };
}
