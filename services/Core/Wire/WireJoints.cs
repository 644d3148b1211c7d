using FixtureMesh.Mechanics.Fastening;
using FixtureMesh.Mechanics.Hierarchy;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.LooseParts;
using static FixtureMesh.V1.JointLookups;
using static FixtureMesh.V1.NewerFeatures;

namespace FixtureMesh.Wire;

/// <summary>Converts a stored joint to the mechanics' own types, which know nothing of protobuf.</summary>
public static class WireJoints
{
    public static JointShape ToShape(this V1.Joint joint)
    {
        Tooling[] tooling = [.. joint.ToolingOfHoles()];
        var stack = new V1.JointStack(joint);
        IEnumerable<LoosePart> loose = joint.Parts.Index()
            .Where(part => part.Item.IsFloating())
            .Select(part => LoosePart.Covering(
                part.Index, stack.NodesOf(part.Index), joint.Nodes.Count, RigidMotionsOf(joint.NodesOf(part.Item))));
        return new JointShape(
            [.. joint.Nodes.Select(ToPlace)],
            stack.PartsAt,
            joint.Holes.Select(hole => (hole.Node, joint.ForceOf(hole))),
            joint.Samples.Count,
            joint.ToleranceZone.Count > 0 ? joint.ToleranceZone : null,
            joint.Nodes[0].Place is null ? null : [.. joint.Nodes.Select(node => new Place(node.X, node.Y))],
            hole => tooling[hole],
            loose,
            hole => FootOf(joint.Holes[hole], joint, stack));
    }

    /// <summary>How a joint's hierarchical compliances are cut.</summary>
    public static Partition ToPartition(this V1.Joint joint) =>
        Partition.Along([.. joint.Nodes.Select(node => new Place(node.X, node.Y))]);

    /// <summary>Nodes with no normals lie in the plane of their map.</summary>
    public static double[][] RigidMotionsOf(IReadOnlyList<V1.Node> nodes, bool withSlides = false)
    {
        static Place Unit(V1.Vector vector) => new Place(vector.X, vector.Y, vector.Z).Unit;
        return nodes.All(node => node.Normal is not null && node.Place is not null && Unit(node.Normal).Length > 0)
            ? RigidMotions.Of([.. nodes.Select(ToPlace)], [.. nodes.Select(node => Unit(node.Normal))], withSlides)
            : RigidMotions.Of(
                [.. nodes.Select(node => new Place(node.X, node.Y))], [.. nodes.Select(_ => new Place(0, 0, 1))]);
    }

    public static Place ToPlace(this V1.Node node) =>
        node.Place is { } place ? new Place(place.X, place.Y, place.Z) : new Place(node.X, node.Y);

    public static FastenerKind ToFastenerKind(this V1.Joint joint) => FastenerKind.Of(joint.ToolingOfHoles());

    /// <summary>Null for a point force. Nodes in space that have no normals are taken on their flat map.</summary>
    private static (int Node, double Share)[]? FootOf(V1.Hole hole, V1.Joint joint, V1.JointStack stack)
    {
        if (hole.FootDiameter == 0)
            return null;
        V1.Vector? given = joint.Nodes[hole.Node].Normal;
        Place normal = given is null ? default : new Place(given.X, given.Y, given.Z);
        Place PlaceOf(V1.Node node) => normal.Length > 0 ? node.ToPlace() : new Place(node.X, node.Y);
        Place centre = PlaceOf(joint.Nodes[hole.Node]);
        var clamped =
            from node in joint.Nodes.Index()
            where (PlaceOf(node.Item) - centre).Length <= hole.FootDiameter
            where stack.PartsAt(node.Index).SequenceEqual(stack.PartsAt(hole.Node))
            select (node.Index, PlaceOf(node.Item));
        return FootSpread.Of(centre, normal.Length > 0 ? normal : new(0, 0, 1), hole.FootDiameter, [.. clamped]);
    }

    private static IEnumerable<Tooling> ToolingOfHoles(this V1.Joint joint) =>
        joint.Holes.Select(hole => new Tooling(joint.StiffnessOf(hole), hole.HasThrust ? hole.Thrust : null));
}
