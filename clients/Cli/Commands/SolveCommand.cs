using System.CommandLine;
using FixtureMesh.Cli.Features;
using FixtureMesh.Cli.Features.Sequences;
using FixtureMesh.Cli.Features.Shims;
using FixtureMesh.Cli.Features.Straining;
using FixtureMesh.Cli.Features.Uncertain;
using FixtureMesh.Cli.Output;
using FixtureMesh.Formats;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using FixtureMesh.Wording;
using FixtureMesh.Wording.Warnings;

namespace FixtureMesh.Cli.Commands;

internal sealed class SolveCommand : MeshCommand
{
    private readonly JointInput _joint = new();
    private readonly Option<string[]> _layout = Inputs.Holes("--layout", "The holes to fasten. Give \"\" for none.");
    private readonly Option<string[]> _sequence = SequenceOptions.Sequence();
    private readonly Option<string> _layouts = new("--layouts") { Description = "A file with one layout per line, to score them all.", HelpName = "FILE" };
    private readonly TargetOptions _target = new();
    private readonly Option<long?> _seed = Inputs.Seed();
    private readonly Option<string> _out = new("--out") { Description = "Write every node's gap, contact force and displacements.", HelpName = "FILE.csv" };
    private readonly Option<string> _plot = Inputs.Plot();

    public SolveCommand(Terminal terminal)
        : base("solve", "Work out the gap that a given layout leaves, and judge it.", terminal) =>
        Add([.. _joint.All, _layout, _sequence, _layouts, .. _target.All, _seed, .. _target.DetailFiles, _out, _plot]);

    private bool HasSequence => Line.GetResult(_sequence) is not null;

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        string? list = Line.GetValue(_layouts);
        if (new Option[] { _layout, _sequence, _layouts }.Count(option => Line.GetResult(option) is not null) != 1)
            throw new UsageException("give either --layout or --layouts, or else --sequence");
        if (list is not null && (Line.GetValue(_out) ?? Line.GetValue(_plot)) is not null)
            throw new UsageException("--out and --plot need one layout, given with --layout");
        if (list is not null && _target.DetailFiles.FirstOrDefault(file => Line.GetResult(file) is not null) is { } one)
            throw new UsageException($"{one.Name} needs one layout, given with --layout");

        RunSpec target = _target.Read(Line);
        target.Seed = Line.GetValue(_seed) ?? 1;
        JointDraft draft = await ReadJointAsync(_joint, cancellation, _target.DetailsFor(Line, target.Criterion));
        target.Criterion.TakePartLimits(draft.Joint);
        _target.Complete(target, Line, draft.Joint, Terminal);
        return await (list is null
            ? SolveOneAsync(draft, target, cancellation)
            : SolveAllAsync(draft, LayoutList.Read(list, draft.Joint), target, cancellation));
    }

    private async Task<int> SolveOneAsync(JointDraft draft, RunSpec target, CancellationToken cancellation)
    {
        Joint joint = draft.Joint;
        int[] given = FindSteps(joint);
        int[] steps = HasSequence ? SequenceOptions.LayoutOf(given, joint, Terminal) : given;
        using OutputFile? field = Outputs.OpenIfGiven(SheetOptions.RequireNoSheet(Line.GetValue(_out)));
        using PlotFile? plot = PlotFile.OpenIfGiven(Outputs, Line.GetValue(_plot));
        using var details = new LayoutDetails(Line, Outputs, _target, draft, target.Criterion);

        Model model = await StoreAsync(draft, target, cancellation);
        FixtureMeshClient client = await ClientAsync();
        string[] holes = Array.ConvertAll(steps, hole => joint.Holes[hole].Id);
        target.ModelId = model.ModelId;
        JudgeLayoutRequest request = target.ToJudgeRequest(holes);
        (request.InOrder, request.AdviseShims) = (HasSequence, true);
        JudgeLayoutResponse judged = await client.JudgeOnAnyServerAsync(request, joint, cancellation);
        judged.Assessment.Warnings.AddRange(OldServers.UnrecordedWarnings(draft).Select(RunWarnings.OfMeasurement));
        var solved = new SolvedLayout(model.ModelId, joint, steps, target.Criterion, model.Samples)
        {
            GivenSteps = HasSequence ? given : null,
            Verdict = judged.Assessment.Word(),
        };
        await details.FetchAsync(client, solved, cancellation);
        if (field is not null)
            await FieldTable.WriteAsync(client, solved, field, cancellation);

        foreach (string warning in judged.Assessment.Warnings)
            Terminal.Warn(warning);
        Show([.. holes.Distinct()], judged, solved, details);
        await DrawAsync(solved, judged.Assessment, details, plot);
        return ExitCode.Done;
    }

    private void Show(string[] holes, JudgeLayoutResponse judged, SolvedLayout solved, LayoutDetails details)
    {
        var samples = new SampleResults(solved.Joint, judged.Samples);
        Print(
            json =>
            {
                json.WriteVerdict(judged.Assessment);
                json.WriteLayout(holes, judged.Measures);
                json.WriteConformance(judged.Findings?.Conformance);
                json.WriteErrorCosts(judged.Findings);
                json.WriteWorst("worst", judged.Findings?.Worst);
                json.WriteLoading(judged.Findings?.Loading);
                json.WriteShimAdvice(judged.ShimAdvice);
                json.WriteGaps(solved.Joint.GapsUsed());
                samples.Write(json);
                details.WriteSummaries(json);
                details.Write(json);
            },
            () =>
            {
                Terminal.WriteFacts(
                [
                    (judged.Assessment.Word(), judged.Assessment.Summary),
                    .. judged.Assessment.Lines(),
                    .. samples.Facts(),
                    ("", ""),
                    .. ResultText.Facts(holes, judged.Measures, solved.Criterion.Tolerance, judged.Findings),
                ]);
                details.Print(Terminal);
            });
    }

    private async Task<int> SolveAllAsync(
        JointDraft draft, List<int[]> layouts, RunSpec target, CancellationToken cancellation)
    {
        Joint joint = draft.Joint;
        Model model = await StoreAsync(draft, target, cancellation);
        FixtureMeshClient client = await ClientAsync();
        GetModelResponse stored =
            await client.Models.GetModelAsync(new() { ModelId = model.ModelId }, cancellationToken: cancellation);
        target.ModelId = model.ModelId;
        target.CompleteUncertainty(stored.Joint, prefix: "");
        Domain.Target checkedTarget = target.ToTarget(stored.Joint, joint.ToShape(), prefix: "");
        checkedTarget.Criterion.RequireCheckForce();
        await OldServers.RequireProtectionKnownAsync(client, model.ModelId, joint, target.Criterion, cancellation);
        List<Measures> results =
            await client.ScoreAsync(model.ModelId, layouts, target.Criterion, cancellation).ToListAsync(cancellation);
        OldServers.RequireUnderstood(results[0], joint, target.Criterion);
        List<Conformance> tests = [];
        foreach (int[] layout in layouts.Where(_ => checkedTarget.Assurance is not null))
        {
            JudgeLayoutRequest request = target.ToJudgeRequest(layout.Select(hole => joint.Holes[hole].Id));
            tests.Add(
                (await client.Judge.JudgeLayoutAsync(request, cancellationToken: cancellation)).Findings.Conformance);
        }

        string[] warnings =
        [
            .. PartWarnings.Of(stored.Joint), .. RunWarnings.OfFastenersInPlace(joint.MeasuredWith),
            .. RunWarnings.Of(draft.Measurements), .. ShimText.OfMade(joint.GapsUsed()),
        ];
        var scores = new LayoutScores(joint, checkedTarget, layouts, results, warnings) { Tests = tests };
        return Print(scores.Write, () => scores.Print(Terminal));
    }

    private int[] FindSteps(Joint joint)
    {
        Option<string[]> given = HasSequence ? _sequence : _layout;
        (var index, string[] ids) = (new HoleIndex(joint), Line.GetValue(given) ?? []);
        try
        {
            return HasSequence ? index.Find(ids, areSteps: true) : index.FindSteps(ids);
        }
        catch (FormatException failure)
        {
            throw new UsageException($"{given.Name}: {failure.Message}");
        }
    }
}
