using System.CommandLine;
using FixtureMesh.Cli.Output;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Commands;

internal sealed class OptimizeCommand : MeshCommand
{
    private readonly Argument<string> _joint = Inputs.Joint();
    private readonly SearchOptions _search = new();
    private readonly Option<string> _method = new("--method") { Description = $"One of {SearchOptions.Methods}. [default: {Search.Methods.SearchMethods.Default}]", HelpName = "NAME" };
    private readonly Option<long?> _seed = Inputs.Count("--seed", "Seeds the search's random choices. [default: 1]", least: 0);
    private readonly Option<string> _runId = new("--run-id") { Description = "Name the run. Giving the same id again resumes it, or returns its result.", HelpName = "ID" };

    public OptimizeCommand(Terminal terminal)
        : base("optimize", "Find the holes to fasten. Ctrl-C stops the search and keeps the best layout so far.", terminal) =>
        Add([_joint, .. _search.All, _method, _seed, _runId]);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        RunSpec spec = _search.ToSpec(Line);
        (spec.Method, spec.Seed) = (Line.GetValue(_method) ?? "", Line.GetValue(_seed) ?? 1);
        JointDraft draft = ReadJoint(Line.GetRequiredValue(_joint));
        spec.ModelId = (await StoreAsync(draft, cancellation)).ModelId;
        double initialGap = draft.Joint.GapArrayIds.Max(id => draft.Upload.Arrays[id].ToArray().Max());

        FixtureMeshClient client = await ClientAsync();
        Run run = await RunWatcher.RunAsync(client, new StartRunRequest { RunId = Line.GetValue(_runId) ?? "", Spec = spec }, Terminal, cancellation);
        return Print(
            json =>
            {
                json.WriteRun(run);
                json.WriteNumber("initialMaxGap", initialGap);
            },
            () => Terminal.WriteFacts(ResultText.Facts(run, initialGap)));
    }
}
