using System.Text.Json;
using System.Text.Json.Nodes;

namespace FixtureMesh.Tests.EndToEnd.Shapes;

/// <summary>The tool, beside the files of one curved joint.</summary>
internal sealed class ShapeTool(CurvedJoint shape) : IDisposable
{
    public Tool Tool { get; } = new();

    public JsonObject Joint { get; private set; } = [];

    public string Layout => string.Join(',', shape.Holes.Where((_, index) => index % 5 < 2).Select(CurvedJoint.HoleId));

    public static async Task<ShapeTool> OfAsync(CurvedJoint shape)
    {
        var made = new ShapeTool(shape);
        made.Joint = await shape.WriteAsync(made.Tool.Files.Root);
        return made;
    }

    public string Save(JsonObject? joint = null) => Tool.Files.Write("joint.json", (joint ?? Joint).ToJsonString());

    public Task<ToolResult> TryAsync(JsonObject? joint = null) => Tool.RunAsync("check", Save(joint), "--json");

    public async Task<JsonElement> CheckAsync(JsonObject? joint = null) => (await TryAsync(joint)).Json;

    /// <summary>The cells of the table that `solve` writes.</summary>
    public async Task<string[][]> SolveAsync(JsonObject? joint = null)
    {
        await Tool.JsonAsync("solve", Save(joint), "--layout", Layout, "--out", Tool.Files["out.csv"]);
        return [.. File.ReadLines(Tool.Files["out.csv"]).Skip(1).Select(line => line.Split(','))];
    }

    public async Task<double[]> GapsAsync(JsonObject? joint = null) =>
        Array.ConvertAll(await SolveAsync(joint), row => double.Parse(row[3]));

    /// <summary>Changes the rows of a table, but for its header.</summary>
    public void Rewrite(string file, Func<string[], IEnumerable<string>> change)
    {
        string[] lines = File.ReadAllLines(Tool.Files[file]);
        File.WriteAllLines(Tool.Files[file], change(lines[1..]).Prepend(lines[0]));
    }

    public void Dispose() => Tool.Dispose();
}
