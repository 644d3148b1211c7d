using System.CommandLine;
using FixtureMesh.Cli.Features.DrillPlans;
using FixtureMesh.Cli.Features.Sequences;
using FixtureMesh.Cli.Output;
using FixtureMesh.Documents;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using Grpc.Core;

namespace FixtureMesh.Cli.Commands;

internal sealed class ReplayCommand : MeshCommand
{
    private readonly Argument<string> _run = Inputs.Run();
    private readonly Option<long?> _to = Inputs.Count("--to", "Stop after this iteration. [default: the latest]", least: 0);
    private readonly Option<string> _hole = new("--hole")
    {
        Description = "Also list the decisions that filled or freed this hole, and what each gained.",
        HelpName = "ID",
    };

    public ReplayCommand(Terminal terminal)
        : base("replay", "Rebuild a run's state at any iteration, from its events alone.", terminal) => Add(_run, _to, _hole);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        FixtureMeshClient client = await ClientAsync();
        var request = new ReplayRunRequest { RunId = Line.GetRequiredValue(_run) };
        if (Line.GetValue(_to) is long to)
            request.Iteration = to;
        ReplayRunResponse state = await client.Audit.ReplayRunAsync(request, cancellationToken: cancellation);
        Progress progress = state.Event.Progress ?? new();
        List<TraceHoleResponse>? trace = null;
        if (Line.GetValue(_hole) is string hole)
        {
            using var call = client.Audit.TraceHole(new TraceHoleRequest { RunId = request.RunId, HoleId = hole }, cancellationToken: cancellation);
            trace = await call.ResponseStream.ReadAllAsync(cancellation).TakeWhile(entry => entry.Iteration <= progress.Iterations).ToListAsync(cancellation);
        }

        Run run = (await client.Runs.GetRunAsync(new() { RunId = request.RunId }, cancellationToken: cancellation)).Run;
        double tolerance = state.Started.Spec.Criterion.Tolerance;
        return Print(
            json =>
            {
                json.WriteString("runId", request.RunId);
                json.WriteNumber("iteration", progress.Iterations);
                json.WriteNumber("solves", progress.Solves);
                json.WriteLayout(state.Layout, progress.Best?.Measures);
                json.WriteSequence(state.Sequence, progress.Best?.Measures);
                json.WritePlan(state.Plan);
                json.WriteDrillPlan(state.DrillPlan, name: "steps");
                if (trace is not null)
                    json.WriteObjects("decisions", trace, entry => WriteDecision(json, entry));
            },
            () =>
            {
                Terminal.WriteFacts(
                [
                    (run.Assessed().Assessment.Word(), $"of the whole run: {run.Assessment.Summary}"),
                    .. VerdictText.Caveats(run.Assessment),
                    ("Iteration", $"{progress.Iterations:N0}, after {Words.Count(progress.Solves, "solve")}"),
                    .. PlanOutput.Facts(state.Plan),
                    .. state.Event.Iteration is { } decided ? [("Tried", decided.Reason), ("Decided", EventText.Decision(decided, state.Started))] : Array.Empty<(string, string)>(),
                    .. BestOf(state, tolerance),
                    .. SequenceOutput.Facts(state.Sequence),
                ]);
                if (trace is not null)
                    WriteTrace(trace, state.Started.Spec);
            });
    }

    private static IEnumerable<(string, string)> BestOf(ReplayRunResponse state, double tolerance) => state switch
    {
        { Event.PlanTried: { } tried } =>
            [("Tried", DrillPlanOutput.Line(tried, state.Started)), .. DrillPlanOutput.Facts(state.DrillPlan)],
        { Event.Progress.Best: { } best } => ResultText.Facts(state.Layout, best.Measures, tolerance),
        _ => [("Layout", "none has been scored yet")],
    };

    private static double? Gain(TraceHoleResponse entry) => entry.HasValueBefore ? entry.ValueBefore - entry.ValueAfter : null;

    private static void WriteDecision(System.Text.Json.Utf8JsonWriter json, TraceHoleResponse entry)
    {
        json.WriteNumber("iteration", entry.Iteration);
        json.WriteString("step", entry.Step);
        json.WriteBoolean("filled", entry.Filled);
        json.WriteStrings("remove", entry.Remove);
        json.WriteStrings("add", entry.Add);
        json.WriteOptional("valueBefore", entry.HasValueBefore ? entry.ValueBefore : null);
        json.WriteNumber("valueAfter", entry.ValueAfter);
        json.WriteOptional("gain", Gain(entry));
        json.WriteBoolean("changedBest", entry.ChangedBest);
    }

    private void WriteTrace(List<TraceHoleResponse> trace, RunSpec spec) => Terminal.WriteTable(
        ["Iteration", "Step", Line.GetRequiredValue(_hole), "Freed", "Filled", "Value", "Gain", "Best so far"],
        trace.Select(entry => new[]
        {
            $"{entry.Iteration}", entry.Step, entry.Filled ? "filled" : "freed", string.Join(",", entry.Remove), string.Join(",", entry.Add),
            EventText.Value(entry.ValueAfter, spec),
            new ViolationViews(spec).At(Math.Max(entry.ValueBefore, entry.ValueAfter)) is null
                ? $"{Gain(entry):+0.#####;-0.#####;0}"
                : "",
            entry.ChangedBest ? "yes" : "",
        }));
}
