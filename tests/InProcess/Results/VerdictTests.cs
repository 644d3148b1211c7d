using System.Text.Json;
using CsCheck;
using FixtureMesh.V1;
using Google.Protobuf;

namespace FixtureMesh.Tests.InProcess.Results;

public class VerdictTests
{
    /// <summary>The last sample's gap is far wider than the others'.</summary>
    internal static TestJoint WithAnOddAircraft()
    {
        TestJoint joint = TestJoint.Random(3, samples: 3);
        return joint with { Gaps = [joint.Gaps[0], joint.Gaps[1], [.. joint.Gaps[2].Select(gap => gap + 2)]] };
    }

    [Fact]
    public async Task Verdict_OnRandomJoints_AndItsWorstPlaceAreTheOracles()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        HashSet<(bool, bool)> seen = [];
        var cases = Gen.Select(Gen.Int[1, 999], Gen.Int[2, 3], Gen.Int[0, 2], Gen.Double[0.55, 0.95]);
        await cases.ForAllAsync(40, async drawn =>
        {
            (int seed, int parts, int holdOut, double tolerance) = drawn;
            TestJoint joint = TestJoint.Random(seed, nodes: 20, holes: 6, parts: parts, samples: 4);
            var spec = new RunSpec { ModelId = await mesh.StoreAsync(joint), Fasteners = 2, HoldOut = holdOut };
            spec.Criterion = new Criterion { Tolerance = tolerance };

            Run run = await mesh.Client.RunAsync(spec);

            var layout = new Domain.HoleSet(run.Layout.Select(id => int.Parse(id[1..]) - 1));
            double[][] gaps = [.. Enumerable.Range(0, 4).Select(at => new Oracle(joint).Solve(layout, at).Gaps)];
            bool passes = gaps.All(sample => sample.Max() <= tolerance);
            seen.Add((passes, run.MeetsTarget));
            Assert.Equal(passes ? RunVerdict.Pass : RunVerdict.Fail, run.Assessment.Verdict);
            RequireWorst(run.Findings.Worst, joint, gaps, ..^holdOut);
            if (holdOut > 0)
                RequireWorst(run.Findings.HoldOut.Worst, joint, gaps, ^holdOut..);
        });

        Assert.Equal([(false, false), (false, true), (true, true)], seen.Order());
    }

    [Fact]
    public async Task FailedHoldOut_LeadsEveryOutputAsFail_AndKeepsTheExitCode()
    {
        using var tool = new Tool();
        string joint = WithAnOddAircraft().WriteTo(tool.Files), table = tool.Files["steps.csv"];
        object[] search = ["optimize", joint, "--fasteners", 4, "--tolerance", 0.9, "--hold-out", 1, "--run-id", "r"];

        string[] outputs =
        [
            (await tool.RunAsync([.. search, "--out", table])).Succeeded().Out,
            (await tool.RunAsync("verify", "r")).Succeeded().Out,
            (await tool.RunAsync("explain", "r")).Succeeded().Out,
            (await tool.RunAsync("report", "r", "--out", tool.Files["r.html"])).Succeeded().Out,
            (await tool.RunAsync("export", "r", "--out", tool.Files["r.pdf"])).Succeeded().Out,
        ];

        JsonElement result = await tool.JsonAsync(search);
        Assert.Equal(("FAIL", true), (result.Text("verdict"), result.Flag("meetsTolerance")));
        Assert.All(outputs, text => Assert.Matches(
            "^FAIL .*misses it on the held-out.*\nRecord .*\nGaps .*aircraft.*, as stored with the model\n"
            + "Target .*0.9 mm\nPredicted .*under the tolerance.*on the aircraft that the search saw\n"
            + "Uncertainty +no error of .* was allowed for\nWorst place .*, which is held out\n"
            + "Elsewhere +on the aircraft that the search saw, the gap is .*\n"
            + "Hold-out +FAILED: largest gap .*The one held-out aircraft is over the tolerance.*\nProof ", text));
        double heldOut = result.GetProperty("holdOut").Number("maxGap");
        Assert.Equal(0.9 - heldOut, result.GetProperty("assessment").Number("margin"), 1e-12);
        Assert.All(File.ReadLines(table).Skip(1), row => Assert.Contains($",FAIL,{result.Text("headHash")},", row));
        Assert.Matches("FAIL +r .*hold-out FAILED", (await tool.RunAsync("runs")).Out);
        Assert.StartsWith("FAIL", Pdf.Pages(tool.Files["r.pdf"])[0]);
    }

    [Theory]
    [InlineData(0, RunVerdict.Pass)]
    [InlineData(1, RunVerdict.Fail)]
    public async Task CancelledRun_PassesOnlyIfNoHoldOutWasSkipped_AndHasItsWorstPlace(int holdOut, RunVerdict expected)
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        string model = await mesh.StoreAsync(TestJoint.Random(1, nodes: 240, holes: 80, samples: 2));
        var spec = new RunSpec { ModelId = model, Fasteners = 12, TimeLimitSeconds = 3000, HoldOut = holdOut };
        await mesh.Client.StartAsync(new RunSpec(spec) { Criterion = new() { Tolerance = 5 } }, "r");
        Run live = await mesh.Client.WatchAsync("r").FirstAsync(run => run.Measures is not null);
        await mesh.Client.Runs.CancelRunAsync(new CancelRunRequest { RunId = "r" });
        await mesh.Client.ResultAsync("r");

        Run run = (await mesh.Client.Runs.GetRunAsync(new GetRunRequest { RunId = "r", LocateWorst = true })).Run;

        Assert.Equal((RunVerdict.Unspecified, expected), (live.Assessment.Verdict, run.Assessment.Verdict));
        Assert.StartsWith("node ", run.Assessment.Worst);
        Assert.Matches("^not proved: .* cancelled$", run.Assessment.Proof);
    }

    [Fact]
    public async Task CancelledRun_ThatOpensUnderTheDrill_SaysSoOnItsSheetAndInItsTable()
    {
        using var tool = new Tool();
        await using (TestMesh mesh = await TestMesh.StartAsync(tool.Data))
        {
            string model = await mesh.StoreAsync(TestJoint.Random(1, nodes: 240, holes: 80));
            var spec = new RunSpec { ModelId = model, Fasteners = 12, TimeLimitSeconds = 3000 };
            await mesh.Client.StartAsync(new(spec) { Criterion = new() { Tolerance = 1.5, DrillThrust = 9000 } }, "r");
            await mesh.Client.WatchAsync("r").FirstAsync(run => run.Measures is not null);
            await mesh.Client.Runs.CancelRunAsync(new CancelRunRequest { RunId = "r" });
            await mesh.Client.ResultAsync("r");
        }

        await tool.JsonAsync("export", "r", "--out", tool.Files["r.pdf"]);
        await tool.JsonAsync("export", "r", "--out", tool.Files["r.csv"]);

        Pdf.RequireText(Pdf.Pages(tool.Files["r.pdf"])[0], "PASS", "under the drill it opens to");
        Assert.Matches(",PASS,.*under the drill it opens to", File.ReadAllLines(tool.Files["r.csv"])[1]);
    }

    [Fact]
    public async Task FailedRun_HasATableThatSaysSo_AndNotAnEmptyOne()
    {
        using var tool = new Tool();
        await tool.RunAsync("optimize", Repository.Wing, "--fasteners", 9, "--max-contact-force", 1, "--run-id", "r",
            "--method", "greedy");

        await tool.JsonAsync("export", "r", "--out", tool.Files["r.csv"]);

        Assert.Matches("^,.*,none,FAIL,.*the run failed", File.ReadAllLines(tool.Files["r.csv"])[1]);
    }

    [Fact]
    public async Task Verify_TakesEitherOfTwoWorstPlacesThatTie_ButNoOther()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        TestJoint joint = TestJoint.Random(5, samples: 3);
        var upload = (joint with { Gaps = [joint.Gaps[0], joint.Gaps[0], [.. joint.Gaps[0].Select(gap => gap / 2)]] })
            .ToUpload();
        string model = (await mesh.Client.UploadAsync(upload)).ModelId;
        await mesh.Client.RunAsync(new RunSpec { ModelId = model, Fasteners = 2 }, "r");
        List<bool> verdicts = [];

        foreach (string sample in upload.Joint.Samples)
        {
            List<RunEvent> events = await mesh.Client.EventsAsync("r");
            events[^1].Finished.Findings.Worst.Sample = sample;
            Forgery.Store(Path.Combine(mesh.Data, "history.db"), events);
            verdicts.Add((await mesh.Client.VerifyAsync("r")).Valid);
        }

        Assert.Equal([true, true, false], verdicts);
    }

    [Fact]
    public async Task FirstViews_OfALargeRun_AreKeptOnDisk_AndADamagedOneIsSolvedAgain()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        string model = await mesh.StoreAsync(TestJoint.Random(2, nodes: 200, samples: 250));
        Run run = await mesh.Client.RunAsync(new RunSpec { ModelId = model, Fasteners = 1, Method = "greedy" });
        var request = new MapLayoutRequest { ModelId = model, Criterion = run.Spec.Criterion, AllowCorrupt = true };
        (request.Layout, request.Keep) = (new() { Holes = { int.Parse(run.Layout[0][1..]) - 1 } }, true);
        request.Samples.AddRange(Enumerable.Range(0, 250));
        var kept = mesh.Service<FixtureMesh.ContactSolver.Caching.KeptAnswers>();

        Assert.Null(kept.Find(request, MapLayoutResponse.Parser));
        await mesh.Client.Solver.MapLayoutAsync(request);
        MapLayoutResponse first = kept.Find(request, MapLayoutResponse.Parser)!;
        foreach (string file in Directory.GetFiles(Path.Combine(mesh.Data, "cache"), "answer-*"))
            File.WriteAllBytes(file, [.. File.ReadAllBytes(file)[..^1], 0x55]);

        Assert.Equal(run.Measures.MaxGap, first.Interfaces[0].Gaps.Max(), 1e-9);
        Assert.Null(kept.Find(request, MapLayoutResponse.Parser));
        Assert.Equal(first.ToByteArray(), (await mesh.Client.Solver.MapLayoutAsync(request)).ToByteArray());
    }

    private static void RequireWorst(WorstGap worst, TestJoint joint, double[][] gaps, Range samples)
    {
        Joint named = joint.ToUpload().Joint;
        int sample = named.Samples.IndexOf(worst.Sample);
        int face = worst.Between == "" || worst.Between.Contains(named.Parts[0].Name) ? 0 : 1;
        Assert.Contains(gaps[sample], gaps[samples]);
        Assert.Equal(gaps[samples].Max(field => field.Max()), worst.Gap, 1e-7);
        Assert.Equal(gaps[sample][face * named.Nodes.Count + named.Nodes.IndexOf(worst.Node)], worst.Gap, 1e-7);
    }
}
