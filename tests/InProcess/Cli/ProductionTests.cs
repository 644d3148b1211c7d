using System.Text.Json;
using FixtureMesh.Domain;
using FixtureMesh.Search.Methods;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Tests.InProcess.Cli;

public sealed class ProductionTests : IDisposable
{
    private static readonly TestJoint Joint = TestJoint.Random(31, nodes: 30, holes: 10, samples: 4);

    private static readonly Lazy<double[]> LeastGaps =
        new(() => [.. Enumerable.Range(0, 5).Select(new Oracle(Joint).LeastMaxGap)]);

    private readonly Tool _tool = new();

    public static TheoryData<string> Methods => [.. SearchMethods.ByName.Keys];

    public void Dispose() => _tool.Dispose();

    [Theory]
    [MemberData(nameof(Methods))]
    public async Task MinFasteners_ByAnyMethod_ProvesTheCountThatEnumerationFinds(string method)
    {
        double[] least = LeastGaps.Value;
        double tolerance = (least[4] + least[..4].Min()) / 2;

        JsonElement run = await _tool.JsonAsync(
            "optimize", Joint.WriteTo(_tool.Files), "--min-fasteners", "--tolerance", tolerance, "--method", method, "--run-id", "a");

        Assert.Equal((4, true, true), (run.Texts().Length, run.Flag("meetsTolerance"), run.Flag("provenOptimal")));
        Assert.All(run.Items("curve").Take(5).Zip(least), point => Assert.True(point.First.Number("maxGap") > point.Second - 1e-8));
        Assert.True((await _tool.JsonAsync("verify", "a", "--full")).Flag("valid"));
    }

    [Fact]
    public async Task MinFasteners_ForADefectProbability_FindsTheCountThatEnumerationFinds()
    {
        var oracle = new Oracle(Joint);
        double target =
            Oracle.Combinations(10, 3).Min(holes => oracle.Measure(new HoleSet(holes), 0.1).DefectProbability);

        JsonElement run = await _tool.JsonAsync(
            "optimize", Joint.WriteTo(_tool.Files), "--min-fasteners", "--tolerance", 0.1, "--target-defect-probability", target);

        Assert.Equal((3, true, false), (run.Texts().Length, run.Flag("meetsTarget"), run.Flag("meetsTolerance")));
    }

    [Fact]
    public async Task MinFasteners_WhenNoCountIsEnough_SaysSoAndShowsWhereTheGapStaysOpen()
    {
        ToolResult result = await _tool.RunAsync("optimize", Joint.WriteTo(_tool.Files), "--min-fasteners", "--tolerance", 0.001, "--json");

        JsonElement widest = result.Json.Items("openNodes")[0];
        var layout = new HoleSet(result.Json.Texts().Select(id => int.Parse(id[1..]) - 1));
        Assert.Contains("needs a shim", result.Error);
        Assert.Equal(
            (false, false, 10), (result.Json.Flag("meetsTarget"), result.Json.Flag("provenOptimal"), result.Json.Items("curve")[^1].Number("fasteners")));
        Assert.Equal(result.Json.Number("maxGap"), Enumerable.Range(0, 4).Max(sample => new Oracle(Joint).Solve(layout, sample).Gaps[int.Parse(widest.Text("node")!) - 1]), 1e-8);
    }

    [Theory]
    [InlineData("--tolerance 0.001", "impossible", "", "needs a shim")]
    [InlineData("--tolerance 0.001 --max-solves 60", "not-found", "", "within --max-solves, but one may exist")]
    [InlineData(
        "--max-contact-force 100 --forbidden H1",
        "blocked",
        "max-contact-force",
        "without --max-contact-force, one does")]
    [InlineData(
        "--max-contact-force 100 --max-solves 120", "not-found", "max-contact-force", "but one may exist; without")]
    [InlineData("--min-spacing 400", "blocked", "min-spacing", "without --min-spacing, one does")]
    public async Task MinFasteners_ThatMissesTheTarget_SaysWhy(
        string options, string outcome, string obstacle, string words)
    {
        ToolResult result = await _tool.RunAsync(
            ["optimize", Joint.WriteTo(_tool.Files), "--min-fasteners", "--json", .. options.Split(' ')]);

        Assert.Equal(
            (outcome, obstacle), (result.Json.Text("outcome"), string.Join(",", result.Json.Texts("obstacles"))));
        Assert.Contains(words, result.Error);
        Assert.Equal(
            (outcome == "impossible", outcome == "impossible"),
            (result.Json.Flag("needsShim"), result.Error.Contains("shim")));
    }

    [Fact]
    public async Task HoldOut_OfSamplesUnlikeTheSearchedOnes_ShowsTheLayoutFailing()
    {
        double[] wide = [.. Joint.Gaps[0].Select(gap => 30 * gap)];
        double[][] gaps = [Joint.Gaps[0], Joint.Gaps[0], .. Enumerable.Repeat(wide, 10)];
        TestJoint joint = Joint with { Shape = Joint.Shape with { Samples = 12 }, Gaps = gaps };

        ToolResult result = await _tool.RunAsync(
            "optimize", joint.WriteTo(_tool.Files), "--min-fasteners", "--tolerance", 0.5, "--hold-out", 10, "--run-id", "a", "--json");

        JsonElement held = result.Json.GetProperty("holdOut");
        Assert.Equal((true, true, 1), (result.Json.Flag("meetsTolerance"), held.Flag("overfitted"), held.Number("assemblyFailureRate")));
        Assert.Equal(Math.Pow(0.025, 0.1), held.Number("failureRateLow"), 1e-8);
        Assert.Equal(1.0 / 66, held.Number("pValue"), 1e-12);
        Assert.Contains("held-out", result.Error);
        Assert.True((await _tool.JsonAsync("verify", "a")).Flag("valid"));
    }

    [Fact]
    public async Task Optimize_WithLoadsAndAToleranceZone_FindsWhatEnumerationFinds()
    {
        string path = Joint.WriteTo(_tool.Files, moreKeys: """ "toleranceZone": {"x": [0, 400]} """);
        _tool.Files.Write("joint.json", File.ReadAllText(path)
            .Replace("\"part0.mtx\"", """ "part0.mtx", "loads": {"force": 600, "spread": true} """).Replace("\"part1.mtx\"", """ "part1.mtx", "loads": [{"hole": "H3", "force": 400}] """));
        Vector<double> opening = Joint.Compliances[1].Column(Joint.Shape.HoleNodes[2]) * 400 - Joint.Compliances[0].RowSums() * 20;
        var oracle = new Oracle(Joint with { Gaps = [.. Joint.Gaps.Select(gap => gap.Zip(opening, (a, b) => a + b).ToArray())] });

        JsonElement run = await _tool.JsonAsync("optimize", path, "--fasteners", 2);

        double InZone(int[] holes) =>
            Enumerable.Range(0, 4).Max(sample =>
                oracle.Solve(new HoleSet(holes), sample).Gaps.Where((_, node) => Joint.Shape.X[node] <= 400).Max());
        Assert.Equal(Oracle.Combinations(10, 2).Min(InZone), run.Number("maxGap"), 1e-8);
    }

    [Fact]
    public async Task OneMoreAircraft_OnAStoredModel_GetsTheFewestToAddAndAWorkInstruction()
    {
        string modelId = (await _tool.JsonAsync("check", Joint.WriteTo(_tool.Files))).Text("modelId")!;
        TestJoint next = TestJoint.Random(32, nodes: 30, holes: 10) with { Shape = Joint.Shape with { Samples = 1 }, Compliances = Joint.Compliances };
        next.WriteTo(_tool.Files);
        File.Delete(_tool.Files["part0.mtx"]);
        double Least(int added) => Oracle.Combinations(10, 2 + added)
            .Where(holes => holes.Contains(1) && holes.Contains(8)).Min(
                holes => new Oracle(next).Measure(new HoleSet(holes)).MaxGap);

        JsonElement run = await _tool.JsonAsync(
            "optimize", modelId, "--gaps", _tool.Files["gaps0.csv"], "--min-fasteners", "--required", "H2,H9", "--tolerance", Least(2) + 1e-6, "--out", _tool.Files["work.csv"]);

        Assert.True(Math.Min(Least(0), Least(1)) > Least(2) + 1e-6);
        Assert.Equal(2, run.Texts("added").Length);
        Assert.Equal(run.Texts(), File.ReadLines(_tool.Files["work.csv"]).Skip(1).Select(row => row.Split(',')[0]));
        Assert.Contains($"H2,{Joint.Shape.X[Joint.Shape.HoleNodes[1]]},0,1000,{Joint.Shape.HoleNodes[1] + 1},true", File.ReadAllText(_tool.Files["work.csv"]));
    }

    [Fact]
    public async Task ReplaceGaps_OfAStoredStack_GivesTheModelThatAFullUploadGives()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        var stack = TestJoint.Random(1, parts: 3, samples: 2);
        TestJoint other = stack with { Gaps = TestJoint.Random(2, parts: 3, samples: 2).Gaps };

        V1.ReplaceGapsResponse replaced = await mesh.Client.Models.ReplaceGapsAsync(new V1.ReplaceGapsRequest
        {
            ModelId = await mesh.StoreAsync(stack),
            Samples = { other.Gaps.Select((gaps, sample) => new V1.GapSample { Name = $"s{sample + 1}", Gaps = { gaps } }) },
        });

        Assert.Equal(await mesh.StoreAsync(other), replaced.Model.ModelId);
    }

    [Fact]
    public async Task Gaps_FromParametersAlone_AreSeededAndReadBackForAStack()
    {
        string joint = TestJoint.Random(1, parts: 3).WriteTo(_tool.Files);
        async Task<string[]> DrawAsync(string name, int seed) => (await Tool.RunPlainAsync(
            "gaps", joint, "--mean", 1, "--roughness", 0.1, "--correlation-length", 80, "--samples", 7, "--seed", seed, "--out", _tool.Files[name], "--json")).Json.Texts("files");

        string[] first = await DrawAsync("a.csv", 1);

        Assert.Equal(first.Select(File.ReadAllText), (await DrawAsync("b.csv", 1)).Select(File.ReadAllText));
        Assert.NotEqual(first.Select(File.ReadAllText), (await DrawAsync("c.csv", 2)).Select(File.ReadAllText));
        Assert.Equal(7, (await _tool.JsonAsync("check", joint, "--gaps", first[0], "--gaps", first[1])).Texts("samples").Length);
    }
}
