using System.Diagnostics;
using System.Text.Json;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Benchmarks;

/// <summary>The search for a drill plan, beside the rule that always takes the best next fastener.</summary>
internal static class PlanBenchmarks
{
    private const double Thrust = 300;

    public static async Task PlansAsync(Bench bench)
    {
        Bench.Headings("Joint", "Fastenings", "Stages", "Time, s", "Best next fastener", "Its time, s");
        await MeasureAsync(bench, "wing-410", Bench.Wing, 0.1, [0, 14, 27, 44, 57]);
        (int Nodes, int Samples, double Tolerance)[] plates = [(1210, 1, 0.1), (4010, 1, 0.1), (4010, 20, 0.15)];
        foreach ((int nodes, int samples, double tolerance) in plates)
        {
            // Every fourth column has a pilot, in the two outer rows by turns.
            int holes = (nodes - 10) / 20 * 3;
            int[] pilots =
                [.. Enumerable.Range(0, holes / 12).Select(place => 12 * place + 2 * (place % 2)), holes - 3];
            string name = $"{nodes:N0} nodes, {holes} holes, {samples} aircraft";
            await MeasureAsync(bench, name, await PlateJoints.WriteAsync(bench, nodes, samples), tolerance, pilots);
        }
    }

    private static async Task MeasureAsync(Bench bench, string name, string joint, double tolerance, int[] pilots)
    {
        string ids = string.Join(',', pilots.Select(hole => $"H{hole + 1:000}"));
        await bench.ToolAsync("check", joint);
        Usage usage =
            await bench.ToolAsync("plan", joint, "--pilots", ids, "--tolerance", tolerance, "--drill-thrust", Thrust);
        JsonElement run = usage.Json;
        var task = new PlanTask
        {
            Steps = new(),
            Pilots = { pilots },
            Criterion = new() { Objective = Objective.DrillingGap, Tolerance = tolerance, DrillThrust = Thrust },
        };
        (string byRule, double seconds) = await ByTheRuleAsync(bench, joint, task);
        string found = Outcome(run.GetProperty("fastenings").GetInt32(), run.GetProperty("undrilled").GetArrayLength());
        Bench.Row(name, found, run.GetProperty("stages"), $"{usage.Seconds:F0}", byRule, $"{seconds:F0}");
    }

    private static string Outcome(int fastenings, int undrilled) =>
        undrilled == 0 ? $"{fastenings}" : $"{fastenings}, with {undrilled} holes undrilled";

    /// <summary>The rule is a beam that follows one plan, wherever a fastener gains most.</summary>
    private static async Task<(string Outcome, double Seconds)> ByTheRuleAsync(Bench bench, string joint, PlanTask task)
    {
        using Services services = await Services.StartAsync(bench, solvers: 1, threads: 2);
        using var client = new FixtureMeshClient(services.Address);
        JsonElement stored =
            (await bench.MeasureAsync(bench.Tool, ["check", joint, "--json", "--server", services.Address])).Json;
        var request = new ExtendPlanRequest
        {
            ModelId = stored.GetProperty("modelId").GetString(),
            Task = task,
            Route = PlanRoute.Anywhere,
            Width = 1,
        };
        var clock = Stopwatch.StartNew();
        while ((await client.Solver.ExtendPlanAsync(request)).Stretch is var added
            && added.Steps.Holes.Count + added.GivenUp.Count > 0)
        {
            task.Steps.MergeFrom(added.Steps);
            request.GivenUp.AddRange(added.GivenUp);
        }

        int holes = (await client.Models.GetModelAsync(new() { ModelId = request.ModelId })).Model.Holes;
        int CountOf(PlanAction action) => task.Steps.Actions.Count(each => each == action);
        return (Outcome(CountOf(PlanAction.Fasten), holes - CountOf(PlanAction.Drill)), clock.Elapsed.TotalSeconds);
    }
}
