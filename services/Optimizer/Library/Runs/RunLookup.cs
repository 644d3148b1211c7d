using FixtureMesh.History.Runs;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Runs;

internal static class RunLookup
{
    /// <summary>A mistyped id is compared with so many of the newest.</summary>
    private const int RecentRuns = 1000;

    /// <summary>Finds the run that a request names, or refuses the request.</summary>
    public static async Task<RunSnapshot> RequireAsync(this RunLog log, string runId, CancellationToken cancellation) =>
        await log.FindAsync(RunSpecs.CheckId(runId), cancellation)
            ?? throw await log.NoSuchRunAsync(runId, cancellation);

    public static async Task<RpcException> NoSuchRunAsync(this RunLog log, string runId, CancellationToken cancellation)
    {
        string[] others = [.. (await log.RecentIdsAsync(RecentRuns, cancellation)).Except([runId])];
        return Refusal.NotFound("run_id", $"there is no run {runId}{Spelling.Suggestion(runId, others)}");
    }
}
