using System.Text.Json;
using System.Text.Json.Nodes;

namespace FixtureMesh.Benchmarks;

/// <summary>A skin and a doubler that overlap by this length and width. Sizes are in mm.</summary>
/// <param name="Rows">Of holes, 75 mm apart.</param>
internal sealed record PlateShape(int Length, int Width, int Rows, double Skin, double Doubler);

/// <summary>The example plate joint, made as long as is wanted: ten nodes and one and a half holes per 25 mm.</summary>
internal static class PlateJoints
{
    private const double MeanGap = 1.2;

    /// <summary>Its samples are rough, and alike all along the joint.</summary>
    public static Task<string> WriteAsync(Bench bench, int nodes, int samples) =>
        WriteAsync(bench, Lengthened(nodes), samples);

    /// <summary>The same joint in other proportions.</summary>
    public static Task<string> WriteAsync(Bench bench, PlateShape shape, int samples, int seed)
    {
        JsonNode joint = Lengthened(nodes: 10 * (shape.Length / 25 + 1));
        (JsonNode skin, JsonNode doubler) = (joint["parts"]![0]!["plate"]!, joint["parts"]![1]!["plate"]!);
        (skin["y"]![1], skin["thickness"]) = (shape.Width, shape.Skin);
        (doubler["y"]![1], doubler["thickness"]) = (shape.Width + 125, shape.Doubler);
        joint["nodes"]!["grid"]!["y"]!["to"] = shape.Width;
        IEnumerable<JsonNode> rows = Enumerable.Range(0, shape.Rows).Select(row => JsonValue.Create(25 + 75 * row));
        (joint["holes"]!["grid"]!["y"], joint["name"]) = (new JsonArray([.. rows]), $"shape-{seed}");
        return WriteAsync(bench, joint, samples, seed);
    }

    /// <summary>Its samples are as rough, around a gap that swells and shrinks between 0.3 and 1.7 mm.</summary>
    public static async Task<string> WriteWavyAsync(Bench bench, int nodes, int samples)
    {
        static double Wave(double x, double length) => Math.Sin(2 * Math.PI * x / length);
        static double GapAt(double x) => 1 + 0.4 * Wave(x, 7300) + 0.2 * Wave(x, 2900) + 0.1 * Wave(x, 1100);
        IEnumerable<string> rows =
            from column in Enumerable.Range(0, nodes / 10)
            from row in Enumerable.Range(0, 10)
            select $"{25 * column},{25 * row},{GapAt(25 * column):F4}";
        await File.WriteAllLinesAsync(bench["waves.csv"], ["x,y,gap", .. rows]);
        JsonNode joint = Lengthened(nodes);
        (joint["name"], joint["gaps"]) = ($"wavy-{nodes}", bench["waves.csv"]);
        return await WriteAsync(bench, joint, samples);
    }

    private static JsonNode Lengthened(int nodes)
    {
        int length = (nodes / 10 - 1) * 25;
        var options = new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip };
        JsonNode joint = JsonNode.Parse(File.ReadAllText("examples/plate/joint.json"), documentOptions: options)!;
        foreach (JsonNode? part in joint["parts"]!.AsArray())
            part!["plate"]!["x"]![1] = length;
        joint["parts"]![0]!["plate"]!["stringers"]![0]!["at"]!["to"] = length - 25;
        joint["nodes"]!["grid"]!["x"]!["to"] = length;
        joint["holes"]!["grid"]!["x"]!["to"] = length - 25;
        (joint["name"], joint["gaps"]) = ($"plate-{nodes}", MeanGap);
        return joint;
    }

    /// <summary>Replaces a joint's one gap by rough samples around it.</summary>
    private static async Task<string> WriteAsync(Bench bench, JsonNode joint, int samples, int seed = 1)
    {
        string path = bench[$"{joint["name"]}-{samples}.json"], gaps = Path.ChangeExtension(path, ".csv");
        await File.WriteAllTextAsync(path, joint.ToJsonString());
        object[] roughness = ["--roughness", 0.16, "--correlation-length", 130, "--seed", seed];
        await bench.MeasureAsync(bench.Tool, ["gaps", path, .. roughness, "--samples", samples, "--out", gaps]);
        joint["gaps"] = gaps;
        await File.WriteAllTextAsync(path, joint.ToJsonString());
        return path;
    }
}
