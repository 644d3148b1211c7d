using System.Text;
using System.Text.Json;
using FixtureMesh.V1;
using Grpc.Core;
using UglyToad.PdfPig;

namespace FixtureMesh.Tests.InProcess.Contract;

/// <summary>What the page can do, the tool and the SDK can do too.</summary>
public class ParityTests
{
    [Fact]
    public async Task Sdk_ExportsTheSheetOnEitherPaper_AndTheReport()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        var spec = new RunSpec { ModelId = await mesh.StoreAsync(TestJoint.Random(1)), Fasteners = 2 };
        Run run = await mesh.Client.RunAsync(spec, "r");
        async Task<byte[]> ExportAsync(ExportFormat format, Paper paper = default)
        {
            using var file = new MemoryStream();
            await mesh.Client.ExportFileAsync(new() { RunId = "r", Format = format, Paper = paper }, file);
            return file.ToArray();
        }

        using var a4 = PdfDocument.Open(await ExportAsync(ExportFormat.Sheet));
        using var letter = PdfDocument.Open(await ExportAsync(ExportFormat.Sheet, Paper.Letter));

        Assert.Equal((595, 612), (Math.Round(a4.GetPage(1).Width), letter.GetPage(1).Width));
        Assert.Contains(run.HeadHash, a4.GetPage(1).Text);
        string report = Encoding.UTF8.GetString(await ExportAsync(ExportFormat.Report));
        Assert.Matches("""(?s)"runId":"r".*</html>""", report);
        await Calls.RefusedAsync(StatusCode.InvalidArgument, "paper", () => ExportAsync(ExportFormat.Sheet, (Paper)9));
    }

    [Fact]
    public async Task Cancel_EndsAnotherCallersRun_AndLeavesOneThatHasEnded()
    {
        await using ServedMesh mesh = await ServedMesh.StartAsync();
        string model = await mesh.StoreAsync(TestJoint.Random(1, nodes: 240, holes: 80));
        await mesh.Client.StartAsync(new RunSpec { ModelId = model, Fasteners = 12, TimeLimitSeconds = 3000 }, "r");
        await mesh.Client.WatchAsync("r").FirstAsync(run => run.Iterations > 0);
        Task<ToolResult> CancelAsync(string id) => Tool.RunPlainAsync("cancel", id, "--server", mesh.Address, "--json");

        (ToolResult first, ToolResult again) = (await CancelAsync("r"), await CancelAsync("r"));

        Assert.Equal(("cancelled", 12, ""), (first.Json.Text("state"), first.Json.Texts().Length, first.Error));
        Assert.Equal(first.Json.Text("headHash"), again.Json.Text("headHash"));
        Assert.Contains("had ended already", again.Error);
        (await CancelAsync("other")).Refused("other");
    }

    [Fact]
    public async Task Models_ListsEachAircraftUnderItsJoint()
    {
        using var tool = new Tool();
        string joint = TestJoint.Random(1).WriteTo(tool.Files);
        string scan = tool.Files.Write("scan.csv", "x,y,MSN 9\n0,0,0.5\n500,0,0.6\n1000,0,0.7");
        JsonElement[] stored =
            [await tool.JsonAsync("check", joint, "--gaps", scan), await tool.JsonAsync("check", joint)];

        JsonElement[] listed = (await tool.JsonAsync("models")).Items("models");

        Assert.Equal(stored.Select(model => model.Text("modelId")), listed.Select(model => model.Text("modelId")));
        Assert.Equal(["MSN 9", "s1"], listed.Select(model => model.Text("firstSample")));
        Assert.Single(listed.DistinctBy(model => model.Text("jointId")));
    }

    [Fact]
    public async Task Solve_UnderTheDrillingObjective_JudgesEachAircraftByThatGap()
    {
        using var tool = new Tool();
        TestJoint joint = TestJoint.Random(2, samples: 2);
        var oracle = new ShopOracle(joint);
        double WidestIn(int sample) => oracle.DrillSample([1, 4, 8], 900, sample).Max(hole => hole.Gap);
        double[] drilled = [WidestIn(0), WidestIn(1)];
        object[] solve =
        [
            "solve", joint.WriteTo(tool.Files), "--layout", "H2,H5,H9", "--drill-thrust", 900,
            "--tolerance", drilled.Average(),
        ];

        JsonElement underTheDrill = await tool.JsonAsync([.. solve, "--objective", "drilling-gap"]);
        ToolResult text = await tool.RunAsync([.. solve, "--objective", "drilling-gap"]);

        JsonElement[] samples = underTheDrill.Items("samples");
        Assert.Equal(("PASS", "FAIL"), ((await tool.JsonAsync(solve)).Text("verdict"), underTheDrill.Text("verdict")));
        Close.Within(1e-7, drilled, [.. samples.Select(sample => sample.Number("maxDrillingGap"))]);
        Assert.Equal(drilled.Select(gap => gap == drilled.Max()), samples.Select(each => each.Flag("overTolerance")));
        Assert.Matches($@"Failing +s{Array.IndexOf(drilled, drilled.Max()) + 1} *\n", text.Out);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Template_ThatIsTightenedInAnotherOrder_IsWarnedOfInTheApiToo(bool seeksFewest)
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        var spec = new RunSpec { ModelId = await mesh.StoreAsync(TestJoint.Random(1).Elastic()), Fasteners = 4 };
        Run best = await mesh.Client.RunAsync(spec);
        var criterion = new Criterion { Tolerance = best.Measures.MaxGap };
        var addTo = new RunSpec(spec) { MinFasteners = seeksFewest, Criterion = criterion };
        addTo.Fasteners = seeksFewest ? 0 : 4;
        addTo.Required.AddRange(best.Sequence.Reverse());

        Run run = await mesh.Client.RunAsync(addTo);

        Assert.NotEqual(addTo.Required, run.Sequence.Take(4));
        Assert.Contains(run.Assessment.Warnings, warning => warning.Contains("only in its own order"));
    }
}
