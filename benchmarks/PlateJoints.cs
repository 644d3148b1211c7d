using System.Text.Json.Nodes;

namespace FixtureMesh.Benchmarks;

/// <summary>The example plate joint, made as long as is wanted: ten nodes and one and a half holes per 25 mm.</summary>
internal static class PlateJoints
{
    /// <param name="holePitch">The distance between columns of holes, in mm.</param>
    public static async Task<string> WriteAsync(Bench bench, int nodes, int samples, int holePitch = 50)
    {
        int length = (nodes / 10 - 1) * 25;
        JsonNode joint = JsonNode.Parse(await File.ReadAllTextAsync("examples/plate/joint.json"), documentOptions: new() { CommentHandling = System.Text.Json.JsonCommentHandling.Skip })!;
        foreach (JsonNode? part in joint["parts"]!.AsArray())
            part!["plate"]!["x"]![1] = length;
        joint["parts"]![0]!["plate"]!["stringers"]![0]!["at"]!["to"] = length - 25;
        (joint["name"], joint["gaps"]) = ($"plate-{nodes}", 1.2);
        (joint["nodes"]!["grid"]!["x"]!["to"], joint["holes"]!["grid"]!["x"]!["to"], joint["holes"]!["grid"]!["x"]!["step"]) = (length, length - 25, holePitch);
        string path = bench[$"plate-{nodes}-{samples}.json"], gaps = Path.ChangeExtension(path, ".csv");
        await File.WriteAllTextAsync(path, joint.ToJsonString());
        await bench.MeasureAsync(
            bench.Tool, ["gaps", path, "--mean", 1.2, "--roughness", 0.16, "--correlation-length", 130, "--samples", samples, "--out", gaps]);
        joint["gaps"] = gaps;
        await File.WriteAllTextAsync(path, joint.ToJsonString());
        return path;
    }
}
