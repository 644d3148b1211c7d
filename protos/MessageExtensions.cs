namespace FixtureMesh.V1;

/// <summary>Look-ups that the messages leave to their reader.</summary>
public static class MessageExtensions
{
    /// <summary>The ids of holes that a run's events give by index. An index that the joint lacks is "?".</summary>
    public static IEnumerable<string> HoleIdsOf(this RunStarted started, IEnumerable<int>? holes) =>
        (holes ?? []).Select(hole => started.HoleIds.ElementAtOrDefault(hole) ?? "?");

    /// <summary>The distinct arrays that a stored joint names, and how many values each holds.</summary>
    public static IEnumerable<(string Id, long Values)> StoredArrays(this Joint joint)
    {
        long nodes = joint.Nodes.Count;
        return joint.Parts.Where(part => part.HasComplianceArrayId).Select(part => (part.ComplianceArrayId, nodes * nodes))
            .Concat(joint.GapArrayIds.Select(id => (id, nodes * joint.Samples.Count))).Distinct();
    }
}
