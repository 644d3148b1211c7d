using FixtureMesh.Tests.EndToEnd.Shapes;

namespace FixtureMesh.Benchmarks;

internal static class ShapeBenchmarks
{
    /// <summary>
    /// A barrel from its meshes and a scan alone. It needs CalculiX, 12 GB of memory and 6 GB of disk.
    /// </summary>
    public static async Task BarrelAsync(Bench bench)
    {
        var barrel = CurvedJoint.Barrel(columns: 2000, rows: 30);
        string path = bench["joint.json"];
        await File.WriteAllTextAsync(path, (await barrel.WriteAsync(bench[""])).Derived().ToJsonString());
        string layout = string.Join(',', barrel.Holes.Where(spot => spot.Column % 4 == 1).Select(CurvedJoint.HoleId));
        Usage first = await bench.ToolAsync("solve", path, "--layout", layout);
        Usage check = await bench.ToolAsync("check", path);
        Usage stored = await bench.ToolAsync("solve", check.Json.GetProperty("modelId"), "--layout", layout);
        Bench.Headings("Contact points", "Holes", "First `solve`, s", "Peak memory, MB", "`solve` by id, s");
        Bench.Row(
            $"{check.Json.GetProperty("contactPoints").GetInt32():N0}", check.Json.GetProperty("holes"),
            $"{first.Seconds:F0}", $"{first.PeakMegabytes:N0}", $"{stored.Seconds:F1}");
    }
}
