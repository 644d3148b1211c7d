using System.Text.Json;
using FixtureMesh.Formats.Joints;
using FixtureMesh.V1;

namespace FixtureMesh.Benchmarks;

/// <summary>
/// The default search beside an even layout and the greedy method, on joints whose gap varies all along them. Each has
/// 20 samples, and a fastener per 80 nodes.
/// </summary>
internal sealed class ScaleBenchmarks(Bench bench, string joint, int nodes)
{
    private const double Tolerance = 0.3;

    private const int RowsOfHoles = 3;

    /// <summary>The greedy method solves the whole joint again for each fastener.</summary>
    private const int MostNodesForGreedy = 5000;

    private int Fasteners => nodes / 80;

    /// <summary>From the paper's size to 4,010 nodes.</summary>
    public static Task ScaleAsync(Bench bench) => MeasureAsync(bench, (410, 5), (1210, 15), (4010, 60));

    /// <summary>Up to the largest joint that is allowed. It needs 8 GB of memory and 4 GB of disk.</summary>
    public static Task FullScaleAsync(Bench bench) =>
        MeasureAsync(bench, (20_000, 60), (100_000, 60), (Limits.Nodes, null));

    private static async Task MeasureAsync(Bench bench, params (int Nodes, int? Seconds)[] joints)
    {
        Bench.Headings(
            "Nodes, fasteners", "Layout", "Command, s", $"Meets {Tolerance} mm after, s", "Largest gap, mm",
            "Samples that fail", "Peak memory, MB");
        foreach ((int nodes, int? seconds) in joints)
        {
            var suite = new ScaleBenchmarks(bench, await PlateJoints.WriteWavyAsync(bench, nodes, samples: 20), nodes);
            await suite.SolveEvenAsync("Even, with the joint's preparation");
            await suite.SolveEvenAsync("Even");
            if (seconds is not null)
                await suite.SearchAsync($"`auto`, {seconds} s", "--time-limit", seconds);
            if (nodes <= MostNodesForGreedy)
                await suite.SearchAsync("`greedy`", "--method", "greedy");
        }
    }

    /// <summary>Along the middle row, from the first hole to the last.</summary>
    private async Task SolveEvenAsync(string name)
    {
        string[] holes = [.. JointReader.Read(joint).Upload.Joint.Holes.Select(hole => hole.Id)];
        double pitch = (holes.Length / RowsOfHoles - 1.0) / (Fasteners - 1);
        string HoleOf(int fastener) => holes[(int)Math.Round(fastener * pitch) * RowsOfHoles + 1];
        string layout = string.Join(',', Enumerable.Range(0, Fasteners).Select(HoleOf));
        Print(name, await bench.ToolAsync("solve", joint, "--layout", layout, "--tolerance", Tolerance), null);
    }

    private async Task SearchAsync(string name, params object[] words)
    {
        DateTimeOffset start = TimeProvider.System.GetUtcNow();
        Usage search =
            await bench.ToolAsync(["optimize", joint, "--fasteners", Fasteners, "--tolerance", Tolerance, .. words]);
        Usage history = await bench.ToolAsync("history", search.Json.GetProperty("runId"));
        DateTimeOffset? met = history.Json.GetProperty("events").EnumerateArray()
            .Where(MeetsTolerance)
            .Select(happened => (DateTimeOffset?)happened.GetProperty("time").GetDateTimeOffset())
            .FirstOrDefault();
        Print(name, search, met - start);
    }

    private static bool MeetsTolerance(JsonElement happened) =>
        happened.TryGetProperty("best", out JsonElement best) && best.ValueKind == JsonValueKind.Object
        && best.GetProperty("maxGap").GetDouble() <= Tolerance;

    private void Print(string name, Usage usage, TimeSpan? metAfter)
    {
        JsonElement result = usage.Json;
        Bench.Row(
            $"{nodes:N0}, {Fasteners}",
            name,
            $"{usage.Seconds:F1}",
            metAfter is TimeSpan time ? $"{time.TotalSeconds:F1}" : "",
            $"{result.GetProperty("maxGap").GetDouble():F3}",
            $"{100 * result.GetProperty("assemblyFailureRate").GetDouble():F0}%",
            $"{usage.PeakMegabytes:N0}");
    }
}
