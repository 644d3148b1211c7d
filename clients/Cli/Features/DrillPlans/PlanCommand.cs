using System.CommandLine;
using FixtureMesh.Cli.Commands;
using FixtureMesh.Cli.Features.Templates;
using FixtureMesh.Cli.Output;
using FixtureMesh.Formats.DrillPlans;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Features.DrillPlans;

internal sealed class PlanCommand : MeshCommand
{
    private readonly JointInput _joint = new();
    private readonly TargetOptions _target = new();
    private readonly RunOptions _run = new();

    private readonly Option<string[]> _pilots = Inputs.Holes(
        "--pilots", "The holes that exist at first. [default: those marked in the holes' pilot column]");

    private readonly Option<bool> _fewestPilots = new("--min-pilots")
    {
        Description = "Choose the fewest pilot holes. Those of --pilots are kept, and the pilot column is set aside.",
    };

    private readonly Option<long?> _kit =
        Inputs.Count("--fasteners", "The most fasteners in place at once. [default: no limit]", most: int.MaxValue);

    private readonly Option<string> _check = Inputs.Text<string>(
        "--check", "FILE", "Judge this plan instead of searching: a table with the columns action and hole.");

    private readonly Option<long?> _holdOut = Inputs.HoldOut();
    private readonly Option<long?> _seed = Inputs.Seed();

    private readonly Option<double?> _timeLimit = Inputs.Amount(
        "--time-limit", "SECONDS", "Go on improving for this long. The first plan is always finished.");

    private readonly LabelOption _labels = LabelOption.OfARun();

    public PlanCommand(Terminal terminal)
        : base("plan", "Plan the drilling of every hole, from the pilots on, with the fewest fastenings.", terminal) =>
        Add([
            .. _joint.All, _pilots, _fewestPilots, _kit, _check, .. _target.OfAPlan, _holdOut, _timeLimit, _labels,
            _seed, .. _run.All,
        ]);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        RunSpec spec = ReadSpec();
        _target.LeaveOpenWhatIsInherited(spec, Line);
        Criterion criterion = await TemplateOption.CriterionOfAsync(spec, ClientAsync, cancellation);
        JointDraft draft = await ReadJointAsync(_joint, cancellation, _target.DetailsFor(Line, criterion));
        _target.Complete(spec, Line, draft.Joint, Terminal);
        if (Line.GetValue(_check) is string path)
            spec.DrillPlan.Check.AddRange(new PlanFile(draft.Joint, spec.Criterion, Terminal.Warn).Read(path));
        using OutputFile? instruction = _run.OpenInstruction(Line, Outputs);
        spec.ModelId = (await StoreAsync(draft, spec, cancellation)).ModelId;

        FixtureMeshClient client = await ClientAsync();
        Run run = await RunToItsEndAsync(_run.ToRequest(Line, spec, draft), cancellation);
        return await PresentAsync(run, async assessed =>
        {
            await _run.SaveInstructionAsync(Line, client, assessed, instruction, Terminal);
            foreach (string warning in assessed.Assessment.Warnings)
                Terminal.Warn(warning);
            Print(json => json.WriteRun(assessed), () => DrillPlanOutput.Print(assessed, Terminal));
        });
    }

    private RunSpec ReadSpec()
    {
        if (Line.GetResult(_pilots) is not null && Line.GetValue(_pilots) is [])
            throw new UsageException("--pilots: the list is empty");
        RunSpec target = _target.Read(Line);
        target.Criterion.Objective = Objective.DrillingGap;
        return new RunSpec(target)
        {
            Method = RunLookups.PlanMethod,
            Template = _run.TemplateIn(Line),
            DrillPlan = new() { Pilots = { Line.GetValue(_pilots) ?? [] }, MinPilots = Line.GetValue(_fewestPilots) },
            Fasteners = (int)(Line.GetValue(_kit) ?? 0),
            HoldOut = (int)(Line.GetValue(_holdOut) ?? 0),
            TimeLimitSeconds = Line.GetValue(_timeLimit) ?? 0,
            Seed = Line.GetValue(_seed) ?? 1,
            Labels = { _labels.Read(Line) },
        };
    }
}
