using System.Text.Json;
using System.Xml.Linq;

namespace FixtureMesh.Tests.InProcess.Shop;

/// <summary>Drilling and sequences on the command line.</summary>
public sealed class ShopToolTests : IDisposable
{
    private const string Springs = "\"fastenerStiffness\": 8000";

    private static readonly TestJoint Joint = TestJoint.Random(11, nodes: 12, holes: 4);

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task Solve_WithAThrustColumn_NamesTheWorstHoleAndWritesATableAndAMap()
    {
        string joint = Write("thrust [kN]", ["0", "", "0.9", ""]);
        TestJoint truth = Joint with { Shape = Joint.Shape with { Thrusts = [0, null, 900, null] } };
        Dictionary<int, double> gaps = new ShopOracle(truth).Drill([1], 50);
        double tolerance = gaps.Values.Average();

        JsonElement result = await _tool.JsonAsync(
            "solve", joint, "--layout", "H2", "--drill-thrust", 50, "--tolerance", tolerance,
            "--drill-table", _tool.Files["drill.csv"], "--plot", _tool.Files["map.svg"]);

        Assert.Equal(gaps[3], result.Number("maxDrillingGap"), 1e-7);
        Assert.Equal("H4", result.Text("worstHole"));
        string[][] rows = [.. File.ReadLines(_tool.Files["drill.csv"]).Skip(1).Select(line => line.Split(','))];
        Assert.Equal(["H3 900 true", "H4 50 false"], rows.Select(row => $"{row[0]} {row[4]} {row[7]}"));
        Close.Within(1e-7, gaps.Values, rows.Select(row => double.Parse(row[5])));
        IEnumerable<XElement> marks = XDocument.Load(_tool.Files["map.svg"]).Descendants()
            .Where(element => element.Attribute("class")?.Value == "drilled");
        Assert.Equal([false, true], marks.Select(mark => mark.Value.Contains("NOT safe")));
        (await _tool.RunAsync("optimize", joint, "--fasteners", 1, "--objective", "drilling-gap"))
            .Refused("--drill-thrust", "hole H2");
    }

    [Fact]
    public async Task Solve_OfASequence_GivesEveryForceAfterEveryStepAndWarnsOfSlack()
    {
        string joint = Write("force", ["20", "900", "", ""], Springs);
        TestJoint truth = Joint with
        {
            Shape = Joint.Shape with { HoleForces = [20, 900, 1000, 1000], Stiffnesses = [8000, 8000, 8000, 8000] },
        };
        List<Installed> expected = new ShopOracle(truth).Install([3, 0, 1, 3]);

        ToolResult solved = await _tool.RunAsync("solve", joint, "--sequence", "H4,H1,H2,H4", "--json");

        JsonElement[] steps = solved.Json.Items("steps");
        Close.Within(1e-7, expected.Select(step => step.Gaps.Max()), steps.Select(step => step.Number("maxGap")));
        foreach ((Installed step, JsonElement found) in expected.Zip(steps))
            Assert.All(step.Pulls, pull =>
                Assert.Equal(pull.Value, found.GetProperty("forces").Number($"H{pull.Key + 1}"), 1e-3));
        Assert.Equal(["H1"], solved.Json.Texts("slack"));
        Assert.Contains("will end slack, with no force: H1", solved.Error);
        Assert.Equal(solved.Out, (await _tool.RunAsync("solve", joint, "--layout", "H4,H1,H2,H4", "--json")).Out);
        JsonElement listed =
            await _tool.JsonAsync("solve", joint, "--layouts", _tool.Files.Write("l.txt", "H4,H1,H2,H4"));
        Assert.Equal(solved.Json.Number("maxGap"), listed.Items("results")[0].Number("maxGap"));
    }

    [Fact]
    public async Task Optimize_OfATemplate_WritesItsStepsInOrderAndReplaysThem()
    {
        string joint = Write("force", ["60", "60", "60", "60"], Springs);

        JsonElement run = await _tool.JsonAsync(
            "optimize", joint, "--required", "H1,H2,H3", "--steps", 5, "--run-id", "a", "--out", _tool.Files["w.csv"]);

        string[] sequence = run.Texts("sequence");
        string[][] rows = [.. File.ReadLines(_tool.Files["w.csv"]).Skip(1).Select(line => line.Split(','))];
        Assert.Equal(sequence.Select((hole, step) => $"{step + 1} {hole}"), rows.Select(row => $"{row[9]} {row[0]}"));
        Assert.Equal(2, rows.Count(row => row[10] == "tighten again"));
        Assert.Equal(sequence, (await _tool.JsonAsync("replay", "a")).Texts("sequence"));
        (await _tool.RunAsync("export", "a", "--out", _tool.Files["a.fmrun"])).Succeeded();
        Assert.Equal(sequence, (await _tool.JsonAsync("verify", _tool.Files["a.fmrun"], "--full")).Texts("sequence"));
    }

    [Theory]
    [InlineData("stiffness", "8000")]
    [InlineData("Stiffness [kN/mm]", "8")]
    [InlineData("stiffness N/m", "8e6")]
    [InlineData("Fastener stiffness (lbf/in)", "45681.17724")]
    [InlineData("stiffness_kN_mm", "8")]
    [InlineData("stiffness\n,,N,kN/mm", "8")]
    public async Task StiffnessColumn_InAnyUnit_IsReadAsTheJointsOwnValue(string heading, string value)
    {
        string[] words = ["--sequence", "H1,H2,H3", "--json"];
        string[] weak = ["60", "60", "60", "60"];
        double expected = (await _tool.RunAsync(["solve", Write("force", weak, Springs), .. words]))
            .Json.Number("maxGap");
        string joint = Write($"force [N],{heading}", [.. weak.Select(force => $"{force},{value}")]);

        Assert.Equal(expected, (await _tool.RunAsync(["solve", joint, .. words])).Json.Number("maxGap"), 1e-8);
    }

    [Theory]
    [InlineData("stiffness", "", "no fastenerStiffness")]
    [InlineData("stiffness", "0", "must be above 0")]
    [InlineData("stiffness [kN]", "8", "not in a force per length")]
    [InlineData("stiffness [MN/m]", "8", "not in a force per length")]
    [InlineData("stiffness [1000 N/mm]", "8", "not in a force per length")]
    [InlineData("Stiffness [k N/mm]", "8", "not in a force per length")]
    [InlineData("force [lbf],stiffness", "8,8", "names no unit")]
    [InlineData("thrust,force [kN]", "0.3,0.3", "names no unit")]
    [InlineData("force,thrust [kN]", "0.3,0.3", "names no unit")]
    [InlineData("thrust,stiffness [kN/mm]", "0.3,10", "names no unit")]
    [InlineData("stiffness [N/mm2]", "8", "not in a force per length")]
    [InlineData("thrust", "-5", "must be 0")]
    public async Task HolesTable_WithABadColumn_IsRefused(string heading, string cell, string cause) =>
        (await _tool.RunAsync("check", Write(heading, [cell, cell, cell, cell]))).Refused("holes.csv", cause);

    [Fact]
    public async Task Optimize_WithAHeldOutSampleThatIsWorse_CallsNoHoleSafeAndWarnsOfItsForce()
    {
        double[] gaps = Joint.Gaps[0];
        TestJoint joint = TestJoint.Random(11, nodes: 12, holes: 4, samples: 3) with
        {
            Gaps = [gaps, [.. gaps.Select(gap => gap + 30)], [.. gaps.Select(gap => gap - 50)]],
        };

        ToolResult run = await _tool.RunAsync(
            "optimize", joint.WriteTo(_tool.Files), "--fasteners", 2, "--hold-out", 2, "--tolerance", 2,
            "--drill-thrust", 50, "--max-contact-force", 2000, "--json");

        Assert.Equal([false, false], run.Json.Items("drillingGaps").Select(hole => hole.Flag("safe")));
        Assert.Contains("on the held-out aircraft the contact force reaches", run.Error);
    }

    private string Write(string heading, string[] cells, string moreKeys = "")
    {
        string joint = Joint.WriteTo(_tool.Files, moreKeys: moreKeys);
        IEnumerable<string> rows =
            Joint.Shape.HoleNodes.Select((node, hole) => $"H{hole + 1},{node + 1},{cells[hole]}\n");
        _tool.Files.Write("holes.csv", $"id,node,{heading}\n{string.Concat(rows)}");
        return joint;
    }
}
