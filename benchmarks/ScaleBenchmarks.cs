using FixtureMesh.Formats.Joints;

namespace FixtureMesh.Benchmarks;

internal static class ScaleBenchmarks
{
    /// <summary>Plate joints from the paper's size to 4,010 nodes.</summary>
    public static Task ScaleAsync(Bench bench) => MeasureAsync(bench, (410, 50, 2), (1210, 50, 5), (4010, 50, 15));

    /// <summary>It needs 12 GB of memory and 7 GB of disk.</summary>
    public static Task FullScaleAsync(Bench bench) => MeasureAsync(bench, (20_000, 100, 180));

    /// <summary>Prepares each joint with one fastener per 80 nodes and 20 samples, solves an even layout, and searches.</summary>
    private static async Task MeasureAsync(Bench bench, params (int Nodes, int HolePitch, int Seconds)[] joints)
    {
        Bench.Headings("Nodes", "Holes", "Fasteners", "First `solve`, s", "Stored `solve`, s", "Search, s", "Cores busy", "Even gap, mm", "Found gap, mm", "Peak memory, MB");
        foreach ((int nodes, int holePitch, int seconds) in joints)
        {
            string path = await PlateJoints.WriteAsync(bench, nodes, samples: 20, holePitch);
            (string[] holes, int fasteners) = ([.. JointReader.Read(path).Upload.Joint.Holes.Select(hole => hole.Id)], nodes / 80);
            string even = string.Join(',', Enumerable.Range(0, fasteners).Select(i => holes[(int)((i + 0.5) * (holes.Length / 3) / fasteners) * 3 + 1]));
            Usage first = await bench.ToolAsync("solve", path, "--layout", even), stored = await bench.ToolAsync("solve", path, "--layout", even);
            Usage search = await bench.ToolAsync("optimize", path, "--fasteners", fasteners, "--time-limit", seconds);
            Bench.Row(
                $"{nodes:N0}", $"{holes.Length:N0}", fasteners, $"{first.Seconds:F1}", $"{stored.Seconds:F1}", seconds, $"{search.ProcessorSeconds / search.Seconds / Environment.ProcessorCount:P0}",
                $"{first.Json.GetProperty("maxGap").GetDouble():F3}", $"{search.Json.GetProperty("maxGap").GetDouble():F3}", $"{new[] { first, stored, search }.Max(usage => usage.PeakMegabytes):N0}");
        }
    }
}
