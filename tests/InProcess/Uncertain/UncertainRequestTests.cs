using System.Text.Json;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Tests.InProcess.Uncertain;

/// <summary>Where the errors come from, and every way by which a PASS might leave them out.</summary>
public sealed class UncertainRequestTests : IDisposable
{
    private const string OwnErrors = "\"uncertainty\": { \"gap\": 0.03, \"force\": 0.2, \"confidence\": 0.8 }";

    private static readonly TestJoint Small = TestJoint.Random(2, nodes: 24, holes: 8);

    /// <summary>Three fasteners just meet it as measured.</summary>
    private static readonly double Tolerance = 1.02 * new Oracle(Small).LeastMaxGap(3);

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task Errors_OfAJoint_HoldForItsId_ItsNextAircraft_AndAListOfLayouts_UntilAFlagOverridesThem()
    {
        string model =
            (await _tool.JsonAsync("check", Small.WriteTo(_tool.Files, moreKeys: OwnErrors))).Text("modelId")!;
        object[] search = ["optimize", model, "--fasteners", 3, "--tolerance", Tolerance];

        JsonElement exact = await _tool.JsonAsync([.. search, "--no-uncertainty"]);
        JsonElement next = await _tool.JsonAsync([.. search, "--gaps", _tool.Files["gaps0.csv"], "--run-id", "a"]);
        JsonElement again = await _tool.JsonAsync([.. search, "--gaps", _tool.Files["gaps0.csv"], "--run-id", "a"]);
        JsonElement changed = await _tool.JsonAsync([.. search, "--force-scatter", 0, "--stiffness-scatter", 0.1]);
        string list = _tool.Files.Write("layouts.txt", string.Join(',', next.Texts()));
        JsonElement listed =
            (await _tool.JsonAsync("solve", model, "--layouts", list, "--tolerance", Tolerance)).Items("results")[0];

        Assert.Equal(["PASS", "FAIL", "FAIL"], new[] { exact, next, listed }.Select(result => result.Text("verdict")));
        Assert.Equal(("not-found", false), (next.Text("outcome"), next.Flag("meetsTarget")));
        Assert.Equal(next.Text("headHash"), again.Text("headHash"));
        Assert.Equal(next.Number("conformanceProbability"), listed.Number("conformanceProbability"));
        Assert.Equal(0.8, next.GetProperty("spec").Number("confidence"));
        Assert.Matches("Margin .* under the tolerance\nProbability ", (await _tool.RunAsync("replay", "a")).Out);
        JsonElement used = changed.GetProperty("spec").GetProperty("uncertainty");
        Assert.Equal([0.03, 100, 0, 0.1], "gapUncertainty correlationLength forceScatter stiffnessScatter".Split(' ')
            .Select(name => used.Number(name)));
        (await _tool.RunAsync([.. search, "--run-id", "a", "--confidence", 0.9])).Refused(
            "exists with another request");
    }

    [Theory]
    [InlineData("--gap-uncertainty 0.03 --force-scatter 0.001", "gaps")]
    [InlineData("--gap-uncertainty 0.0005 --force-scatter 0.2", "forces")]
    public async Task Fewest_NameTheCostliestError_AndTheCountWithoutIt_AndEachFastenerIsNeeded(
        string flags, string source)
    {
        object[] search = ["optimize", Small.WriteTo(_tool.Files), "--min-fasteners", "--tolerance", Tolerance];
        object[] others = source == "gaps" ? flags.Split(' ')[2..] : flags.Split(' ')[..2];

        JsonElement run =
            await _tool.JsonAsync([.. search, .. flags.Split(' '), "--run-id", "a", "--out", _tool.Files["a.pdf"]]);
        JsonElement without = await _tool.JsonAsync([.. search, .. others]);

        Assert.Equal(("PASS", source), (run.Text("verdict"), run.Items("errorCosts")[0].Text("source")));
        Assert.Equal(source, run.GetProperty("fewestWithout").Text("source"));
        Assert.Equal(without.Texts().Length, run.GetProperty("fewestWithout").Number("fasteners"));
        Assert.InRange(run.Texts().Length, without.Texts().Length + 1, 8);
        JsonElement[] reasons = (await _tool.JsonAsync("explain", "a")).Items("holes");
        JsonElement[] forMargin = [.. reasons.Where(reason => reason.Number("maxGapWithout") <= Tolerance)];
        Assert.Contains(forMargin, reason => !reason.Flag("meetsTargetWithout"));
        Assert.All(forMargin, reason => Assert.InRange(reason.Number("probabilityWithout"), 0, 0.98));
        Pdf.RequireText(Pdf.Pages(_tool.Files["a.pdf"])[0], "with a probability of at least 95%", "simulated aircraft");
    }

    [Fact]
    public async Task Cloud_WithOneAircraftThatIsLikelyToFail_NamesIt_AndFailsIfThatOneIsHeldOut()
    {
        double[] easy = [.. Small.Gaps[0].Select(gap => gap / 2)];
        double[][] gaps = [.. Enumerable.Repeat(easy, 999), Small.Gaps[0]];
        TestJoint cloud = Small with { Shape = Small.Shape with { Samples = 1000 }, Gaps = gaps };
        string layout =
            string.Join(',', (await _tool.JsonAsync("optimize", Small.WriteTo(_tool.Files), "--fasteners", 3)).Texts());
        object[] run =
            ["optimize", cloud.WriteTo(_tool.Files), "--required", layout, "--fasteners", 3, "--tolerance", Tolerance];

        JsonElement all = await _tool.JsonAsync([.. run, "--gap-uncertainty", 0.01]);
        JsonElement held =
            await _tool.JsonAsync([.. run, "--gap-uncertainty", 0.01, "--hold-out", 1, "--run-id", "held"]);

        Assert.Equal("PASS", all.Text("verdict"));
        Assert.Contains(all.GetProperty("assessment").Texts("warnings"), warning =>
            warning.Contains("on s1000 alone its probability is only"));
        Assert.Contains("but on s1000 alone", all.GetProperty("assessment").Text("summary"));
        Assert.Contains("Around the held-out aircraft", held.GetProperty("assessment").Text("conformance"));
        Assert.Equal("missed-on-held-out", held.GetProperty("assessment").Text("cause"));
        Assert.InRange(held.GetProperty("holdOut").Number("conformanceProbability"), 0.05, 0.9);
        Assert.True((await _tool.JsonAsync("verify", "held")).Flag("valid"));
    }

    [Fact]
    public async Task Fit_OfANoisierScan_GivesALowerProbability_AndItsErrorTravelsInTheArchive()
    {
        string joint = Repository.At("examples/plate");
        async Task<JsonElement> SearchAsync(double noise)
        {
            var random = new Random(1);
            string PointAt(int x, int y) =>
                $"{x},{y},{0.6 + 0.2 * Math.Sin(x / 200.0) + noise * (random.NextDouble() - 0.5):F4}\n";
            IEnumerable<string> rows =
                from x in Enumerable.Range(0, 21) from y in Enumerable.Range(0, 4) select PointAt(50 * x, 75 * y);
            return await _tool.JsonAsync(
                "optimize", joint, "--gaps", _tool.Files.Write("scan.csv", "x,y,Gap (mm)\n" + string.Concat(rows)),
                "--required", "H004,H019,H031,H041,H059", "--fasteners", 5, "--tolerance", 0.25,
                "--gap-uncertainty", "fit",
                "--run-id", $"n{noise}");
        }

        (JsonElement clean, JsonElement noisy) = (await SearchAsync(0.002), await SearchAsync(0.1));

        Assert.Equal(
            ("PASS", "confidence-missed"), (clean.Text("verdict"), noisy.GetProperty("assessment").Text("cause")));
        (await _tool.RunAsync("export", "n0.1", "--out", _tool.Files["a.archive"])).Succeeded();
        using var auditor = new Tool();
        Assert.True((await auditor.JsonAsync("verify", _tool.Files["a.archive"])).Flag("valid"));
    }

    [Theory]
    [InlineData("--gap-uncertainty fit", "--gap-uncertainty", "at least 30 scattered points")]
    [InlineData("--gap-uncertainty 0,02", "--gap-uncertainty", "a length such as 0.02")]
    [InlineData("--force-scatter 20", "--force-scatter", "0.1 for 10%")]
    [InlineData("--confidence 0.99", "--confidence", "needs an error to allow for")]
    [InlineData("--force-scatter 0.1 --confidence 95", "--confidence", "from 0.5 to 0.999")]
    [InlineData("--force-scatter 0.1 --correlation-length 50", "--correlation-length", "needs a gap uncertainty")]
    [InlineData("--gap-uncertainty fit --correlation-length 50", "--correlation-length", "a length of its own")]
    [InlineData("--force-scatter 0.1 --method exact", "--method", "most probable")]
    [InlineData("--force-scatter 0.1 --no-uncertainty", "--force-scatter", "give either")]
    public async Task Request_ThatCannotMeanWhatItSays_IsRefusedByItsFlag(string flags, string flag, string cause) =>
        (await _tool.RunAsync(["optimize", Small.WriteTo(_tool.Files), "--fasteners", 3, .. flags.Split(' ')])).Refused(
            flag, cause);

    [Fact]
    public async Task Run_ThatIsCutShort_PassesOnlyByItsTest_AndOlderReleasesCannotReadIt()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        var spec = new RunSpec
        {
            ModelId = await mesh.StoreAsync(Small),
            MinFasteners = true,
            Criterion = new() { Tolerance = Tolerance },
            Uncertainty = new() { GapUncertainty = 0.03 },
        };

        foreach (long budget in new[] { 1, 40, 300, 900, 5000 })
        {
            Run run = await mesh.Client.RunAsync(new(spec) { MaxSolves = budget }, $"b{budget}");
            Assert.InRange(run.Solves, 1, budget);
            Assert.Equal(run.Findings.Conformance.Low >= 0.95, run.Assessment.Verdict == RunVerdict.Pass);
            Assert.True((await mesh.Client.VerifyAsync(run.RunId, full: true)).Valid);
            Assert.All(await mesh.Client.EventsAsync(run.RunId), happened => Assert.Equal(3, happened.FormatVersion));
        }

        List<RunEvent> events = await mesh.Client.EventsAsync("b5000");
        events[^1].Finished = new RunFinished { StopReason = StopReason.Cancelled, CancelledBy = "x" };
        Forgery.Store(Path.Combine(mesh.Data, "history.db"), events);
        Run cancelled = await mesh.Client.GetAsync("b5000");
        Assert.Equal((VerdictCause.ConfidenceNotTested, false), (cancelled.Assessment.Cause, cancelled.MeetsTarget));
    }

    [Fact]
    public async Task Draws_ThatAskForTooMuch_AreRefused()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        var draws = new Draws { Uncertainty = new() { ForceScatter = 0.1 }, Samples = 1 };
        var request = new SolveDrawsRequest { ModelId = await mesh.StoreAsync(Small), Draws = draws, Count = 3 };
        SolveDrawsRequest[] wrong =
        [
            new(request) { Count = 20_001 }, new(request) { First = -1 }, new(request) { Draws = null },
            new(request) { Draws = new(draws) { FirstSample = 1 } },
        ];

        Assert.Equal(3, (await mesh.Client.Solver.SolveDrawsAsync(request)).Outcomes.Count);
        foreach (SolveDrawsRequest each in wrong)
        {
            RpcException refusal =
                await Assert.ThrowsAsync<RpcException>(async () => await mesh.Client.Solver.SolveDrawsAsync(each));
            Assert.Equal(StatusCode.InvalidArgument, refusal.StatusCode);
        }
    }
}
