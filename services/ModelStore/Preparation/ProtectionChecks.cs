using FixtureMesh.Hosting.Calls;
using FixtureMesh.V1;
using FixtureMesh.Wire;

namespace FixtureMesh.ModelStore.Preparation;

/// <summary>The checks of a joint's limits on strain, its fasteners' feet and its shims.</summary>
internal static class ProtectionChecks
{
    private const int LongestNote = 1000;

    public static void CheckPartsAndHoles(Joint joint)
    {
        foreach ((int index, Part part) in joint.Parts.Index())
        {
            string field = $"joint.parts[{index}]";
            if (part.MaxStrain != 0)
                WireProtection.RequireStrainLimit(part.MaxStrain, field + ".max_strain");
            Refusal.Unless(!part.Rigid || part is { Inside: null, MaxStrain: 0 }, field, "is rigid, and has no strain");
            int notes = part.NoInside.Length + (part.Inside?.UnreadElements.Sum(type => type.Length) ?? 0);
            Refusal.Unless(notes <= LongestNote, field, $"its notes may have up to {LongestNote:N0} characters");
        }

        foreach ((int index, Hole hole) in joint.Holes.Index())
        {
            Refusal.Unless(
                hole.FootDiameter >= 0 && hole.FootDiameter <= Limits.FootDiameter,
                $"joint.holes[{index}].foot_diameter",
                $"must be from 0 to {Limits.FootDiameter} mm");
        }
    }

    public static void CheckMadeShims(Joint joint, JointStack stack, string field)
    {
        Refusal.Unless(
            joint.MadeShims.Count == 0 || joint.MeasuredWith.Count == 0,
            field,
            "shims go into a gap that was measured with no fastener in place");
        Refusal.Unless(
            joint.MadeShims.DistinctBy(shim => (shim.Sample, shim.InterfaceIndex)).Count() == joint.MadeShims.Count,
            field,
            "must list each sample and interface only once");
        foreach ((int index, MadeShim shim) in joint.MadeShims.Index())
        {
            string own = $"{field}[{index}]";
            Refusal.Unless((uint)shim.Sample < joint.Samples.Count, own + ".sample", "must be the index of a sample");
            int[] nodes = stack.Interfaces.ElementAtOrDefault(shim.InterfaceIndex)?.Nodes
                ?? throw Refusal.Invalid(own + ".interface_index", "must be the index of an interface");
            Refusal.Unless(
                shim.Nodes.Intersect(nodes).Count() == shim.Nodes.Count,
                own + ".nodes",
                "must be distinct indexes of nodes at which its two parts touch");
            bool areThicknesses =
                shim.Thicknesses.All(thickness => thickness >= 0 && thickness <= Limits.ShimThickness);
            Refusal.Unless(
                areThicknesses && shim.Thicknesses.Count == shim.Nodes.Count,
                own + ".thicknesses",
                $"must hold one for each node, from 0 to {Limits.ShimThickness} mm");
        }
    }
}
