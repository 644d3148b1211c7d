using FixtureMesh.History.Runs;
using FixtureMesh.Hosting.Calls;

namespace FixtureMesh.Optimizer.Runs;

internal static class RunLookup
{
    /// <summary>Finds the run that a request names, or refuses the request.</summary>
    public static async Task<RunSnapshot> RequireAsync(this RunLog log, string runId, CancellationToken cancellation) =>
        await log.FindAsync(RunSpecs.CheckId(runId), cancellation) ?? throw Refusal.NotFound("run_id", $"there is no run {runId}");
}
