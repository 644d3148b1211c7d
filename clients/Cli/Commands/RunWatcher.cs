using System.Text.RegularExpressions;
using FixtureMesh.Cli.Output;
using FixtureMesh.Documents;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Cli.Commands;

internal static partial class RunWatcher
{
    /// <summary>Starts a run and shows its progress to the end. An interrupt cancels the run, which then ends with its best layout.</summary>
    /// <param name="stage">Goes in front of the progress.</param>
    public static async Task<Run> RunAsync(
        FixtureMeshClient client, StartRunRequest request, Terminal terminal, CancellationToken interrupt,
        string stage = "")
    {
        interrupt.ThrowIfCancellationRequested();
        Run run = (await client.Runs.StartRunAsync(request, cancellationToken: CancellationToken.None)).Run;
        string runId = run.RunId;
        await OldServers.RequireLabelsAsync(client, request.Spec, run);
        await using (interrupt.Register(() => _ = client.Runs.CancelRunAsync(new CancelRunRequest { RunId = runId }, cancellationToken: CancellationToken.None)))
        {
            try
            {
                await foreach (Run update in client.WatchAsync(runId, CancellationToken.None))
                    terminal.ShowProgress(stage + ResultText.Progress(run = update.Assessed()));
            }
            catch (RpcException failure) when (failure.StatusCode is not (StatusCode.Unauthenticated or StatusCode.PermissionDenied))
            {
                throw new RpcException(new Status(StatusCode.Aborted, $"{failure.Status.Detail} Repeat the command with --run-id {runId} to resume the run."));
            }
        }

        // Of the runs that fail, only one that exceeds a limit has an outcome.
        if (run is { State: RunState.Failed, Outcome: not Outcome.Unspecified } || OldServers.EndedOverALimit(run))
            throw await OverALimitAsync(client, run);
        if (run.State != RunState.Failed && run.JudgedMeasures() is not null)
            return run;
        string end = run.State == RunState.Failed ? $"failed: {run.Error}" : "was cancelled before it had a result";
        throw new RpcException(new Status(StatusCode.Aborted, $"run {runId} {end}"));
    }

    private static async Task<UsageException> OverALimitAsync(FixtureMeshClient client, Run run)
    {
        string error = RuleField().Replace(run.Error, field => VerdictText.Option(field.Value.Replace('_', '-')));
        string remedy = (await client.AssessedRunAsync(run.RunId, CancellationToken.None)).Assessment.Remedy;
        return new UsageException($"{error} (run {run.RunId}){(remedy.Length > 0 ? $". Remedy: {remedy}" : "")}");
    }

    [GeneratedRegex("max_[a-z_]+")]
    private static partial Regex RuleField();
}
