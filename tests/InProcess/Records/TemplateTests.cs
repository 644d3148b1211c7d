using System.Text.Json;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Sdk;
using FixtureMesh.Tests.InProcess.DrillPlans;
using FixtureMesh.Tests.InProcess.Protecting;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Tests.InProcess.Records;

public sealed class TemplateTests : IDisposable
{
    private readonly Plant _plant = new();

    private Tool Tool => _plant.Tool;

    public void Dispose() => _plant.Dispose();

    [Fact]
    public async Task Revisions_CountUp_AreUsedAndPrinted_AndOnceWithdrawnAreRefusedAndWarnedOf()
    {
        (await _plant.TryAsync("failed", "--fasteners", 1, "--tolerance", 0.001)).Succeeded();
        await _plant.PassAsync("one");
        string[] two = (await _plant.TryAsync("two", "--fasteners", 2, "--tolerance", 4)).Json.Texts();
        (await Tool.RunAsync("template", "approve", "failed", "--name", "left")).Refused("only a PASS");
        foreach (string run in new[] { "one", "two", "two" })
            await ApproveAsync(run);

        JsonElement used = await FromTemplateAsync("a", "--out", Tool.Files["a.pdf"]);

        Assert.Equal("""{"name":"left","revision":2}""", used.GetProperty("template").GetRawText());
        Assert.Equal(two, used.Texts());
        Assert.Equal(4, used.GetProperty("spec").Number("tolerance"));
        Pdf.RequireText(Pdf.Pages(Tool.Files["a.pdf"])[0], "Template left, revision 2");

        await Tool.JsonAsync("template", "withdraw", "left", "--revision", 2, "--reason", "cracked");
        Assert.Equal(1, (await FromTemplateAsync("b")).GetProperty("template").Number("revision"));
        Assert.Equal("a", (await _plant.RunsAsync("--template", "left", "--revision", 2)).Single().Text("runId"));
        await Tool.JsonAsync("template", "withdraw", "left");
        (await _plant.TryAsync("c", "--template", "left")).Refused("--template", "was withdrawn");
        (await _plant.TryAsync("c", "--template", "lef")).Refused("no template lef", "left");

        JsonElement again = await FromTemplateAsync("a", "--out", Tool.Files["a.pdf"]);
        Assert.Equal(used.Text("headHash"), again.Text("headHash"));
        Pdf.RequireText(Pdf.Pages(Tool.Files["a.pdf"])[0], "revision 2 of template left was withdrawn", "cracked");
        Assert.Empty(await _plant.FaultsAsync());
    }

    [Fact]
    public async Task Run_FromATemplate_KeepsItsTargetAndRules_OrSaysWhereItAsksLess()
    {
        object[] target =
            ["--max-contact-force", 5000, "--forbidden", "H1", "--min-spacing", 30, "--gap-uncertainty", 0.01];
        JsonElement approved = (await _plant.PassAsync("basis", target)).GetProperty("spec");
        await ApproveAsync("basis");

        JsonElement kept = await FromTemplateAsync("a");
        JsonElement eased =
            await FromTemplateAsync("b", "--tolerance", 6, "--max-contact-force", 6000, "--no-uncertainty");

        foreach (string field in new[] { "tolerance", "maxContactForce", "forbidden", "minSpacing", "uncertainty",
            "confidence" })
            Assert.Equal(
                approved.GetProperty(field).GetRawText(), kept.GetProperty("spec").GetProperty(field).GetRawText());
        Assert.DoesNotContain("departs", WarningsOf(kept));
        Assert.DoesNotContain("departs", WarningsOf(await FromTemplateAsync("c", "--tolerance", 4)));
        Assert.Contains("its tolerance is 6 mm, and 5 mm was approved", WarningsOf(eased));
        Assert.Equal(3, eased.Texts("templateDepartures").Length);
        await FromTemplateAsync("eased", "--tolerance", 6);
        await Tool.JsonAsync("retire", "eased", "--out", Tool.Files["out"]);
        foreach (object[] list in new object[][] { ["runs", "--query", "eased"], ["feed"], ["trends", "test"] })
            Assert.Matches("NOT|departs", (await Tool.RunAsync(list)).Out);
    }

    [Fact]
    public async Task Template_OnAnotherJointIsRefused_AndOnAnotherModelOfItsOwnIsWarnedOf()
    {
        await _plant.PassAsync("basis");
        await ApproveAsync("basis");
        var joint = TestJoint.Random(1);
        Task<ToolResult> TryOnAsync(TestJoint other, string name) =>
            Tool.RunAsync("optimize", other.WriteTo(Tool.Files, name), "--template", "left", "--json");

        (await TryOnAsync(joint, "right")).Refused("for the joint 'test'");
        (await TryOnAsync(
            joint with { Shape = joint.Shape with { X = [.. joint.Shape.X.Select(x => x + 2)] } }, "test"))
            .Refused("2.0 mm from where it was");
        ToolResult softer =
            await TryOnAsync(joint with { Compliances = [.. joint.Compliances.Select(c => 2 * c)] }, "test");

        Assert.Contains("approved on another model", WarningsOf(softer.Json));
        Assert.Equal(2, (await _plant.RunsAsync("--joint", "test")).Length);
        Assert.Empty(await _plant.RunsAsync("--joint", "tes"));
    }

    [Fact]
    public async Task Run_WhoseAircraftFailed_IsNotApproved_AndATemplateFromItWarns()
    {
        await _plant.PassAsync("basis");
        await ApproveAsync("basis");
        await _plant.FailInspectionAsync("basis");

        (await Tool.RunAsync("template", "approve", "basis", "--name", "other")).Refused("only a PASS");
        Assert.Contains("has since failed an inspection", WarningsOf(await FromTemplateAsync("a")));
        Assert.Contains("has since failed an inspection", (await Tool.RunAsync("template", "show", "left")).Out);
        Assert.Equal("FAIL", (await Tool.JsonAsync("trends", "test")).Items("rows").Single().Text("verdict"));
    }

    [Theory]
    [InlineData(4)]
    [InlineData(7)]
    public async Task Template_OfElasticFasteners_KeepsItsSteps_OrSaysThatItDoesNot(int steps)
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        string model = await mesh.StoreAsync(TestJoint.Random(1).Elastic());
        string[] approved = [.. new[] { "H9", "H2", "H4", "H7", "H9", "H2", "H4" }.Take(steps)];
        var design = new RunSpec { ModelId = model, Fasteners = 4, Steps = steps, Start = { approved }, MaxSolves = 1 };
        await mesh.Client.RunAsync(new(design) { Criterion = new() { Tolerance = 5 } }, "basis");
        await mesh.Client.Templates.ApproveTemplateAsync(new() { Name = "left", RunId = "basis" });
        var spec = new RunSpec { ModelId = model, Template = new() { Name = "left" } };

        Run kept = await mesh.Client.RunAsync(spec, "kept");
        Run searched = await mesh.Client.RunAsync(new(spec) { Fasteners = 4, Method = "auto", MaxSolves = 300 });

        Assert.Equal(approved, kept.Sequence);
        Assert.Equal((0, RunVerdict.Pass), (kept.TemplateDepartures.Count, kept.Assessment.Verdict));
        Assert.Equal(kept.HeadHash, (await mesh.Client.RunAsync(spec, "kept")).HeadHash);
        Assert.Contains("approved steps", Assert.Single(searched.TemplateDepartures));
    }

    [Theory]
    [InlineData("DELETE FROM events WHERE stream LIKE 'ledger-%'", "was withdrawn")]
    [InlineData("DELETE FROM events WHERE stream = 'ledger' AND type = 'Withdrawn'", "may be its withdrawal")]
    public async Task Withdrawal_CannotBeDeletedUnnoticed(string edit, string cause)
    {
        await _plant.PassAsync("basis");
        await ApproveAsync("basis");
        await Tool.JsonAsync("template", "withdraw", "left");
        await _plant.PassAsync("later");
        _plant.Edit(edit);

        (await _plant.TryAsync("a", "--template", "left")).Refused(cause);
    }

    [Fact]
    public async Task Plan_AsATemplate_IsJudgedStepForStepOnTheNextAircraft()
    {
        PlanCase usual = PlanCase.Usual;
        string joint = usual.Joint.WriteTo(Tool.Files);
        JsonElement planned = await Tool.JsonAsync(
            "plan", joint, "--pilots", "H2,H7,H11", "--tolerance", usual.Tolerance, "--drill-thrust", usual.Thrust,
            "--run-id", "basis");
        await ApproveAsync("basis");
        JsonElement same = await Tool.JsonAsync("plan", joint, "--template", "left", "--run-id", "a");
        (usual.Joint with { Gaps = [[.. usual.Joint.Gaps[0].Select(gap => 3 * gap)]] }).WriteTo(Tool.Files);

        Assert.Equal(planned.GetProperty("plan").GetRawText(), same.GetProperty("plan").GetRawText());
        Assert.Equal("FAIL", (await Tool.JsonAsync("plan", joint, "--template", "left")).Text("verdict"));
        (await Tool.RunAsync("optimize", joint, "--template", "left")).Refused("is a drill plan");
        Assert.Equal(2, (await Tool.JsonAsync("trends", "test", "--plans")).Items("rows").Length);
        Assert.Empty(await _plant.FaultsAsync());
    }

    [Theory]
    [InlineData("--max-strain", "5000", "maxStrain")]
    [InlineData("--check-force", "10", "checkForce")]
    public async Task Template_ThatProtectsTheParts_DoesSoOnEveryAircraft(string flag, string value, string field)
    {
        string joint = new LapJoint().WriteTo(Tool.Files, "lap");
        await Tool.JsonAsync("optimize", joint, "--fasteners", 2, "--tolerance", 1, flag, value, "--max-solves", 40,
            "--run-id", "basis");
        await ApproveAsync("basis");

        JsonElement run = await Tool.JsonAsync("optimize", joint, "--template", "left");

        Assert.Equal(double.Parse(value), run.GetProperty("spec").Number(field));
        Assert.True(run.Number(field) > 0);
    }

    [Fact]
    public async Task Approval_NeedsSomeoneElse_AndCountsOnlyUnderTheOptimizersKey()
    {
        await _plant.PassAsync("unsigned");
        await ApproveAsync("unsigned");
        KeyPair key = KeyPair.Make(Tool.Files, "key");
        await using ServedMesh server = await ServedMesh.StartAsync(
            ("DATA", Tool.Data), ("AUTH_KEY", Cluster.AuthKey), ("SIGNING_KEY", key.Private));
        FixtureMeshClient As(string person, string role) =>
            new(new Uri(server.Address), new() { Token = _ => new(Cluster.Token(role, subject: person)) });
        using FixtureMeshClient ann = As("ann", Access.Submitter), annAgain = As("ann", Access.Approver), bob =
            As("bob", Access.Approver);
        var spec =
            new RunSpec { ModelId = (await ann.GetAsync("unsigned")).Spec.ModelId, Template = new() { Name = "left" } };
        await Calls.RefusedAsync(StatusCode.InvalidArgument, "spec.template", () => ann.StartAsync(spec));
        await ann.RunAsync((await ann.GetAsync("unsigned")).Spec, "anns");
        var request = new ApproveTemplateRequest { Name = "left", RunId = "anns", Reason = "trial" };

        await Calls.RefusedAsync(StatusCode.PermissionDenied, "run_id", async () =>
            await annAgain.Templates.ApproveTemplateAsync(request));
        TemplateRevision revision = (await bob.Templates.ApproveTemplateAsync(request)).Template.Current()!;

        Assert.Equal(("bob", "trial", 2), (revision.ApprovedBy, revision.Reason, revision.Revision));
        Assert.True(Signatures.Holds(
            revision.Signature, revision.Hash, Signatures.PublicKeysIn(File.ReadAllText(key.Public))[0]));
        Assert.Equal(revision.Hash, (await ann.RunAsync(spec)).Spec.Template.ApprovalHash);
        spec.Template.Revision = 1;
        await Calls.RefusedAsync(StatusCode.InvalidArgument, "spec.template", () => ann.StartAsync(spec));
    }

    private static string WarningsOf(JsonElement run) =>
        string.Join('\n', run.GetProperty("assessment").Texts("warnings"));

    private Task<JsonElement> ApproveAsync(string runId) =>
        Tool.JsonAsync("template", "approve", runId, "--name", "left");

    private async Task<JsonElement> FromTemplateAsync(string runId, params object[] more) =>
        (await _plant.TryAsync(runId, ["--template", "left", .. more])).Json;
}
