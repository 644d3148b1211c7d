using System.Text.Json;

namespace FixtureMesh.Tests.InProcess.DrillPlans;

/// <summary>What a plan tells the shop, and what a check reads from the shop's own table.</summary>
public sealed class PlanShopTests : IDisposable
{
    private const string Strap = """
        {
          "name": "strap", "gaps": [0.3], "fastenerForce": 1000,
          "parts": [
            { "name": "skin", "plate": { "x": [0, 300], "y": [-100, 75], "thickness": 6,
              "material": { "young": 72000, "poisson": 0.33 }, "supports": { "yMin": "clamped" } } },
            { "name": "strap", "floating": true, "loads": [{ "hole": "H004", "force": 20 }],
              "plate": { "x": [0, 300], "y": [0, 75], "thickness": 4,
              "material": { "young": 72000, "poisson": 0.33 } } }
          ],
          "nodes": { "grid": { "x": { "from": 0, "to": 300, "step": 25 }, "y": { "from": 0, "to": 75, "step": 25 } } },
          "holes": { "grid": { "x": { "from": 79, "to": 229, "step": 50 }, "y": [25, 47] } }
        }
        """;

    private readonly Tool _tool = new();

    private object[] Plan =>
        ["plan", _tool.Files.Write("strap.json", Strap), "--pilots", "H001,H008", "--drill-thrust", 100,
            "--tolerance", 0.15];

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task Plan_OfALoosePartWithHolesOffTheirNodes_KeepsItHeld_AndGivesTheHolesOwnPlaces()
    {
        JsonElement run = await _tool.JsonAsync([.. Plan, "--run-id", "a", "--out", _tool.Files["a.csv"]]);
        (await _tool.RunAsync("export", "a", "--out", _tool.Files["a.pdf"])).Succeeded();

        Assert.Equal("PASS", run.Text("verdict"));
        int inPlace = 0;
        foreach (string? action in run.Items("plan").Select(step => step.Text("action")))
        {
            inPlace += action switch { "fasten" => 1, "remove" => -1, _ => 0 };
            Assert.True(inPlace > 0);
        }

        Assert.All(RowsOf("a.csv").Where(row => row[3] == "H008"), row => Assert.Equal(["229", "47"], row[4..6]));
        Assert.All(RowsOf("a.csv"), row => Assert.Equal("true", row[17]));
        Pdf.RequireText(string.Concat(Pdf.Pages(_tool.Files["a.pdf"])), "229.0", "47.0", "fasten (pilot size)");
    }

    [Fact]
    public async Task Check_OfAPlanThatLetsALoosePartFall_FailsAtThatRemoval()
    {
        JsonElement sound = await _tool.JsonAsync(Plan);
        IEnumerable<string> steps = sound.Items("plan").Select(step => $"{step.Text("action")},{step.Text("hole")}");
        string file = _tool.Files.Write(
            "own.csv", string.Join('\n', ["action,hole", "fasten,H001", "fasten,H008", "remove,H001", "remove,H008",
                .. steps]));

        JsonElement run =
            await _tool.JsonAsync([.. Plan, "--check", file, "--run-id", "a", "--out", _tool.Files["a.csv"]]);

        Assert.Equal(("FAIL", "part-falls"), (run.Text("verdict"), run.GetProperty("fault").Text("kind")));
        int fault = (int)run.GetProperty("fault").Number("step");
        Assert.InRange(fault, 3, 4);
        Assert.Equal("false", RowsOf("a.csv")[fault - 1][17]);
        Assert.DoesNotContain("true", RowsOf("a.csv").Select(row => row[17]));
        Assert.True((await _tool.JsonAsync("verify", "a")).Flag("valid"));
    }

    [Theory]
    [InlineData("action,hole,thrust [N]\nfasten,H001,\ndrill,H002,900", "line 3", "900 N, but")]
    [InlineData("action,hole,force [kN]\nfasten,H001,0.2", "line 2", "200 N, but")]
    [InlineData("action,hole,force [N]\nfasten,H001,1000\ndrill,H002,300", "line 3", "300 N, but")]
    [InlineData("action,hole,pressureFoot [N]\ndrill,H002,50", "line 2", "50 N, but")]
    [InlineData("Op No;Operation;Hole ID\n190;FASTEN;H001\n180;DRILL;H002", "line 3", "sort the rows")]
    [InlineData("step,stage,action,hole\n1,2,fasten,H001\n2,1,drill,H002", "line 3", "sort the rows")]
    public async Task Check_OfATableThatDescribesAnotherPlan_IsRefused(string text, string place, string cause) =>
        (await _tool.RunAsync([.. Plan, "--check", _tool.Files.Write("own.csv", text)])).Refused(place, cause);

    [Fact]
    public async Task Check_NamesTheColumnsThatItDoesNotRead()
    {
        string file = _tool.Files.Write("own.csv", "Pos.,action,hole,Feed\n2,fasten,H001,\n1,drill,H002,900");

        Assert.Contains("'Pos.', 'Feed'", (await _tool.RunAsync([.. Plan, "--check", file])).Error);
    }

    [Fact]
    public async Task Plan_WhosePilotsMayNotBeFastened_SaysSo() =>
        Assert.Contains(
            "no pilot may be fastened",
            (await _tool.JsonAsync([.. Plan, "--allowed", "H003"])).GetProperty("assessment").Text("remedy"));

    private string[][] RowsOf(string name) =>
        [.. File.ReadLines(_tool.Files[name]).Skip(1).Select(line => line.Split(','))];
}
