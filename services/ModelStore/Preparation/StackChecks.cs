using FixtureMesh.Hosting.Calls;
using FixtureMesh.V1;

namespace FixtureMesh.ModelStore.Preparation;

/// <summary>Checks that a joint's interfaces, holes, loads and tolerance zone lie where its parts do.</summary>
internal static class StackChecks
{
    public static void Check(Joint joint, JointStack stack)
    {
        const string Field = "joint.interfaces";
        foreach ((int index, Interface face) in stack.Interfaces.Index())
            Refusal.Unless(
                face.Nodes.Length > 0, Field, $"parts {face.Upper} and {face.Lower}, at {index}, touch nowhere");
        foreach (Interface face in stack.Touching)
        {
            int listed = stack.Interfaces.Count(other => (other.Upper, other.Lower) == (face.Upper, face.Lower));
            Refusal.Unless(listed == 1, Field, $"{joint.NameOf(face)} touch, and must be listed once");
        }

        bool Touch(int node) => stack.PartsAt(node).Count > 1;
        foreach ((int index, Hole hole) in joint.Holes.Index().Where(hole => !Touch(hole.Item.Node)))
            throw Refusal.Invalid($"joint.holes[{index}].node", $"hole {hole.Id} passes through fewer than two parts");
        Refusal.Unless(
            joint.ToleranceZone.Count == 0 || joint.ToleranceZone.Any(Touch),
            "joint.tolerance_zone",
            "no parts touch in the tolerance zone");
        foreach ((int index, Part part) in joint.Parts.Index())
        {
            if (part.Loads.FirstOrDefault(load => !stack.PartsAt(load.Node).Contains(index)) is not Load stray)
                continue;
            throw Refusal.Invalid(
                $"joint.parts[{index}].loads", $"{part.Name} does not cover node {joint.Nodes[stray.Node].Id}");
        }
    }
}
