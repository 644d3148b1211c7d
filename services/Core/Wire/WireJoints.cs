using FixtureMesh.Mechanics.Fastening;
using FixtureMesh.Mechanics.Joints;
using static FixtureMesh.V1.JointLookups;

namespace FixtureMesh.Wire;

/// <summary>Converts a stored joint to the mechanics' own types, which know nothing of protobuf.</summary>
public static class WireJoints
{
    public static JointShape ToShape(this V1.Joint joint)
    {
        Tooling[] tooling = [.. joint.ToolingOfHoles()];
        return new JointShape(
            [.. joint.Nodes.Select(ToPlace)],
            new V1.JointStack(joint).PartsAt,
            joint.Holes.Select(hole => (hole.Node, joint.ForceOf(hole))),
            joint.Samples.Count,
            joint.ToleranceZone.Count > 0 ? joint.ToleranceZone : null,
            joint.Nodes[0].Place is null ? null : [.. joint.Nodes.Select(node => new Place(node.X, node.Y))],
            hole => tooling[hole]);
    }

    public static Place ToPlace(this V1.Node node) =>
        node.Place is { } place ? new Place(place.X, place.Y, place.Z) : new Place(node.X, node.Y);

    public static FastenerKind ToFastenerKind(this V1.Joint joint) => FastenerKind.Of(joint.ToolingOfHoles());

    private static IEnumerable<Tooling> ToolingOfHoles(this V1.Joint joint) =>
        joint.Holes.Select(hole => new Tooling(joint.StiffnessOf(hole), hole.HasThrust ? hole.Thrust : null));
}
