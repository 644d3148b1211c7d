using System.CommandLine;
using System.Text.Json;
using FixtureMesh.Cli.Commands;
using FixtureMesh.Cli.Output;
using FixtureMesh.Hosting.Files;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using Grpc.Core;

namespace FixtureMesh.Cli.Features.Records;

internal sealed class RetireCommand : MeshCommand
{
    private readonly Argument<string[]> _runs = new("RUN") { Description = "Ids of runs, in place of a filter." };
    private readonly RunFilterOptions _filter = new();
    private readonly Option<string> _out = new("--out")
    {
        Description = "The folder for the archives. Each is named after its run.",
        HelpName = "DIR",
        Required = true,
    };
    private readonly Option<bool> _dryRun = new("--dry-run") { Description = "Only list what would be retired." };

    private readonly List<Run> _retired = [];
    private readonly List<(string RunId, string Cause)> _kept = [], _failed = [];

    public RetireCommand(Terminal terminal)
        : base("retire", "Move runs out of the store into archives. Each archive is verified first.", terminal) =>
        Add([_runs, .. _filter.All, _out, _dryRun]);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        FixtureMeshClient client = await ClientAsync();
        List<string> chosen = await ChooseAsync(client, cancellation), due = [];
        foreach ((int done, string runId) in chosen.Index())
        {
            Terminal.ShowProgress($"Retiring run {done + 1:N0} of {chosen.Count:N0}");
            CheckRetirementResponse check =
                await client.Records.CheckRetirementAsync(new() { RunId = runId }, cancellationToken: cancellation);
            if (check.Obstacle.Length > 0)
                _kept.Add((runId, check.Obstacle));
            else if (Line.GetValue(_dryRun))
                due.Add(runId);
            else
                await RetireAsync(client, runId, cancellation);
        }

        Print(json => Write(json, due), () => Terminal.WriteFacts(
        [
            Line.GetValue(_dryRun)
                ? ("Would retire", $"{Words.Count(due.Count, "run")}  {Words.Some(due)}")
                : ("Retired", $"{Words.Count(_retired.Count, "run")}, into {Line.GetValue(_out)}"),
            .. _kept.Select(run => ("Kept", $"{run.RunId}: {run.Cause}")),
            .. _failed.Select(run => ("FAILED", $"{run.RunId} stays in the store: {run.Cause}")),
        ]));
        bool isNamedOneKept = Line.GetValue(_runs) is [_, ..] && _kept.Count > 0;
        return _failed.Count > 0 || isNamedOneKept ? ExitCode.Failed : ExitCode.Done;
    }

    private void Write(Utf8JsonWriter json, List<string> due)
    {
        void WriteCause((string RunId, string Cause) run)
        {
            json.WriteString("runId", run.RunId);
            json.WriteString("cause", run.Cause);
        }

        json.WriteObjects("retired", _retired, run =>
        {
            json.WriteString("runId", run.RunId);
            json.WriteString("headHash", run.HeadHash);
            json.WriteRetirement(run.Retirement);
        });
        json.WriteStrings("wouldRetire", due);
        json.WriteObjects("kept", _kept, WriteCause);
        json.WriteObjects("failed", _failed, WriteCause);
    }

    /// <summary>Oldest first. A damaged run of which nothing is known passes every filter, and has no id.</summary>
    private async Task<List<string>> ChooseAsync(FixtureMeshClient client, CancellationToken cancellation)
    {
        (string[] named, ListRunsRequest request) = (Line.GetValue(_runs) ?? [], _filter.ToRequest(Line));
        if (named.Length > 0 == !new RunFilter(request).KeepsAll)
            throw new UsageException("say which runs: give either their ids, or a filter such as --until or --label");
        return named.Length > 0
            ? [.. named.Distinct()]
            : await client.AllRunsAsync(request, long.MaxValue, cancellation)
                .Where(run => run is { Retirement: null, RunId.Length: > 0 })
                .Select(run => run.RunId).Reverse().ToListAsync(cancellation);
    }

    private async Task RetireAsync(FixtureMeshClient client, string runId, CancellationToken cancellation)
    {
        try
        {
            string path = await SaveAsync(client, runId, cancellation);

            // What the server checks is what the disk gives back.
            await using FileStream archive = File.OpenRead(path);
            _retired.Add(await client.RetireAsync(runId, Path.GetFileName(path), archive, cancellation));
        }
        catch (RpcException failure) when (failure.StatusCode is StatusCode.DataLoss or StatusCode.NotFound)
        {
            _failed.Add((runId, failure.Status.Detail));
        }
    }

    /// <summary>A file that is there may be the only copy of another store's run, so it is never replaced.</summary>
    private async Task<string> SaveAsync(FixtureMeshClient client, string runId, CancellationToken cancellation)
    {
        string folder = Line.GetRequiredValue(_out), path = Path.Combine(folder, $"{runId}.archive");
        for (int number = 2; Path.Exists(path); number++)
            path = Path.Combine(folder, $"{runId}~{number}.archive");

        using OutputFile file = Outputs.OpenOneOfMany(path);
        await ExportCommand.SaveAsync(client, runId, ExportFormat.Archive, file, cancellation);
        Folders.Flush(folder);
        return path;
    }
}
