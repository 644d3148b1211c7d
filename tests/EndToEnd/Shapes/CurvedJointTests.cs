using System.Text.Json;
using System.Text.Json.Nodes;
using CsCheck;
using FixtureMesh.Fitting.Geometry;
using static FixtureMesh.Tests.EndToEnd.Shapes.CurvedJoint;

namespace FixtureMesh.Tests.EndToEnd.Shapes;

public class CurvedJointTests
{
    [Fact]
    public async Task Solve_OnACurvedSplice_AgreesWithCalculiXsUnreducedContact()
    {
        using ShapeTool tool = await ShapeTool.OfAsync(Splice);

        double[] gaps = await tool.GapsAsync();

        Assert.InRange(gaps.Count(gap => gap == 0), 5, gaps.Length / 2);
        Close.Within(5e-4, await CalculixContact.GapsAsync(Splice, tool.Layout.Split(','), tool.Tool.Files), gaps);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Solve_OfAJointThatIsMovedAndTurned_ChangesNoGap(bool isRing)
    {
        CurvedJoint shape = isRing ? Barrel(48, 4) : Splice;
        async Task<double[]> EveryWayAsync(CurvedJoint placed)
        {
            using ShapeTool tool = await ShapeTool.OfAsync(placed);
            JsonObject bare = tool.Joint.With(joint => joint["nodes"] = "bare.csv").Scanned();
            return [.. await tool.GapsAsync(), .. await tool.GapsAsync(bare), .. await tool.GapsAsync(
                tool.Joint.Derived())];
        }

        double[] expected = await EveryWayAsync(shape);
        var random = new Random(16);
        Vector3D Any() => new(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5);
        for (int trial = 0; trial < 3; trial++)
        {
            Frame placing = Frame.Along('R', Any() * 30_000, Any(), Any())!;
            Close.Within(2e-6, expected, await EveryWayAsync(shape with { Placing = placing }));
        }
    }

    [Fact]
    public async Task Solve_WithNoNormalsOrNoNodesAtAll_GivesTheSameGaps()
    {
        using ShapeTool tool = await ShapeTool.OfAsync(Barrel(48, 4));
        string[][] given = await tool.SolveAsync(tool.Joint.Scanned());

        string[][] derived = await tool.SolveAsync(tool.Joint.Derived());

        static double[] ByPlace(string[][] rows) =>
        [
            .. rows.OrderBy(row => string.Join(' ', row[7..10].Select(cell => Math.Round(double.Parse(cell), 3) + 0)))
                .Select(row => double.Parse(row[3])),
        ];
        Close.Within(1e-4, ByPlace(given), ByPlace(derived));
        Close.Within(
            1e-6, await tool.GapsAsync(), await tool.GapsAsync(tool.Joint.With(joint => joint["nodes"] = "bare.csv")));
    }

    [Fact]
    public async Task Check_OfADerivedSplice_FindsEachPairAndItsArea()
    {
        using ShapeTool tool = await ShapeTool.OfAsync(Splice);

        JsonElement check = await tool.CheckAsync(tool.Joint.Derived());

        Assert.Equal(
            ["front strap 52", "rear strap 39", "doubler front 21"],
            check.Items("interfaces")
                .Select(face => $"{string.Join(' ', face.Texts("between"))} {face.Number("nodes")}"));
        Assert.Equal(("curved", 112), (check.Text("shape"), check.Number("contactPoints")));
        Close.Within(
            0.01,
            [1, 1, 1, 1],
            check.Items("parts").Zip([12, 36, 24, 72], (part, cells) => part.Number("area") / cells / 625));
        Close.Within(0.05, [3, 0, 0, 3], check.Items("parts").Select(part => part.Number("largestDistance")));
    }

    [Theory]
    [InlineData(0.67, 1, false)]
    [InlineData(0.67, 0.84, false)]
    [InlineData(1.5, 1, false)]
    [InlineData(1, 1.17, true)]
    public async Task Run_OnMeshesThatDoNotMatch_IsCloseToTheMatchingOneAndVerifies(
        double front, double strap, bool isShell)
    {
        CurvedJoint Lap(double upper, double lower, bool shell) => new(
            13, 4, 1500,
            new Panel("front", (-3, 3), (0, 3), -3) { Fineness = upper, IsShell = shell },
            new Panel("strap", (0, 6), (-3, 0), 6) { Fineness = lower, IsShell = shell });
        using ShapeTool matching = await ShapeTool.OfAsync(Lap(1, 1, false));
        using ShapeTool tool = await ShapeTool.OfAsync(Lap(front, strap, isShell));
        using var auditor = new Tool();

        await tool.Tool.JsonAsync("optimize", tool.Save(), "--fasteners", 3, "--run-id", "r");
        await tool.Tool.JsonAsync("export", "r", "--out", tool.Tool.Files["archive"]);

        double[] expected = await matching.GapsAsync();
        Close.Within(0.03, expected, await tool.GapsAsync());
        Assert.Equal(expected.Max(), (await tool.GapsAsync(tool.Joint.Derived())).Max(), 0.03);
        Assert.True((await auditor.JsonAsync("verify", tool.Tool.Files["archive"], "--full")).Flag("valid"));
    }

    [Fact]
    public async Task Holes_BetweenFeNodes_BecomeNodesOfTheDerivedZone()
    {
        using ShapeTool tool = await ShapeTool.OfAsync(Splice);
        Vector3D place = Splice.PlaceAt(4.5, 3.6, 3);
        tool.Rewrite("holes.csv", rows => [.. rows, $"Odd,{Text(place)}"]);

        await tool.Tool.JsonAsync(
            "optimize", tool.Save(tool.Joint.Derived()), "--fasteners", 1, "--required", "Odd", "--out",
            tool.Tool.Files["sheet.csv"]);

        string[][] sheet = [.. File.ReadLines(tool.Tool.Files["sheet.csv"]).Select(line => line.Split(','))];
        string[] headings = ["x [mm]", "y [mm]", "z [mm]"];
        Close.Within(
            1e-6, [place.X, place.Y, place.Z],
            headings.Select(name => double.Parse(sheet[1][Array.IndexOf(sheet[0], name)])));
    }

    [Fact]
    public async Task Zone_WhereTwoPartsAreClamped_LeavesThoseNodesOutAndSaysSo()
    {
        var shape = new CurvedJoint(7, 4, 900, new Panel("a", (0, 3), (0, 3), 0), new Panel("b", (0, 3), (-3, 0), 0));
        using ShapeTool tool = await ShapeTool.OfAsync(shape);

        JsonElement check = await tool.CheckAsync(tool.Joint.Derived());

        Assert.Equal(21, check.Number("nodes"));
        Assert.Contains(check.Texts("warnings"), warning => warning.Contains("two parts are held at 7 nodes"));
    }

    [Fact]
    public async Task Gaps_GrownFromASplice_AreReadBackByItsStoredModel()
    {
        using ShapeTool tool = await ShapeTool.OfAsync(Splice);
        string model = (await tool.CheckAsync(tool.Joint.Scanned())).Text("modelId")!;
        string[] scans =
            [.. tool.Joint.Scanned()["gaps"]!.AsArray().Select(entry => tool.Tool.Files[$"{entry!["file"]}"])];
        Task<JsonElement> StoreAsync(string[] files) =>
            tool.Tool.JsonAsync(["check", model, .. files.SelectMany(file => new[] { "--gaps", file })]);

        JsonElement cloud = (await Tool.RunPlainAsync(
            "gaps", tool.Save(), "--out", tool.Tool.Files["cloud.csv"], "--samples", 3, "--roughness", 0.02,
            "--correlation-length", 80, "--json")).Json;

        Assert.Equal(3, (await StoreAsync(cloud.Texts("files"))).Texts("samples").Length);
        Assert.Equal(
            (await tool.CheckAsync(tool.Joint.Scanned())).Number("allFastenedMaxGap"),
            (await StoreAsync(scans)).Number("allFastenedMaxGap"),
            1e-9);
    }
}
