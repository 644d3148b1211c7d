using System.Text.Json;
using FixtureMesh.History.Inspections;
using FixtureMesh.History.Runs;
using FixtureMesh.V1;
using Google.Protobuf;
using Grpc.Core;

namespace FixtureMesh.Tests.InProcess.Inspecting;

/// <summary>An inspection as a record: what it does to its run, and what a changed one does.</summary>
public sealed class InspectionRecordTests : IDisposable
{
    private readonly Bench _bench = new();

    private Tool Tool => _bench.Tool;

    public void Dispose() => _bench.Dispose();

    [Fact]
    public async Task Reading_OverTheTolerance_FailsTheRunInEveryOutput_UntilThatPlaceIsReadAgain()
    {
        Assert.Equal("PASS", (await _bench.PlanAsync(room: 1.5, Bench.Flags)).Text("verdict"));
        double[] gaps = _bench.Predicted();
        int widest = gaps.IndexOf(gaps.Max());

        JsonElement over = await _bench.InspectAsync([(widest, $">{_bench.Tolerance}")], error: 0.2);
        JsonElement elsewhere = await _bench.InspectAsync(gaps, [(widest + 9) % 32], error: 0.01);
        JsonElement vague = await _bench.InspectAsync([(widest, "<9")], error: 0.01);

        Assert.All([over, elsewhere, vague], found => Assert.Equal("FAIL", found.Text("verdict")));
        Assert.True(over.Flag("explained"));
        Assert.Equal($"{widest + 1}", vague.Items("standing")[0].Text("node"));
        Assert.Equal("FAIL", (await Tool.JsonAsync("verify", "a")).Text("verdict"));
        Assert.Equal("FAIL", (await Tool.JsonAsync("explain", "a")).Text("verdict"));
        Assert.Contains("a", await ListedAsync("fail"));
        Assert.DoesNotContain("a", await ListedAsync("pass"));
        (await Tool.RunAsync("export", "a", "--out", Tool.Files["a.pdf"])).Succeeded();
        Pdf.RequireText(Pdf.Pages(Tool.Files["a.pdf"])[0], "FAIL", "The aircraft failed its inspection");
        (await Tool.RunAsync("optimize", "--after", "a.i3", "--min-fasteners")).Refused("--after", "did not read it");
        Assert.Contains(
            "failed the inspection of run a", (await Tool.RunAsync("optimize", _bench.Path, "--fasteners", 6)).Error);
        JsonElement idle = await Tool.JsonAsync("optimize", "--after", "a.i1", "--fasteners", 5);
        Assert.Contains("a.i3 is later than the one", idle.GetProperty("assessment").Text("summary"));
        Assert.Contains(idle.Text("runId"), await ListedAsync("fail"));

        JsonElement mended = await _bench.InspectAsync(gaps, [widest, (widest + 9) % 32], error: 0.01);

        Assert.Equal("PASS", mended.Text("verdict"));
        Assert.Contains("3 earlier inspections", mended.GetProperty("assessment").Texts("warnings")[^1]);
        Assert.Contains("a", await ListedAsync("pass"));
        Assert.Equal(4, (await Tool.JsonAsync("inspections", "a")).Items("inspections").Length);
    }

    [Fact]
    public async Task FollowUp_TakesARoughReadingAtItsWord_AndMustBeReadThereAgain()
    {
        await _bench.PlanAsync(room: 1.2, Bench.Flags);
        double[] gaps = _bench.Predicted();
        int widest = gaps.IndexOf(gaps.Max());
        JsonElement rough = await _bench.InspectAsync([(widest, _bench.Tolerance + 0.01)], error: 0.2);

        JsonElement run = await Tool.JsonAsync("optimize", "--after", "a.i1", "--min-fasteners", "--run-id", "b");
        gaps = Bench.GapsOf(new ShopOracle(_bench.Joint.ForOracle()), Bench.StepsOf(run));
        JsonElement elsewhere = await _bench.InspectAsync(gaps, [(widest + 9) % 32], error: 0.05, "b");

        Assert.InRange(rough.Number("conformanceProbability"), 0.9, 1);
        Assert.Equal(("PASS", true), (run.Text("verdict"), run.Texts("added").Length > 0));
        Assert.Equal($"{widest + 1}", run.Items("inspectionPoints").Single().Text("node"));
        Assert.Equal("not-read-again", elsewhere.GetProperty("assessment").Text("cause"));
    }

    [Fact]
    public async Task FailedInspection_WarnsEveryRunThatDoesNotFollowIt_WhateverWasInspectedSince()
    {
        await _bench.PlanAsync(room: 1.2, Bench.Flags);
        double[] gaps = _bench.Predicted();
        (int, object)[] over = [(gaps.IndexOf(gaps.Max()), _bench.Tolerance + 0.01)];
        async Task<string> WarningsOfAsync(params object[] job) => string.Join(
            '\n', (await Tool.JsonAsync(["optimize", .. job])).GetProperty("assessment").Texts("warnings"));
        await _bench.InspectAsync(over, error: 0.2);
        string first = await WarningsOfAsync("--after", "a.i1", "--min-fasteners", "--run-id", "b");
        await _bench.InspectAsync(over, error: 0.2, "b");

        string second = await WarningsOfAsync("--after", "a.i1", "--min-fasteners");
        string third = await WarningsOfAsync("--after", "b.i1", "--fasteners", 8);
        JsonElement mended = await _bench.InspectAsync([(over[0].Item1, $"<{_bench.Tolerance}")], error: 0.01, "b");
        string fresh = await WarningsOfAsync(_bench.Path, "--fasteners", 5);

        Assert.Equal("PASS", mended.Text("verdict"));
        Assert.All([first, third], warnings => Assert.DoesNotContain("failed the inspection", warnings));
        Assert.Multiple(
            () => Assert.Contains("failed the inspection of run b", second),
            () => Assert.Contains("failed the inspection of run a", fresh));
    }

    [Theory]
    [InlineData("flip a byte", "do not match its hash")]
    [InlineData("drop the first", "stands in its place")]
    [InlineData("reseal a pass", "not those of its readings")]
    [InlineData("reseal a target", "not that of its run")]
    public async Task Inspection_ThatWasChanged_DoesNotVerify(string forgery, string problem)
    {
        await _bench.PlanAsync(room: 1.5, Bench.Flags);
        await _bench.InspectAsync([(5, 3)], error: 0.01);
        await _bench.InspectAsync([(5, 3)], error: 0.01);
        SealedInspection[] stored;
        await using (TestMesh mesh = await TestMesh.StartAsync(Tool.Data))
            stored = await mesh.Service<InspectionLog>().ReadAsync("a", default);
        Inspection record = stored[1].Record;
        if (forgery == "reseal a target")
            record.Spec.Criterion.Tolerance = 5;
        else
            record.Findings.Cause = VerdictCause.Met;
        byte[] forged = SealedInspection.Seal(record, stored[0], null).Sealed.ToByteArray();
        forged[40] ^= (byte)(forgery == "flip a byte" ? 1 : 0);

        const string Where = "WHERE stream = 'inspections-a' AND position";
        Sql.Execute(
            Tool.History,
            forgery == "drop the first" ? $"DELETE FROM events {Where} = 0"
                : $"UPDATE events SET data = @data {Where} = 1",
            forged);

        ToolResult verified = await Tool.RunAsync("verify", "a");
        Assert.Equal(1, verified.Code);
        Assert.Contains(
            problem, string.Join(' ', verified.Out.Split((char[])[' ', '\n'], StringSplitOptions.RemoveEmptyEntries)));
        Assert.Equal(1, (await Tool.RunAsync("export", "a", "--out", Tool.Files["a.pdf"])).Code);
    }

    [Fact]
    public async Task Inspections_AtOnce_AreEachStoredOnceAndSigned_AndAFollowUpNeedsItsOwn()
    {
        KeyPair key = KeyPair.Make(Tool.Files, "plant"), other = KeyPair.Make(Tool.Files, "other");
        await using TestMesh mesh = await TestMesh.StartAsync(Tool.Data, ("SIGNING_KEY", key.Private));
        var spec = new RunSpec
        {
            ModelId = await mesh.StoreAsync(TestJoint.Random(1)),
            Fasteners = 3,
            Uncertainty = new() { GapUncertainty = 0.05 },
            Criterion = new() { Tolerance = 2 },
        };
        Run run = await mesh.Client.RunAsync(spec, "r");
        Task<InspectResponse> InspectAsync(string name, double gap = 1.5) => mesh.Client.Inspections.InspectAsync(new()
        {
            RunId = "r",
            RequestId = name,
            Inspector = "Ann",
            Readings = { new GivenReading { Hole = "H1", Gap = gap, Bound = Bound.Below } },
        }).ResponseAsync;

        InspectResponse[] answers = await Task.WhenAll("aabbcc".Select(name => InspectAsync($"{name}")));

        Assert.Equal(["r.i1", "r.i2", "r.i3"], answers.Select(each => each.Inspection.InspectionId).Distinct().Order());
        Inspection one = answers[0].Inspection;
        Assert.Equal(
            ("Ann", run.HeadHash, run.SigningKeyId), (one.Request.Inspector, one.RunHeadHash, one.SigningKeyId));
        Assert.True(Signatures.Holds(one.Signature, one.Hash, one.Signer));
        await Calls.RefusedAsync(StatusCode.AlreadyExists, "request_id", () => InspectAsync("a", gap: 1.4));
        async Task<Verdict> VerifyAsync(string runId) =>
            (await mesh.Client.Audit.VerifyRunAsync(new() { RunId = runId, Options = key.Trusted })).Verdict;
        Assert.Equal(3, (await VerifyAsync("r")).Inspections.Count);
        await mesh.Client.RunAsync(new RunSpec { After = "r.i3", MinFasteners = true }, "f");
        Assert.True((await VerifyAsync("f")).Valid);

        SealedInspection[] stored = await mesh.Service<InspectionLog>().ReadAsync("r", default);
        stored[2].Record.Request.Inspector = "Bob";
        var resigned = SealedInspection.Seal(stored[2].Record, stored[1], new Signer(File.ReadAllText(other.Private)));
        Sql.Execute(
            Tool.History,
            "UPDATE events SET data = @data WHERE stream = 'inspections-r' AND position = 2",
            resigned.Sealed.ToByteArray());
        Assert.Contains("none of the given keys", (await VerifyAsync("r")).Problem);
        Assert.Contains("r.i3 was replaced", (await VerifyAsync("f")).Problem);
        Sql.Execute(Tool.History, $"DELETE FROM events WHERE stream = '{Forgery.DossierOf("r")}'");
        Assert.Contains("changed or removed", (await VerifyAsync("f")).Problem);
    }

    [Fact]
    public async Task FollowUp_KeepsTheInspectedAircraftAndItsTarget_AndItsSheetHasOnlyTheNewSteps()
    {
        string sheet = Tool.Files["sheet.pdf"], table = Tool.Files["steps.csv"];
        await _bench.PlanAsync(
            room: 1.03, [.. Bench.Flags, "--inspection-points", 2, "--forbidden", "H2", "--max-contact-force", 900]);
        double[] gaps = _bench.Predicted();
        await _bench.InspectAsync([(gaps.IndexOf(gaps.Max()), _bench.Tolerance + 0.01)], error: 0.005);
        object[] followUp = ["optimize", "--after", "a.i1", "--min-fasteners"];

        JsonElement run = await Tool.JsonAsync([.. followUp, _bench.Path, "--out", sheet, "--run-id", "b"]);
        (await Tool.RunAsync([.. followUp, "--out", table, "--run-id", "b"])).Succeeded();

        JsonElement spec = run.GetProperty("spec");
        Assert.Equal((_bench.Tolerance, 900), (spec.Number("tolerance"), spec.Number("maxContactForce")));
        Assert.Equal(["H2"], spec.Texts("forbidden"));
        Assert.NotEmpty(run.Texts("added"));
        Assert.Equal(run.Texts("added"), File.ReadLines(table).Skip(1).Select(line => line.Split(',')[0]));
        JsonElement point = run.Items("inspectionPoints")[1];
        Pdf.RequireText(
            string.Concat(Pdf.Pages(sheet)),
            "Leave these fasteners in place: H1, H3, H4, H6, H8",
            $"{run.Texts("added").Length} step",
            $"P2 node {point.Text("node")} at",
            "Reading, mm");
        (await Tool.RunAsync([.. followUp, "--force-scatter", 0.01])).Refused("keeps the errors");
        (await Tool.RunAsync([.. followUp, "--forbidden", "H3"])).Refused("H3");
        (await Tool.RunAsync([.. followUp, TestJoint.Random(1).WriteTo(Tool.Files)])).Refused("is not the joint");
        (await Tool.RunAsync("optimize", "--after", "a.i2", "--min-fasteners")).Refused("no inspection a.i2");
        (await Tool.RunAsync("optimize", "--min-fasteners")).Refused("JOINT");
    }

    [Fact]
    public async Task Run_WithNoUncertainty_IsInspectedAgainstItsOnePrediction_AndACloudIsRefused()
    {
        await _bench.PlanAsync(room: 2);
        double[] gaps = _bench.Predicted();
        int widest = gaps.IndexOf(gaps.Max());

        JsonElement near = await _bench.InspectAsync([(widest, gaps.Max() + 0.01)], error: 0.01);
        JsonElement far = await _bench.InspectAsync([(widest, gaps.Max() + 0.06)], error: 0.01);

        Assert.Equal(("PASS", "FAIL"), (near.Text("verdict"), far.Text("verdict")));
        Assert.Equal(gaps.Max(), near.Items("readings")[0].Number("predicted"), 1e-6);
        Assert.StartsWith("no error", near.GetProperty("assessment").Text("uncertainty"));
        (await Tool.RunAsync("optimize", "--after", "a.i2", "--min-fasteners")).Refused("allows for no error");
        (await Tool.RunAsync("optimize", _bench.Path, "--fasteners", 2, "--inspection-points", 2))
            .Refused("--inspection-points", "needs an error");
        string cloud = TestJoint.Random(1, samples: 2).WriteTo(Tool.Files);
        (await Tool.RunAsync("optimize", cloud, "--fasteners", 2, "--run-id", "c")).Succeeded();
        ToolResult refused = await Tool.RunAsync("inspect", "c", "--readings", Tool.Files["readings.csv"]);
        Assert.Contains("is about 2 aircraft", refused.Error);
    }

    private async Task<IEnumerable<string?>> ListedAsync(string verdict) =>
        (await Tool.JsonAsync("runs", "--verdict", verdict)).Items("runs").Select(run => run.Text("runId"));
}
