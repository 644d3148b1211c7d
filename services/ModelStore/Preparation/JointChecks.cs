using FixtureMesh.Hosting.Calls;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;
using FixtureMesh.Wire;

namespace FixtureMesh.ModelStore.Preparation;

/// <summary>The checks of a joint that need none of its matrices in memory.</summary>
internal static class JointChecks
{
    /// <summary>Beyond any structure, and small enough that no sum or power in the solver overflows.</summary>
    private const double LargestValue = 1e15;

    public static void Check(Joint joint, ModelFolder folder)
    {
        CheckWithoutGaps(joint);
        CheckGaps(joint, folder);
    }

    public static void CheckWithoutGaps(Joint joint)
    {
        Refusal.Unless(joint.Nodes.Count > 0, "joint.nodes", "the joint has no nodes");
        Refusal.Unless(joint.Holes.Count > 0, "joint.holes", "the joint has no holes");
        Refusal.Unless(joint.Parts.Count >= 2, "joint.parts", "a joint needs at least two parts");
        RequireWithinLimits(joint, points: 0);
        Refusal.Unless(joint.HasSoundCovers(), "joint.parts", "covers must hold ascending indexes of nodes");
        Refusal.Unless(
            joint.Interfaces.Count <= Limits.Interfaces, "joint.interfaces", "must list each pair only once");
        var stack = new JointStack(joint);
        RequireWithinLimits(joint, stack.ContactPoints);
        Refusal.Unless(joint.FastenerForce is > 0 and < LargestValue, "joint.fastener_force", "must be a force above 0");
        CheckNames([joint.Name], _ => "joint.name", areIds: false);
        CheckNames(joint.Parts.Select(part => part.Name), i => $"joint.parts[{i}].name", areIds: false);
        CheckNames(joint.Nodes.Select(node => node.Id), i => $"joint.nodes[{i}].id", areIds: true);
        CheckNames(joint.Holes.Select(hole => hole.Id), i => $"joint.holes[{i}].id", areIds: true);
        foreach ((int i, Node node) in joint.Nodes.Index())
        {
            if (!IsSane(node.X) || !IsSane(node.Y))
                throw Refusal.Invalid($"joint.nodes[{i}]", $"node {node.Id} is at ({node.X}, {node.Y})");
            if (!IsSane(node.Place) || !IsSane(node.Normal) || node.Place is null != joint.Nodes[0].Place is null)
                throw Refusal.Invalid($"joint.nodes[{i}]", "places must be finite, and given for all nodes or none");
        }

        Refusal.Unless(
            joint.ToleranceZone.All(node => (uint)node < joint.Nodes.Count) && joint.ToleranceZone.Distinct().Count() == joint.ToleranceZone.Count,
            "joint.tolerance_zone", "must hold distinct indexes of nodes");
        foreach ((int i, Part part) in joint.Parts.Index())
            Refusal.Unless(part.Loads.All(load => (uint)load.Node < joint.Nodes.Count && IsSane(load.Force)), $"joint.parts[{i}].loads", "must be finite forces at indexes of nodes");
        CheckHoles(joint);
        CheckTooling(joint, stack);
        StackChecks.Check(joint, stack);
        ProtectionChecks.CheckPartsAndHoles(joint);
        joint.ToSteps(joint.MeasuredWith, "joint.measured_with");
        foreach (InterfaceNodes reached in joint.InspectionZone?.Interfaces ?? [])
        {
            int[]? own = stack.Interfaces.ElementAtOrDefault(reached.InterfaceIndex)?.Nodes;
            bool areItsNodes = own is not null && !reached.Nodes.Except(own).Any();
            Refusal.Unless(areItsNodes, "joint.inspection_zone", "must hold interfaces, and nodes of those");
        }
    }

    public static void CheckGaps(Joint joint, ModelFolder folder)
    {
        var stack = new JointStack(joint);
        Refusal.Unless(joint.Samples.Count > 0, "joint.samples", "the joint has no gap samples");
        RequireWithinLimits(joint, stack.ContactPoints);
        CheckNames(joint.Samples, i => $"joint.samples[{i}]", areIds: false);
        CheckGapArrays(joint, stack, folder);
        MeasurementChecks.Check(joint, folder);
        ProtectionChecks.CheckMadeShims(joint, stack, "joint.made_shims");
    }

    /// <summary>Checks that an array is stored and holds as many values as <paramref name="shape"/> calls for.</summary>
    public static void CheckArray(ModelFolder folder, string id, long values, string shape, string field)
    {
        long bytes = SizeOfArray(folder, id, field);
        Refusal.Unless(bytes == values * sizeof(double), field, $"the array holds {bytes / sizeof(double)} values, but {shape} need {values}");
    }

    public static long SizeOfArray(ModelFolder folder, string id, string field) =>
        folder.Arrays.SizeOf(Refusal.Hash(id, field)) ?? throw Refusal.NotFound(field, $"array {id} has not been uploaded");

    private static bool IsSane(double value) => Math.Abs(value) < LargestValue;

    private static bool IsSane(Vector? given) =>
        given is null || (IsSane(given.X) && IsSane(given.Y) && IsSane(given.Z));

    private static void RequireWithinLimits(Joint joint, int points)
    {
        (int nodes, int holes, int parts) = (joint.Nodes.Count, joint.Holes.Count, joint.Parts.Count);
        if (Limits.Excess(nodes, holes, parts, joint.Samples.Count, points) is string excess)
            throw Refusal.Invalid("joint", excess);
    }

    private static void CheckNames(IEnumerable<string> names, Func<int, string> field, bool areIds)
    {
        HashSet<string> seen = [];
        foreach ((int i, string name) in names.Index())
        {
            if (name.Length > Limits.NameLength)
                throw Refusal.Invalid(field(i), $"is longer than {Limits.NameLength} characters");
            if (areIds && (name.Length == 0 || !seen.Add(name)))
                throw Refusal.Invalid(field(i), name.Length == 0 ? "is empty" : $"'{name}' is used twice");
        }
    }

    private static void CheckHoles(Joint joint)
    {
        Dictionary<int, string> holeAt = [];
        foreach ((int i, Hole hole) in joint.Holes.Index())
        {
            if ((uint)hole.Node >= joint.Nodes.Count)
                throw Refusal.Invalid($"joint.holes[{i}].node", $"{hole.Node} is not the index of a node");
            if (hole.Force is not (>= 0 and < LargestValue))
                throw Refusal.Invalid($"joint.holes[{i}].force", $"hole {hole.Id} has the force {hole.Force}");
            if (!holeAt.TryAdd(hole.Node, hole.Id))
                throw Refusal.Invalid($"joint.holes[{i}].node", $"holes {holeAt[hole.Node]} and {hole.Id} are both at node {joint.Nodes[hole.Node].Id}");
        }
    }

    private static void CheckTooling(Joint joint, JointStack stack)
    {
        const string Range = "must be 0, or a stiffness from 0.001 to 1e8 N/mm";
        static bool IsStiffness(double value) => value is 0 or (>= 1e-3 and <= 1e8);
        Refusal.Unless(IsStiffness(joint.FastenerStiffness), "joint.fastener_stiffness", Range);
        joint.Uncertainty?.ToUncertainty("joint.uncertainty");
        Refusal.Unless(
            !joint.HasConfidence || joint.Uncertainty is not null, "joint.confidence", "needs an uncertainty");
        if (joint.HasConfidence)
            WireUncertainty.RequireConfidence(joint.Confidence, "joint.confidence");
        bool isElastic = joint.IsElastic();
        foreach ((int i, Hole hole) in joint.Holes.Index())
        {
            if (hole.Thrust is not (>= 0 and < LargestValue))
                throw Refusal.Invalid($"joint.holes[{i}].thrust", $"hole {hole.Id} has the thrust {hole.Thrust}");
            if (hole.Diameter is not (>= 0 and < LargestValue))
                throw Refusal.Invalid($"joint.holes[{i}].diameter", $"hole {hole.Id} has the diameter {hole.Diameter}");
            if (!IsSane(hole.Place))
                throw Refusal.Invalid($"joint.holes[{i}].place", $"that of hole {hole.Id} is out of range");
            if (hole.PartNumber.Length > Limits.NameLength || hole.PartNumber.Any(char.IsControl))
                throw Refusal.Invalid(
                    $"joint.holes[{i}].part_number", $"must be up to {Limits.NameLength} characters on a line");
            if (!IsStiffness(hole.Stiffness))
                throw Refusal.Invalid($"joint.holes[{i}].stiffness", $"that of hole {hole.Id} {Range}");
            if (isElastic && joint.StiffnessOf(hole) == 0)
            {
                throw Refusal.Invalid(
                    $"joint.holes[{i}].stiffness", $"hole {hole.Id} has no stiffness, though others have");
            }
        }

        // Each spring is one more row of the solver's matrix.
        if (isElastic)
            RequireWithinLimits(joint, stack.ContactPoints + joint.Holes.Count);
    }

    private static void CheckGapArrays(Joint joint, JointStack stack, ModelFolder folder)
    {
        int samples = joint.Samples.Count;
        Refusal.Unless(
            joint.GapArrayIds.Count == stack.Interfaces.Length,
            "joint.gap_array_ids",
            $"{joint.Parts.Count} parts need {stack.Interfaces.Length} tables of gaps, one per interface, "
            + $"but {joint.GapArrayIds.Count} were given");
        foreach ((int face, string id) in joint.GapArrayIds.Index())
        {
            (string field, int[] nodes) = ($"joint.gap_array_ids[{face}]", stack.Interfaces[face].Nodes);
            CheckArray(folder, id, (long)nodes.Length * samples, $"{samples} samples of {nodes.Length} nodes", field);
            foreach ((int sample, double[] gaps) in folder.ReadRows(id, nodes.Length).Index())
            {
                if (Array.FindIndex(gaps, gap => !IsSane(gap)) is not (int at and >= 0))
                    continue;
                string node = joint.Nodes[nodes[at]].Id;
                throw Refusal.Invalid(field, $"the gap of node {node} in sample {joint.Samples[sample]} is {gaps[at]}");
            }
        }
    }
}
