using System.CommandLine;
using FixtureMesh.Cli.Features;
using FixtureMesh.Cli.Features.SigningIn;
using FixtureMesh.Cli.Output;
using FixtureMesh.Cli.Reporting;
using FixtureMesh.Documents;
using FixtureMesh.Embedded;
using FixtureMesh.Formats.Gaps;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Hosting;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using FixtureMesh.Wording.Warnings;
using Grpc.Core;

namespace FixtureMesh.Cli.Commands;

/// <summary>A command that talks to the services.</summary>
internal abstract class MeshCommand : ToolCommand
{
    private readonly HostOptions _host = new();
    private readonly Option<string> _server = new("--server")
    {
        Description = "Use the services at this address instead of hosting them here. "
            + "The token comes from 'fixturemesh login', or from FIXTUREMESH_TOKEN.",
        HelpName = "URL",
    };
    private Task<Mesh>? _mesh;
    private DirectoryInfo? _scratch;

    protected MeshCommand(string name, string description, Terminal terminal)
        : base(name, description, terminal) => Add([.. _host.All, _server]);

    /// <summary>The services. They are started on first use.</summary>
    protected Task<Mesh> MeshAsync() => _mesh ??= Task.Run(OpenAsync);

    protected async Task<FixtureMeshClient> ClientAsync() => (await MeshAsync()).Client;

    protected abstract Task<int> UseMeshAsync(CancellationToken cancellation);

    protected sealed override async Task<int> RunAsync(CancellationToken cancellation)
    {
        try
        {
            KeepTheStore();
            return await UseMeshAsync(cancellation);
        }
        finally
        {
            await ((Task?)_mesh ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (_mesh is { IsCompletedSuccessfully: true })
                await (await _mesh).DisposeAsync();
            _scratch?.Delete(recursive: true);
        }
    }

    /// <summary>Makes services that are hosted here start empty, in a folder that is removed afterwards.</summary>
    protected void UseScratchData() => _scratch = Directory.CreateTempSubdirectory("fixturemesh-");

    /// <summary>Reads a joint's files while the services start.</summary>
    protected async Task<JointDraft> ReadJointAsync(
        JointInput input, CancellationToken cancellation, PartDetails details = PartDetails.None)
    {
        _ = MeshAsync();
        (string name, GapFiles? gaps) = (Line.GetRequiredValue(input.Joint), input.GapsIn(Line));
        JointDraft draft = Hashes.IsWellFormed(name) && !Path.Exists(name)
            ? JointReader.FromStored(name, await GetStoredAsync(name, cancellation), gaps)
            : JointReader.Read(name, gaps, details: details);
        if (Line.GetValue(input.MadeShims) is string shims)
            Outputs.Keep(draft.MadeShimFile = shims, "an input of this command");
        foreach (string warning in draft.Warnings)
            Terminal.Warn(warning);
        return draft;
    }

    /// <summary>A stored model, with its own gaps.</summary>
    protected async Task<JointDraft> ReadStoredAsync(string modelId, CancellationToken cancellation) =>
        JointReader.FromStored(modelId, await GetStoredAsync(modelId, cancellation), null);

    /// <param name="target">What the joint is then to be judged by.</param>
    protected async Task<Model> StoreAsync(JointDraft draft, RunSpec? target, CancellationToken cancellation)
    {
        FixtureMeshClient client = await ClientAsync();
        if (Line.GetValue(_server) is not null)
            await OldServers.RequireAbleAsync(client, draft, target, cancellation);
        draft.Upload.IsExact = target?.Uncertainty?.GapFromFit == true;
        Model model = await draft.StoreAsync(client, Terminal.ShowProgress, cancellation);
        foreach (string warning in RunWarnings.Of(draft.Measurements))
            Terminal.Warn(warning);
        return model;
    }

    /// <summary>Starts a run, and returns it once it has ended with a result.</summary>
    /// <param name="stage">Goes in front of the progress.</param>
    protected async Task<Run> RunToItsEndAsync(StartRunRequest request, CancellationToken interrupt, string stage = "")
    {
        bool isRemote = Line.GetValue(_server) is not null, takesId = Options.Any(option => option.Name == "--run-id");
        var watcher = new RunWatcher(await ClientAsync(), Terminal, isRemote, takesId);
        return await watcher.RunAsync(request, stage, interrupt);
    }

    /// <summary>
    /// Does what follows a run: its files, its details and its printing. If that fails, as on a full disk or with an
    /// expired token, the verdict is still shown, and the error says how to get the rest. Damaged data leaves no
    /// verdict to show.
    /// </summary>
    protected async Task<int> PresentAsync(Run run, Func<Run, Task> present)
    {
        try
        {
            if (run.LacksWorstPlace() || run is { MeetsTarget: false, DrillPlan: null })
                run = await (await ClientAsync()).AssessedRunAsync(run.RunId, CancellationToken.None);
            await present(run);
            return ExitCode.Done;
        }
        catch (Exception failure) when (!HasPrinted && failure is not RpcException { StatusCode: StatusCode.DataLoss })
        {
            foreach (string warning in ResultText.Warnings(run))
                Terminal.Warn(warning);
            Print(json => json.WriteRun(run), () =>
                Terminal.WriteFacts([.. VerdictText.Facts(run), ("Run", run.RunId)]));
            throw;
        }
        finally
        {
            HowToGoOn = $"The run is stored. Repeat the command with --run-id {run.RunId} to get all of its output.";
        }
    }

    /// <summary>Draws a layout's gap under a result that is for people, and into a file if one is named.</summary>
    protected async Task DrawAsync(SolvedLayout solved, Assessment verdict, LayoutDetails details, PlotFile? plot)
    {
        if (WantsJson && plot is null)
            return;
        GapMap map = details.MarkOn(await GapMap.FetchAsync(await ClientAsync(), solved));
        string[] notes = [verdict.MarginText, verdict.Conformance is [_, ..] chance ? chance : verdict.Uncertainty];
        map = map with { Verdict = verdict.Word(), VerdictNotes = [.. notes.Where(note => note.Length > 0)] };
        plot?.Save(SvgMap.Draw(map), Terminal);
        if (!WantsJson)
            TerminalMap.Print(map, Terminal);
    }

    private void KeepTheStore()
    {
        foreach (string path in EmbeddedServices.StoredPaths(Settings.FromEnvironment(_host.Settings(Line))))
            Outputs.Keep(path, "a part of the stored models and history");
    }

    private async Task<Joint> GetStoredAsync(string modelId, CancellationToken cancellation)
    {
        FixtureMeshClient client = await ClientAsync();
        GetModelResponse model =
            await client.Models.GetModelAsync(new() { ModelId = modelId }, cancellationToken: cancellation);
        foreach (string doubt in model.MatrixChecks.Doubts())
            Terminal.Warn(doubt);
        return model.Joint;
    }

    private async Task<Mesh> OpenAsync()
    {
        if (Line.GetValue(_server) is not string server)
        {
            Dictionary<string, string?> values = new(_host.Settings(Line)) { ["LISTEN"] = "" };
            if (_scratch is not null)
                (values["DATA"], values["EVENTS"]) = (_scratch.FullName, "");
            return await Mesh.HostAsync(Settings.FromEnvironment(values));
        }

        if (_host.All.FirstOrDefault(option => Line.GetResult(option) is not null) is { } unused)
            Terminal.Warn($"{unused.Name} has no effect with --server");
        return new Mesh(new ServerAccess(server).Connect(), null);
    }
}
