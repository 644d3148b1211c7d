using System.Text.RegularExpressions;
using FixtureMesh.Cli.Output;
using FixtureMesh.Documents;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Cli.Commands;

/// <param name="isRemote">The run outlives this process, so its id is shown at once.</param>
/// <param name="takesId">The command has --run-id.</param>
internal sealed partial class RunWatcher(FixtureMeshClient client, Terminal terminal, bool isRemote, bool takesId)
{
    /// <summary>
    /// Starts a run and shows its progress to the end. An interrupt cancels the run, which then ends with its best
    /// layout.
    /// </summary>
    /// <param name="stage">Goes in front of the progress.</param>
    public async Task<Run> RunAsync(StartRunRequest request, string stage, CancellationToken interrupt)
    {
        interrupt.ThrowIfCancellationRequested();
        Run run =
            (await client.Runs.StartRunAsync(request.ForSending(), cancellationToken: CancellationToken.None)).Run;
        string runId = run.RunId;
        await OldServers.RequireLabelsAsync(client, request.Spec, run);
        if (isRemote && run.EndTime is null)
            terminal.Note($"Run {runId} is on the server. It goes on if this command stops. {HowToGoOn(runId)}");

        using var givenUp = new CancellationTokenSource();
        Task<Run> watch = WatchAsync(runId, stage, givenUp.Token);
        await ((Task)watch).WaitAsync(interrupt).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!watch.IsCompleted && await TryCancelAsync(runId) is string refusal)
        {
            await givenUp.CancelAsync();
            throw new RunGoesOnException($"run {runId} could not be cancelled, and goes on: {refusal}. "
                + $"Stop it with 'fixturemesh cancel {runId}'. {HowToGoOn(runId)}");
        }

        run = await watch;

        // Of the runs that fail, only one that exceeds a limit has an outcome.
        if (run is { State: RunState.Failed, Outcome: not Outcome.Unspecified } || OldServers.EndedOverALimit(run))
            throw await OverALimitAsync(run);
        if (run.State != RunState.Failed && run.JudgedMeasures() is not null)
            return run;
        string end = run.State == RunState.Failed ? $"failed: {run.Error}" : "was cancelled before it had a result";
        throw new RpcException(new Status(StatusCode.Aborted, $"run {runId} {end}"));
    }

    private string HowToGoOn(string runId) => takesId
        ? $"Repeat the command with --run-id {runId} to resume the run."
        : $"'fixturemesh history {runId}' shows how far it has come.";

    private async Task<Run> WatchAsync(string runId, string stage, CancellationToken givenUp)
    {
        try
        {
            Run? run = null;
            await foreach (Run update in client.WatchAsync(runId, givenUp))
                terminal.ShowProgress(stage + ResultText.Progress(run = update.Assessed()));
            return run!;
        }
        catch (RpcException failure)
        {
            bool isRefusal = failure.StatusCode is StatusCode.Unauthenticated or StatusCode.PermissionDenied;
            string problem =
                $"{failure.Status.Detail.TrimEnd('.')}. {HowToGoOn(runId)}";
            throw new RpcException(new Status(isRefusal ? failure.StatusCode : StatusCode.Aborted, problem));
        }
    }

    /// <summary>Returns why it failed, or null.</summary>
    private async Task<string?> TryCancelAsync(string runId)
    {
        try
        {
            await client.Runs.CancelRunAsync(new() { RunId = runId }, deadline: DateTime.UtcNow.AddSeconds(20));
            return null;
        }
        catch (RpcException failure)
        {
            return failure.Cause();
        }
    }

    private async Task<UsageException> OverALimitAsync(Run run)
    {
        string error = RuleField().Replace(run.Error, field => VerdictText.Option(field.Value.Replace('_', '-')));
        string remedy = (await client.AssessedRunAsync(run.RunId, CancellationToken.None)).Assessment.Remedy;
        return new UsageException($"{error} (run {run.RunId}){(remedy.Length > 0 ? $". Remedy: {remedy}" : "")}");
    }

    [GeneratedRegex("max_[a-z_]+")]
    private static partial Regex RuleField();
}
