using System.CommandLine;
using FixtureMesh.Cli.Features;
using FixtureMesh.Cli.Features.Inspecting;
using FixtureMesh.Cli.Features.Templates;
using FixtureMesh.Cli.Output;
using FixtureMesh.Embedded;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Commands;

internal sealed class OptimizeCommand : MeshCommand
{
    private readonly JointInput _joint = new() { Joint = { Arity = ArgumentArity.ZeroOrOne } };
    private readonly InspectionOptions _inspection = new();
    private readonly SearchOptions _search = new();
    private readonly Option<string> _method = new("--method")
    {
        Description = $"One of {SearchOptions.Methods}. [default: {EmbeddedServices.DefaultMethod}]",
        HelpName = "NAME",
    };
    private readonly Option<long?> _seed = Inputs.Seed();
    private readonly RunOptions _run = new();
    private readonly Option<string> _plot = Inputs.Plot();

    public OptimizeCommand(Terminal terminal)
        : base("optimize", "Find the holes to fasten. Ctrl-C stops the search and keeps the best layout so far.", terminal) =>
        Add([
            .. _joint.All, .. _search.All, .. _inspection.All, _method, _seed, .. _run.All,
            .. _search.Target.DetailFiles, _plot,
        ]);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        if (Line.GetValue(_joint.Joint) is null && Line.GetValue(_inspection.After) is null)
            throw new UsageException(
                "give a JOINT: a joint file, a folder that holds joint.json, or a stored model's id");
        RunSpec spec = _search.ToSpec(Line, _run.TemplateIn(Line));
        _inspection.Apply(Line, spec);
        (spec.Method, spec.Seed) = (Line.GetValue(_method) ?? "", Line.GetValue(_seed) ?? 1);
        _search.Target.LeaveOpenWhatIsInherited(spec, Line);
        Criterion criterion = await TemplateOption.CriterionOfAsync(spec, ClientAsync, cancellation);
        JointDraft draft = spec.After.Length > 0
            ? await ReadInspectedAsync(spec.After, cancellation)
            : await ReadJointAsync(_joint, cancellation, _search.Target.DetailsFor(Line, criterion));
        _search.Complete(spec, Line, draft.Joint, Terminal);

        using OutputFile? instruction = _run.OpenInstruction(Line, Outputs);
        using PlotFile? plot = PlotFile.OpenIfGiven(Outputs, Line.GetValue(_plot));
        using var details = new LayoutDetails(Line, Outputs, _search.Target, draft, criterion);
        Model model = await StoreAsync(draft, spec, cancellation);
        spec.ModelId = model.ModelId;

        Run run = await RunToItsEndAsync(_run.ToRequest(Line, spec, draft), cancellation);
        OldServers.RequireUnderstood(run.Measures, draft.Joint, criterion: null);
        return await PresentAsync(run, assessed => ShowAsync(assessed, model, draft, details, instruction, plot));
    }

    private async Task ShowAsync(
        Run run, Model model, JointDraft draft, LayoutDetails details, OutputFile? instruction, PlotFile? plot)
    {
        FixtureMeshClient client = await ClientAsync();
        int[] steps = new HoleIndex(draft.Joint).Find(run.Steps(), areSteps: true);
        int searched = model.Samples - run.Spec.HoldOut;
        var solved = new SolvedLayout(model.ModelId, draft.Joint, steps, run.CriterionOfResult(), searched)
        {
            Verdict = run.Assessment.Word(),
        };
        await details.FetchAsync(client, solved, CancellationToken.None);

        double initialGap = await client.Models.WidestGapAsync(draft.Joint, CancellationToken.None);
        await _run.SaveInstructionAsync(Line, client, run, instruction, Terminal);

        foreach (string warning in ResultText.Warnings(run))
            Terminal.Warn(warning);
        Print(
            json =>
            {
                json.WriteRun(run);
                json.WriteNumber("initialMaxGap", initialGap);
                details.Write(json);
            },
            () =>
            {
                Terminal.WriteFacts(ResultText.Facts(run, initialGap));
                details.Print(Terminal);
            });
        await DrawAsync(solved, run.Assessment, details, plot);
    }

    /// <summary>A follow-up is of the inspected aircraft. A JOINT beside it only says which joint is meant.</summary>
    private async Task<JointDraft> ReadInspectedAsync(string inspectionId, CancellationToken cancellation)
    {
        if (_joint.GapsIn(Line) is not null)
            throw new UsageException("--after keeps the gaps of the inspected run; leave out --gaps");
        if (Line.GetValue(_joint.MadeShims) is not null)
            throw new UsageException("--after keeps the shims of the inspected run; leave out --made-shims");
        FixtureMeshClient client = await ClientAsync();
        Inspection inspection = await client.InspectionAsync(inspectionId, cancellation);
        JointDraft inspected = await ReadStoredAsync(inspection.Spec.ModelId, cancellation);
        if (Line.GetValue(_joint.Joint) is not string named)
            return inspected;
        Model given = await StoreAsync(await ReadJointAsync(_joint, cancellation), target: null, cancellation);
        return (await ReadStoredAsync(given.ModelId, cancellation)).Joint.StructureId() == inspected.Joint.StructureId()
            ? inspected
            : throw new UsageException($"{named} is not the joint that {inspectionId} inspected; leave it out");
    }
}
