using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Documents;

/// <summary>Runs with all of their verdict, from any server.</summary>
internal static class AssessedRuns
{
    public static async Task<Run> AssessedRunAsync(
        this FixtureMeshClient client, string runId, CancellationToken cancellation)
    {
        var request = new GetRunRequest { RunId = runId, LocateWorst = true, AdviseShims = true };
        return (await client.Runs.GetRunAsync(request, cancellationToken: cancellation)).Run.Assessed();
    }

    /// <summary>The same without a solver, so the worst place is given only if it was recorded.</summary>
    public static async Task<Run> RecordedRunAsync(
        this FixtureMeshClient client, string runId, CancellationToken cancellation)
    {
        GetRunResponse found = await client.Runs.GetRunAsync(new() { RunId = runId }, cancellationToken: cancellation);
        Run run = found.Run.Assessed();
        GetModelResponse model =
            await client.Models.GetModelAsync(new() { ModelId = run.Spec.ModelId }, cancellationToken: cancellation);
        if (model.MatrixChecks.Corruption() is string cause)
            run.Assessment = Assessments.Of(run, corruption: cause);
        return run;
    }

    /// <summary>Release 1.0 gives no verdict, so the judge is asked here.</summary>
    public static Run Assessed(this Run run)
    {
        run.Assessment ??= Assessments.Of(run);
        return run;
    }
}
