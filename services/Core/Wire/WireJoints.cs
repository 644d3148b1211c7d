using FixtureMesh.Mechanics.Fastening;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.LooseParts;
using static FixtureMesh.V1.JointLookups;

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
            loose);
    }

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

    private static IEnumerable<Tooling> ToolingOfHoles(this V1.Joint joint) =>
        joint.Holes.Select(hole => new Tooling(joint.StiffnessOf(hole), hole.HasThrust ? hole.Thrust : null));
}
