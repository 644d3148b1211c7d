using System.Text.Json;
using FixtureMesh.Tests.EndToEnd.Shapes;

namespace FixtureMesh.Tests.EndToEnd.Shop;

public class CalculixSpringTests
{
    private const double Stiffness = 20_000, Thrust = 400;

    private static readonly CurvedJoint Lap = new(
        9, 4, 700, new Panel("front", (-3, 3), (0, 15), -3), new Panel("rear", (0, 6), (-16, 0), 6));

    /// <summary>CalculiX solves each step on the whole meshes, with rest lengths from its own earlier steps.</summary>
    [Fact]
    public async Task SequenceAndDrill_OnACurvedJoint_AgreeWithCalculiX()
    {
        using ShapeTool tool = await ShapeTool.OfAsync(Lap);
        string[] sequence = ["H3-1", "H5-2", "H3-2", "H7-1", "H3-1"];
        List<string> holeAt = [.. Lap.Spots.Select(CurvedJoint.HoleId)];
        Dictionary<string, (double Stiffness, double Length)> springs = [];
        double[] gaps = [];
        foreach (string hole in sequence)
        {
            springs.Remove(hole);
            gaps = await CalculixContact.GapsAsync(Lap, [hole], tool.Tool.Files, springs);
            springs[hole] = (Stiffness, gaps[holeAt.IndexOf(hole)] - CurvedJoint.Force / Stiffness);
        }

        double[] drilled = await CalculixContact.GapsAsync(Lap, [], tool.Tool.Files, springs, ("H1-1", Thrust));

        tool.Joint["fastenerStiffness"] = Stiffness;
        JsonElement result = await tool.Tool.JsonAsync(
            "solve", tool.Save(), "--sequence", string.Join(',', sequence), "--drill-thrust", Thrust,
            "--out", tool.Tool.Files["out.csv"]);
        IEnumerable<string> rows = File.ReadLines(tool.Tool.Files["out.csv"]).Skip(1);
        Close.Within(5e-4, gaps, rows.Select(line => double.Parse(line.Split(',')[3])));
        JsonElement atHole = result.Items("drillingGaps").Single(hole => hole.Text("hole") == "H1-1");
        Assert.Equal(drilled[holeAt.IndexOf("H1-1")], atHole.Number("gap"), 5e-4);
        JsonElement forces = result.Items("steps")[^1].GetProperty("forces");
        double PullOf(string hole) => Math.Max(0, Stiffness * (gaps[holeAt.IndexOf(hole)] - springs[hole].Length));
        Close.Within(3, springs.Keys.Select(PullOf), springs.Keys.Select(hole => forces.Number(hole)));
        Assert.Equal(springs.Keys.Where(hole => PullOf(hole) == 0).Order(), result.Texts("slack").Order());
        Assert.NotEmpty(result.Texts("slack"));
    }
}
