using Grpc.Core;

namespace FixtureMesh.V1;

/// <summary>Look-ups that the messages leave to their reader.</summary>
internal static class MessageExtensions
{
    /// <summary>
    /// Whether a call that failed may succeed if it is repeated. A connection that breaks in mid-call shows as INTERNAL
    /// or CANCELLED, with the transport's own exception inside.
    /// </summary>
    public static bool MayPass(this RpcException failure) =>
        failure.StatusCode is StatusCode.Unavailable or StatusCode.ResourceExhausted or StatusCode.DeadlineExceeded or StatusCode.Cancelled
        || failure.Status.DebugException is HttpRequestException or IOException;

    /// <summary>
    /// The solver alone says which gaps exceed the tolerance. Comparing max_gap would be a second rule.
    /// </summary>
    public static bool MeetsTolerance(this Measures? measures) => measures?.AssemblyFailureRate == 0;

    /// <summary>The ids of holes that a run's events give by index. An index that the joint lacks is "?".</summary>
    public static IEnumerable<string> HoleIdsOf(this RunStarted started, IEnumerable<int>? holes) =>
        (holes ?? []).Select(hole => started.HoleIds.ElementAtOrDefault(hole) ?? "?");

    /// <summary>Each node's largest gap over all interfaces.</summary>
    public static double[] WorstGaps(this MapLayoutResponse maps) =>
        [.. maps.Interfaces[0].Gaps.Select((_, node) => maps.Interfaces.Max(map => map.Gaps[node]))];

    /// <summary>The distinct arrays that a stored joint names, and how many values each holds.</summary>
    public static IEnumerable<(string Id, long Values)> StoredArrays(this Joint joint)
    {
        long nodes = joint.Nodes.Count;
        return joint.Parts.Where(part => part.HasComplianceArrayId).Select(part => (part.ComplianceArrayId, nodes * nodes))
            .Concat(joint.GapArrayIds.Select(id => (id, nodes * joint.Samples.Count))).Distinct();
    }
}
