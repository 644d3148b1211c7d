using System.Text.Json;
using FixtureMesh.Domain;
using FixtureMesh.Tests.InProcess.Pairwise;
using MathNet.Numerics.Distributions;

namespace FixtureMesh.Tests.InProcess.Inspecting;

/// <summary>A planned run "a" on a strip, and real aircraft of that strip from the independent solver.</summary>
internal sealed class Bench(string shape = "flat", bool isElastic = false) : IDisposable
{
    public static readonly Uncertainty Errors = new(0.02, 70, 0.15, 0.1);

    public static readonly object[] Flags =
        ["--gap-uncertainty", 0.02, "--correlation-length", 70, "--force-scatter", 0.15, "--stiffness-scatter", 0.1];

    public Tool Tool { get; } = new();

    public StripJoint Joint { get; } = new(shape, isElastic, samples: 1);

    public Random Random { get; } = new(3);

    public string Path => field ??= Joint.WriteTo(Tool.Files);

    public int[] Steps { get; private set; } = [0, 2, 3, 5, 7];

    /// <summary>The fasteners that the inspector has checked by hand.</summary>
    public string[] Checked { get; set; } = [];

    public double Tolerance { get; private set; }

    public static double[] GapsOf(ShopOracle real, int[] steps) => real.States(steps, 0)[^1].Gaps;

    public static int[] StepsOf(JsonElement run) =>
        [.. run.Texts(run.TryGetProperty("sequence", out _) ? "sequence" : "layout").Select(StripJoint.HoleIndex)];

    /// <param name="room">The tolerance, in units of the gap that the model predicts.</param>
    public async Task<JsonElement> PlanAsync(double room, params object[] more)
    {
        object[] plan =
            ["optimize", Path, "--required", string.Join(',', Steps.Select(TestJoint.HoleId)), "--fasteners", 5];
        Tolerance = Math.Round(room * (await Tool.JsonAsync(plan)).Number("maxGap"), 3);
        JsonElement run = await Tool.JsonAsync([.. plan, "--tolerance", Tolerance, "--run-id", "a", .. more]);
        Steps = StepsOf(run);
        return run;
    }

    /// <summary>The gaps of the aircraft just as it was measured.</summary>
    public double[] Predicted() => GapsOf(new ShopOracle(Joint.ForOracle()), Steps);

    public ShopOracle[] Aircraft(int count, Uncertainty? errors = null)
    {
        RealAircraft real = Joint.RealAircraft(errors ?? Errors);
        return [.. Enumerable.Range(0, count).Select(_ => real.Draw(Random))];
    }

    public double Gauged(double gap, double error) => Math.Round(Math.Max(0, Normal.Sample(Random, gap, error)), 4);

    public Task<JsonElement> InspectAsync(double[] gaps, IEnumerable<int> points, double error, string run = "a") =>
        InspectAsync(points.Select(point => (point, (object)Gauged(gaps[point], error))), error, run);

    public Task<JsonElement> InspectAsync(IEnumerable<(int Point, object Gap)> readings, double error, string run = "a")
    {
        IEnumerable<string> rows = readings.Select(each => $"{Joint.PlaceOfPoint(each.Point)},{each.Gap}");
        string table = Tool.Files.Write("readings.csv", string.Join('\n', rows.Prepend("node,between,gap")));
        object[] sound = Checked.Length > 0 ? ["--checked", string.Join(',', Checked)] : [];
        return Tool.JsonAsync(["inspect", run, "--readings", table, "--reading-uncertainty", error, .. sound]);
    }

    public void Dispose() => Tool.Dispose();
}
