using System.Text.Json;

namespace FixtureMesh.Benchmarks;

/// <summary>The default search with a limit on strain and with shims, beside the same search with neither.</summary>
internal static class ProtectionBenchmarks
{
    public static async Task ProtectionAsync(Bench bench)
    {
        Bench.Headings("Joint", "Search for", "Whole command, s", "Memory, MB", "Gap, mm", "Microstrain", "Shimmed");
        await MeasureAsync(bench, "410 nodes, 5 fasteners", await PlateJoints.WriteAsync(bench, 410, samples: 1), 5);
        await MeasureAsync(
            bench, "4,010 nodes, 50 fasteners", await PlateJoints.WriteAsync(bench, 4010, samples: 1), 50);
    }

    private static async Task MeasureAsync(Bench bench, string name, string joint, int fasteners)
    {
        async Task<JsonElement> SearchAsync(string search, params object[] words)
        {
            Usage usage = await bench.ToolAsync(["optimize", joint, "--fasteners", fasteners, .. words]);
            string Figure(string field, string format) =>
                usage.Json.TryGetProperty(field, out JsonElement value) ? value.GetDouble().ToString(format) : "";
            Bench.Row(
                name, search, $"{usage.Seconds:F0}", $"{usage.PeakMegabytes:N0}", Figure("maxGap", "F3"),
                Figure("maxStrain", "F0"), Figure("shimShare", "0.0%"));
            return usage.Json;
        }

        await bench.ToolAsync("check", joint, "--strain");
        await SearchAsync("The gap");
        double strain = (await SearchAsync("The gap, and its strain", "--strain")).GetProperty("maxStrain").GetDouble();
        await SearchAsync("The gap, with 5% less strain", "--max-strain", Math.Round(0.95 * strain));
        await SearchAsync("Shims, with 20% less strain", "--shims", "--max-strain", Math.Round(0.8 * strain));
    }
}
