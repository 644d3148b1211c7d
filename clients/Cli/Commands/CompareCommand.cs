using System.CommandLine;
using FixtureMesh.Cli.Output;
using FixtureMesh.Cli.Reporting;
using FixtureMesh.Embedded;
using FixtureMesh.Formats;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using FixtureMesh.Wording;
using Grpc.Core;

namespace FixtureMesh.Cli.Commands;

internal sealed class CompareCommand : MeshCommand
{
    private readonly JointInput _joint = new();
    private readonly SearchOptions _search = new();
    private readonly Option<string> _methods = new("--methods")
    {
        Description = $"Any of {SearchOptions.Methods}. "
        + "[default: all that can, but exact]",
        HelpName = "A,B"
    };
    private readonly Option<long?> _seeds = Inputs.Count("--seeds", "Run each method with seeds 1 to N. [default: 5]", most: 1000);
    private readonly Option<string> _plot = Inputs.Plot("Draw the convergence of each method's median run.");

    public CompareCommand(Terminal terminal)
        : base("compare", "Run the methods over several seeds, and tabulate gap, solves and time.", terminal) => Add([.. _joint.All, .. _search.All, _methods, _seeds, _plot]);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        string[]? named = Line.GetValue(_methods) is string list ? LayoutList.Split(list) : null;
        string expected = $"--methods: expected some of {SearchOptions.Methods}";
        if (named is [])
            throw new UsageException(expected);
        if (named?.Except(EmbeddedServices.Methods).FirstOrDefault() is string unknown)
            throw new UsageException(expected + Spelling.Suggestion(unknown, EmbeddedServices.Methods));

        RunSpec spec = _search.ToSpec(Line);
        if (spec.MinFasteners)
            throw new UsageException("--min-fasteners: methods are compared at one number of fasteners");
        JointDraft draft = await ReadJointAsync(_joint, cancellation, _search.Target.DetailsFor(Line, spec.Criterion));
        _search.Complete(spec, Line, draft.Joint, Terminal);
        string[] able = [.. EmbeddedServices.MethodsFor(spec, draft.Joint)];
        if (named?.Except(able).FirstOrDefault() is string unable)
            throw new UsageException($"--methods: {unable} cannot do this search; {string.Join(", ", able)} can");
        string[] methods = named ?? [.. able.Except(["exact"])];
        using PlotFile? plot = PlotFile.OpenIfGiven(Outputs, Line.GetValue(_plot));
        spec.ModelId = (await StoreAsync(draft, spec, cancellation)).ModelId;
        FixtureMeshClient client = await ClientAsync();

        List<Run[]> rows = await RunAllAsync(spec, methods, OldServers.UnrecordedWarnings(draft), cancellation);
        if (plot is not null)
            await PlotAsync(plot, client, [.. rows.Select(runs => runs[runs.Length / 2])], cancellation);
        return Print(json => json.WriteObjects("methods", rows, runs => WriteRow(json, runs)), () => WriteTable(rows));
    }

    /// <summary>One run at a time, so that each is timed alone. Each method's runs are sorted, best first.</summary>
    private async Task<List<Run[]>> RunAllAsync(
        RunSpec spec, string[] methods, IEnumerable<string> warnings,
        CancellationToken cancellation)
    {
        long seeds = Line.GetValue(_seeds) ?? 5;
        List<Run[]> rows = [];
        foreach (string method in methods)
        {
            List<Run> runs = [];
            for (int seed = 1; seed <= seeds; seed++)
            {
                string stage = $"Run {rows.Count * seeds + seed} of {methods.Length * seeds}: {method}, seed {seed}";
                Terminal.ShowStage(stage);
                var request = new StartRunRequest { Spec = For(spec, method, seed) };
                request.MeasurementWarnings.AddRange(warnings);
                runs.Add(await RunToItsEndAsync(request, cancellation, stage + "; "));

                // A run that was cut short must not stand in the table as the method's result.
                cancellation.ThrowIfCancellationRequested();
            }

            rows.Add([.. runs.OrderByDescending(Probability).ThenBy(Objective)]);
        }

        return rows;
    }

    private static RunSpec For(RunSpec spec, string method, int seed) => new(spec)
    {
        Method = method,
        Seed = seed,
        Range = method == "local-variations" ? spec.Range : 0,
        Growth = method == "relaxation" ? spec.Growth : Growth.Unspecified,
    };

    private static Domain.Measure MeasureOf(Run run) => run.Spec.Criterion.ToUncheckedCriterion().Objective.Measure;

    private static double Objective(Run run) => run.Measures.ToMeasures()[MeasureOf(run)];

    /// <summary>0 for a run that allows for no error.</summary>
    private static double Probability(Run run) => run.Findings?.Conformance?.Probability ?? 0;

    private static double Median(Run[] runs, Func<Run, double> measure)
    {
        double[] sorted = [.. runs.Select(measure).Order()];
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }

    private static void WriteRow(System.Text.Json.Utf8JsonWriter json, Run[] runs)
    {
        json.WriteString("method", runs[0].Spec.Method);
        json.WriteNumber("medianMaxGap", Median(runs, run => run.Measures.MaxGap));
        json.WriteNumber("medianDefectProbability", Median(runs, run => run.Measures.DefectProbability));
        if (runs[0].Findings?.Conformance is not null)
            json.WriteNumber("medianConformanceProbability", Median(runs, Probability));
        json.WriteNumber("medianSolves", Median(runs, run => run.Solves));
        json.WriteNumber("medianElapsedSeconds", Median(runs, run => run.ElapsedSeconds));
        json.WriteObjects("runs", runs, json.WriteRun);
    }

    private async Task PlotAsync(
        PlotFile plot, FixtureMeshClient client, Run[] runs, CancellationToken cancellation)
    {
        List<Curve> curves = [];
        foreach (Run run in runs)
        {
            var violations = new ViolationViews(run.Spec);
            double ValueOf(Standing best) =>
                Domain.Chance.At(best.Value) is not null ? best.Measures.ToMeasures()[MeasureOf(run)] : best.Value;
            using var call = client.Runs.ReadHistory(new ReadHistoryRequest { RunId = run.RunId }, cancellationToken: cancellation);
            curves.Add(new Curve(run.Spec.Method, await call.ResponseStream.ReadAllAsync(cancellation)
                .Where(next => next.Event.Finished is not null || (next.Event.Progress?.Best is { } best && best.Iteration == next.Event.Progress.Iterations))
                .Where(next => violations.At(next.Event.Progress.Best.Value) is null)
                .Select(next => ((double)next.Event.Progress.Solves, ValueOf(next.Event.Progress.Best)))
                .ToListAsync(cancellation)));
        }

        string measure = MeasureOf(runs[0]).Heading();
        string title = $"{runs[0].JointName}, {Words.Count(runs[0].Layout.Count, "fastener")}";
        plot.Save(ConvergencePlot.Draw(title, measure, curves), Terminal);
    }

    private void WriteTable(List<Run[]> rows)
    {
        bool isGap = MeasureOf(rows[0][0]).Quantity == Domain.Quantity.Gap;
        bool isUncertain = rows[0][0].Findings?.Conformance is not null;
        Func<Run, double> figure = isUncertain ? Probability : Objective;
        string heading = isUncertain ? "Median probability" : isGap ? "Median gap, mm" : "Median defects";
        string Show(double value) => isGap && !isUncertain ? $"{value:F3}" : Words.Percent(value);
        Terminal.WriteTable(
            [
                "Method", heading, "Best", "Worst", "Median solves",
                "Median time, s", "Pass", "The best run's gap",
            ],
            rows.Select(runs => new[]
            {
                runs[0].Spec.Method, Show(Median(runs, figure)), Show(figure(runs[0])), Show(figure(runs[^1])),
                $"{Median(runs, run => run.Solves):N0}", $"{Median(runs, run => run.ElapsedSeconds):F2}",
                $"{runs.Count(run => run.Assessment.Verdict == RunVerdict.Pass)} of {runs.Length}",
                runs[0].Assessment.MarginText,
            }));
        Terminal.WriteFacts([("Uncertainty", rows[0][0].Assessment.Uncertainty)]);
    }
}
