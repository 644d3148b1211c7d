using FixtureMesh.Fitting.Gaps;
using FixtureMesh.V1;

namespace FixtureMesh.Fitting.Geometry;

/// <summary>What is known of where a joint's nodes lie: on a plane, or on a surface in space.</summary>
internal sealed class Zone(Joint joint)
{
    private (double X, double Y)[]? _shadows;
    private Neighbours? _neighbours;

    public Joint Joint => joint;

    /// <summary>The nodes as they were given, in mm.</summary>
    public List<Vector3D> Places { get; } = [];

    /// <summary>Ask only once <see cref="Places"/> is whole.</summary>
    public Neighbours Neighbours => _neighbours ??= new Neighbours(Places);

    /// <summary>Null if the nodes came with two coordinates, and so do not say where in space they lie.</summary>
    public JointPlane? Plane { get; set; }

    public JointPlane PlaneOrXy => Plane ?? JointPlane.Xy;

    /// <summary>Whether distances are measured between the places, and not on a named plane.</summary>
    public bool IsInSpace { get; set; }

    /// <summary>Whether it is a stored joint's, which keeps no plane unless it keeps its places.</summary>
    public bool HasLostItsPlane { get; private set; }

    /// <summary>By node, of unit length. Null if none were given, and none had to be worked out.</summary>
    public Vector3D[]? Normals { get; set; }

    /// <summary>
    /// The normal of a flat zone in space. A single row of nodes, even a ring, does not show its own.
    /// </summary>
    public Vector3D? FlatNormal => Plane?.FittedNormal is { } normal && Neighbours.SpanSurface(0) ? normal : null;

    /// <summary>Null unless the zone is in space and has normals.</summary>
    public Surface? Surface { get; private set; }

    /// <summary>Takes all that a stored joint keeps.</summary>
    /// <param name="nodePlane">As in GapTable. Null if it is not known.</param>
    public Zone Restore(string? nodePlane = null)
    {
        if (joint.Nodes[0].Place is null)
        {
            (Plane, HasLostItsPlane) =
                (nodePlane is null or "" ? null : JointPlane.Named(nodePlane), nodePlane is null);
            Places.AddRange(joint.Nodes.Select(node =>
                Vector3D.Axis(PlaneOrXy.First) * node.X + Vector3D.Axis(PlaneOrXy.Second) * node.Y));
            return this;
        }

        Places.AddRange(joint.Nodes.Select(node => Vector3D.Of(node.Place)));
        (Plane, IsInSpace) = (JointPlane.Through(Places), true);
        if (joint.Nodes.All(node => Vector3D.Of(node.Normal).Length > 0))
            Normals = [.. joint.Nodes.Select(node => UnitOf(Vector3D.Of(node.Normal)))];
        MakeSurface();
        return this;
    }

    /// <summary>A flat zone with no normals is left to its plane.</summary>
    public void MakeSurface()
    {
        if (Normals is null && PlaneOrXy.IsCurved)
            Normals = Geometry.Normals.Of(Neighbours);
        if (Normals is not null)
            Surface = new Surface(Neighbours, Normals);
    }

    /// <summary>
    /// The surface to lay some points on. Null if there is none, or if one of their coordinates is a mere 0.
    /// </summary>
    public Surface? SurfaceFor(IReadOnlyList<Vector3D> points)
    {
        int dropped = PlaneOrXy.Dropped;
        bool areShadows = points.All(point => point[dropped] == 0)
            && Places.Exists(node => Math.Abs(node[dropped]) > OffPlanePoints.ThickestStack);
        return areShadows && !IsFolded() ? null : Surface;
    }

    /// <summary>The nodes on the joint's plane, for places that are given by two coordinates.</summary>
    public (double X, double Y)[] Shadows(Func<string, Exception> error)
    {
        if (_shadows is null && IsFolded())
            throw error("the joint curves too far for two coordinates to tell a place; give x, y and z");
        return _shadows ??= IsInSpace
            ? [.. Places.Select(PlaneOrXy.Map)]
            : [.. joint.Nodes.Select(node => (node.X, node.Y))];
    }

    /// <summary>To scale a unit vector again would change its last bits, and with them a model's id.</summary>
    private static Vector3D UnitOf(Vector3D normal) => Math.Abs(normal.Length - 1) < 1e-12 ? normal : normal.Unit;

    /// <summary>Whether the surface is seen edge-on, or from both sides, along the normal of its plane.</summary>
    private bool IsFolded()
    {
        Vector3D view = PlaneOrXy.Normal ?? Vector3D.Axis(PlaneOrXy.Dropped);
        return Surface?.Normals is Vector3D[] normals
            && normals.Any(normal => normal.Dot(view.Toward(normals[0])) < 0.1);
    }
}
