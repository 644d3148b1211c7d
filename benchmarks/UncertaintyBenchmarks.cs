using System.Text.Json;

namespace FixtureMesh.Benchmarks;

/// <summary>The search for the fewest with an uncertainty, beside the same search with none.</summary>
internal static class UncertaintyBenchmarks
{
    private const int Aircraft = 5, SamplesOfTheTemplate = 8;

    private static readonly object[] Errors =
        ["--gap-uncertainty", 0.02, "--correlation-length", 100, "--force-scatter", 0.1, "--stiffness-scatter", 0.1];

    public static async Task UncertaintyAsync(Bench bench)
    {
        Bench.Headings(
            "Search", "No error: fasteners", "Their probability", "Command, s", "With the errors: fasteners",
            "Their probability", "Command, s", "Times as long");
        await bench.ToolAsync("check", Bench.Wing);
        foreach (double tolerance in new[] { 0.2, 0.15, 0.1 })
            await MeasureAsync(bench, $"wing-410, {tolerance} mm", [Bench.Wing, "--tolerance", tolerance]);

        string cloud = await PlateJoints.WriteAsync(bench, 4010, SamplesOfTheTemplate + Aircraft);
        JsonElement template =
            (await bench.ToolAsync(
                "optimize", cloud, "--fasteners", 50, "--hold-out", Aircraft, "--max-solves", 50_000)).Json;
        JsonElement joint = (await bench.ToolAsync("check", cloud)).Json;
        foreach (JsonElement aircraft in joint.GetProperty("samples").EnumerateArray().Skip(SamplesOfTheTemplate))
        {
            object[] next =
            [
                joint.GetProperty("modelId"), "--gaps", Path.ChangeExtension(cloud, ".csv"), "--gap-column", aircraft,
                "--required", HolesOf(template), "--tolerance", 0.2,
            ];
            await MeasureAsync(bench, "4,010 nodes, the next aircraft", next);
        }
    }

    private static string HolesOf(JsonElement run) => string.Join(',', run.GetProperty("layout").EnumerateArray());

    private static async Task MeasureAsync(Bench bench, string name, object[] subject)
    {
        Usage bare = await bench.ToolAsync(["optimize", .. subject, "--min-fasteners"]);
        Usage tested = await bench.ToolAsync(["solve", .. subject, "--layout", HolesOf(bare.Json), .. Errors]);
        Usage confident = await bench.ToolAsync(["optimize", .. subject, "--min-fasteners", .. Errors]);
        static int CountOf(Usage run) => run.Json.GetProperty("layout").GetArrayLength();
        static string ChanceOf(Usage run) => $"{100 * run.Json.GetProperty("conformanceProbability").GetDouble():F1}%";
        Bench.Row(
            name, CountOf(bare), ChanceOf(tested), $"{bare.Seconds:F1}", CountOf(confident), ChanceOf(confident),
            $"{confident.Seconds:F1}", $"{confident.Seconds / bare.Seconds:F1}");
    }
}
