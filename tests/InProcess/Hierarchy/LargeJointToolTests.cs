using System.Text.Json;
using System.Text.Json.Nodes;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.InProcess.Hierarchy;

/// <summary>
/// A joint with too many contact points for a dense matrix, through the tool. Its first metres must behave as those of
/// a short joint, which is dense.
/// </summary>
public sealed class LargeJointToolTests : IDisposable
{
    private const int Rows = 4, Long = 2020, Short = 250, Compared = 400;

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task LongJoint_WithALoadAndADrill_AgreesWithAShortOne_AndItsRunVerifiesFromASmallArchive()
    {
        (string large, string small, string archive) = (Write(Long), Write(Short), _tool.Files["r.archive"]);

        Close.Within(1e-6, await FieldAsync(small), await FieldAsync(large));
        Close.Within(1e-6, await DrillingGapsAsync(small), await DrillingGapsAsync(large));

        JsonElement run = await _tool.JsonAsync(
            "optimize", large, "--fasteners", 100, "--max-solves", 2000, "--run-id", "r");
        (await _tool.RunAsync("export", "r", "--out", archive)).Succeeded();
        using var auditor = new Tool();
        Assert.True((await auditor.JsonAsync("verify", archive)).Flag("valid"));
        Assert.InRange(new FileInfo(archive).Length, 1, (long)Rows * Long * Rows * Long);
        await using TestMesh mesh = await TestMesh.StartAsync(_tool.Data);
        var stored = new GetModelRequest { ModelId = run.GetProperty("spec").Text("modelId") };
        Assert.True((await mesh.Client.Models.GetModelAsync(stored)).Joint.HasHierarchies());
    }

    [Fact]
    public async Task LongJoint_WithAShortLooseStrapAndSprings_AgreesWithAShortOne()
    {
        _tool.Files.Write("strap.csv", "node\n" + string.Join('\n', Enumerable.Range(1, Compared)));
        void AddStrap(JsonObject joint)
        {
            JsonObject strap = Plate("strap", columns: Compared / Rows, 0, 75, clamped: null);
            (strap["floating"], strap["covers"]) = (true, "strap.csv");
            joint["parts"]!.AsArray().Add(strap);
            (joint["gaps"], joint["fastenerStiffness"]) = (new JsonArray(0.5, 0.2), 20_000);
        }

        Close.Within(1e-6, await FieldAsync(Write(Short, AddStrap)), await FieldAsync(Write(Long, AddStrap)));
    }

    private static JsonObject Plate(string name, int columns, int from, int to, string? clamped) => new()
    {
        ["name"] = name,
        ["plate"] = JsonSerializer.SerializeToNode(new
        {
            x = new[] { 0, 25 * (columns - 1) },
            y = new[] { from, to },
            thickness = 3,
            material = new { young = 72_000, poisson = 0.33 },
            supports = clamped is null ? [] : new Dictionary<string, string> { [clamped] = "clamped" },
        }),
    };

    private string Write(int columns, Action<JsonObject>? change = null)
    {
        static object Steps(int from, int to, int step) => new { from, to, step };
        int length = 25 * (columns - 1);
        JsonObject joint = JsonSerializer.SerializeToNode(new
        {
            parts = new[] { Plate("skin", columns, -50, 75, "yMin"), Plate("doubler", columns, 0, 125, "yMax") },
            nodes = new { grid = new { x = Steps(0, length, 25), y = Steps(0, 75, 25) } },
            holes = new { grid = new { x = Steps(100, length, 200), y = Steps(25, 25, 25) } },
            gaps = 0.5,
            fastenerForce = 1000,
        })!.AsObject();
        joint["parts"]![0]!["loads"] = new JsonArray(new JsonObject { ["hole"] = "H002", ["force"] = 30 });
        change?.Invoke(joint);
        return _tool.Files.Write($"joint-{columns}.json", joint.ToJsonString());
    }

    /// <summary>The gaps and both parts' displacements, at the first nodes.</summary>
    private async Task<double[]> FieldAsync(string joint)
    {
        string layout = string.Join(',', Enumerable.Range(1, 12).Select(hole => $"H{hole:D3}"));
        (await _tool.RunAsync("solve", joint, "--layout", layout, "--out", _tool.Files["field.csv"])).Succeeded();
        string[] lines = File.ReadAllLines(_tool.Files["field.csv"]);
        Assert.Contains("node,gap,contactForce,upperDisplacement,lowerDisplacement", lines[0]);
        return
        [
            .. from line in lines.Skip(1)
               let cells = line.Split(',')
               where int.Parse(cells[2]) <= Compared
               from figure in new[] { cells[3], cells[5], cells[6] }
               select double.Parse(figure),
        ];
    }

    private async Task<IEnumerable<double>> DrillingGapsAsync(string joint)
    {
        JsonElement solved = await _tool.JsonAsync(
            "solve", joint, "--layout", "H001,H003,H005", "--drill-thrust", 200, "--pressure-foot", 50);
        return solved.Items("drillingGaps").Take(5).Select(hole => hole.Number("gap"));
    }
}
