using System.Text.Json;
using System.Text.Json.Nodes;

namespace FixtureMesh.Benchmarks;

/// <summary>
/// The default search under the drill and with elastic fasteners, beside the same search with neither.
/// </summary>
internal static class ShopBenchmarks
{
    public static async Task ShopAsync(Bench bench)
    {
        Bench.Headings("Joint", "Search for", "Time, s", "Times the first", "Gap at rest, mm", "Drilling gap, mm");
        await MeasureAsync(bench, "wing-410, 8 fasteners", Bench.Wing, "examples/wing-410/screws.json", 8);
        string cloud = await PlateJoints.WriteAsync(bench, 1210, samples: 50), elastic = bench["elastic.json"];
        JsonNode joint = JsonNode.Parse(await File.ReadAllTextAsync(cloud))!;
        joint["fastenerStiffness"] = 10_000;
        await File.WriteAllTextAsync(elastic, joint.ToJsonString());
        await MeasureAsync(bench, "1,210 nodes, 50 samples, 15 fasteners", cloud, elastic, 15);
    }

    private static async Task MeasureAsync(Bench bench, string name, string joint, string elastic, int fasteners)
    {
        (string Name, object[] Words)[] searches =
        [
            ("The gap at rest", [joint]),
            ("The drilling gap", [joint, "--objective", "drilling-gap"]),
            ("A sequence, with four more steps", [elastic, "--steps", fasteners + 4]),
        ];
        double? first = null;
        foreach ((string search, object[] words) in searches)
        {
            JsonElement run =
                (await bench.ToolAsync(["optimize", .. words, "--fasteners", fasteners, "--drill-thrust", 300])).Json;
            double Figure(string field) => run.GetProperty(field).GetDouble();
            double seconds = Figure("elapsedSeconds"), times = seconds / (first ??= seconds);
            Bench.Row(
                name,
                search,
                $"{seconds:F1}",
                $"{times:F1}",
                $"{Figure("maxGap"):F3}",
                $"{Figure("maxDrillingGap"):F3}");
        }
    }
}
