using System.Text.Json;
using FixtureMesh.Tests.InProcess.Pairwise;

namespace FixtureMesh.Tests.InProcess.DrillPlans;

/// <summary>Drill plans, the pressure foot and the allowed holes on the command line.</summary>
public sealed class PlanToolTests : IDisposable
{
    private static readonly PlanCase Usual = PlanCase.Usual;

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task Plan_WithPilotsFromTheHolesTable_WritesASheetAndATableThatCanBeCheckedAgain()
    {
        string joint = Write(
            "pilot,diameter [in],part number", hole => $"{(Usual.Pilots.Contains(hole) ? "Yes" : "")},0.25,CL-{hole}");
        object[] plan = ["plan", joint, "--tolerance", Usual.Tolerance, "--drill-thrust", Usual.Thrust];

        JsonElement run =
            await _tool.JsonAsync([.. plan, "--run-id", "a", "--label", "serial=7", "--out", _tool.Files["a.csv"]]);
        (await _tool.RunAsync("export", "a", "--out", _tool.Files["a.pdf"])).Succeeded();
        (await _tool.RunAsync("export", "a", "--out", _tool.Files["a.archive"])).Succeeded();

        Assert.Equal(("PASS", "H2 H7 H11"), (run.Text("verdict"), string.Join(' ', run.Texts("pilots"))));
        string[][] rows = [.. File.ReadLines(_tool.Files["a.csv"]).Skip(1).Select(line => line.Split(','))];
        Assert.Equal(
            run.Items("plan").Select(step => $"{step.Text("action")} {step.Text("hole")}"),
            rows.Select(row => $"{row[2]} {row[3]}"));
        Assert.All(rows, row => Assert.Equal(
            ($"{Usual.Joint.Shape.X[Usual.Joint.Shape.HoleNodes[StripJoint.HoleIndex(row[3])]]}", "0 0 1", "6.35"),
            (row[4], string.Join(' ', row[7..10]), row[11])));
        string sheet = string.Concat(Pdf.Pages(_tool.Files["a.pdf"]));
        Pdf.RequireText(sheet, "PASS", "Ø 6.35 mm", "CL-1", "a thrust of 100 N", "Drilled by");
        Pdf.RequireText(
            sheet, [.. Enumerable.Range(1, (int)run.Number("stages")).Select(stage => $"Stage {stage} of")]);
        foreach (string file in new[] { _tool.Files["a.csv"], _tool.Files.Write("a.json", run.GetRawText()) })
        {
            JsonElement judged = await _tool.JsonAsync([.. plan, "--check", file]);
            Assert.Equal(run.GetProperty("plan").GetRawText(), judged.GetProperty("plan").GetRawText());
        }

        JsonElement listed = (await _tool.JsonAsync("runs", "--label", "serial=7")).Items("runs").Single();
        Assert.Equal(run.Number("fastenings"), listed.Number("fastenings"));
        Assert.Equal("PASS", (await _tool.JsonAsync("verify", _tool.Files["a.archive"])).Text("verdict"));
        Assert.Contains("12 holes drilled", (await _tool.RunAsync("history", "a")).Succeeded().Out);
        Assert.Contains("12 holes drilled", (await _tool.RunAsync("replay", "a")).Succeeded().Out);
        Assert.Contains("is a drill plan", (await _tool.RunAsync("explain", "a")).Error);
    }

    [Theory]
    [InlineData("action,hole\nfasten,H2\nream,H3", "line 3", "'ream' is not an action")]
    [InlineData("action,hole\nfasten,H20", "line 2", "has no hole 'H20'")]
    [InlineData("step,action,hole\n2,drill,H3\n1,fasten,H2", "line 3", "sort the rows")]
    [InlineData("action,hole\n", "plan.csv", "no steps")]
    public async Task Check_OfABadFile_NamesThePlaceAndTheCause(string text, string place, string cause) =>
        (await _tool.RunAsync(
            "plan", Usual.Joint.WriteTo(_tool.Files), "--pilots", "H2", "--drill-thrust", 100,
            "--check", _tool.Files.Write("plan.csv", text))).Refused(place, cause);

    [Fact]
    public async Task HolesTable_WhosePilotColumnHoldsSomethingElse_IsStillRead_ButGivesNoPilots()
    {
        string joint = Write("pilot", hole => hole < 3 ? "yes" : "2.5");

        ToolResult solved = await _tool.RunAsync("solve", joint, "--layout", "H2");

        Assert.Contains("line 5, column 'pilot': '2.5' is neither yes nor no", solved.Succeeded().Error);
        (await _tool.RunAsync("plan", joint, "--drill-thrust", 100)).Refused("--pilots");
    }

    [Fact]
    public async Task Plan_OnGapsThatWereMeasuredWithFasteners_IsRefused()
    {
        string joint = Usual.Joint.WriteTo(_tool.Files);
        (await _tool.RunAsync(
            "plan", joint, "--gaps", _tool.Files["gaps0.csv"], "--measured-with", "H2", "--pilots", "H2",
            "--drill-thrust", 100)).Refused("no fastener in place");
    }

    [Theory]
    [InlineData("ring", false)]
    [InlineData("partial", false)]
    [InlineData("partial", true)]
    public async Task PressureFoot_OnAShapedJoint_AgreesWithTheOracleInSolveOptimizeAndPlan(
        string shape, bool isElastic)
    {
        var strip = new StripJoint(shape, isElastic, samples: 1);
        object[] drill = [strip.WriteTo(_tool.Files), "--drill-thrust", 60, "--pressure-foot", 90, "--tolerance", 0.6];
        double[] Walk(IEnumerable<Domain.PlanStep> steps) =>
            [.. steps.Zip(new ShopOracle(strip.ForOracle()).Walk(steps, 60, 90)).Where(step => step.First.Drills)
                .Select(step => step.Second)];

        JsonElement found = await _tool.JsonAsync(
            ["optimize", .. drill, "--fasteners", 3, "--objective", "drilling-gap", "--max-solves", 300]);
        JsonElement solved = await _tool.JsonAsync(["solve", .. drill, "--layout", string.Join(',', found.Texts())]);
        JsonElement planned = await _tool.JsonAsync(["plan", .. drill, "--pilots", "H1,H3,H6,H8"]);

        int[] layout = [.. found.Texts().Select(StripJoint.HoleIndex)];
        double[] truth =
            Walk([.. layout.Select(Domain.PlanStep.Fasten), .. Enumerable.Range(0, 8).Except(layout)
                .Select(Domain.PlanStep.Drill)]);
        Close.Within(1e-7, truth, solved.Items("drillingGaps").Select(hole => hole.Number("gap")));
        Assert.Equal(truth.Max(), found.Number("maxDrillingGap"), 1e-7);
        Domain.PlanStep[] steps =
        [
            .. from step in planned.Items("plan")
               select new Domain.PlanStep(
                   Enum.Parse<Domain.PlanAction>(step.Text("action")!, true), StripJoint.HoleIndex(step.Text("hole")!)),
        ];
        Assert.Equal("PASS", planned.Text("verdict"));
        Close.Within(1e-7, Walk(steps), planned.Items("plan").Where(step => step.Text("action") == "drill")
            .Select(step => step.Number("gap")));
        (await _tool.RunAsync("solve", drill[0], "--layout", "H1", "--pressure-foot", 90)).Refused("--drill-thrust");
    }

    [Fact]
    public async Task Allowed_KeepsASearchToThoseHolesAndTheRequiredOnes_AndTheSheetListsEveryUnsafeHole()
    {
        string joint = Usual.Joint.WriteTo(_tool.Files);

        JsonElement run = await _tool.JsonAsync(
            "optimize", joint, "--fasteners", 2, "--allowed", "H1,H2", "--required", "H3", "--drill-thrust", 400,
            "--tolerance", 0.05, "--out", _tool.Files["a.pdf"]);
        JsonElement outside =
            await _tool.JsonAsync("solve", joint, "--layout", "H9", "--allowed", "H1,H2", "--tolerance", 9);

        Assert.Subset(new HashSet<string> { "H1", "H2", "H3" }, run.Texts().ToHashSet());
        Assert.Equal("rule-broken", outside.GetProperty("assessment").Text("cause"));
        string[] open = [.. run.Items("drillingGaps").Where(hole => !hole.Flag("safe"))
            .Select(hole => $"{hole.Text("hole")} at (")];
        Assert.InRange(open.Length, 9, 10);
        Pdf.RequireText(
            string.Concat(Pdf.Pages(_tool.Files["a.pdf"])),
            [.. open, $"{open.Length} holes not safe to drill", "a thrust of 400 N", "required: H3; allowed: H1, H2"]);
    }

    private string Write(string headings, Func<int, string> cellsOf)
    {
        string path = Usual.Joint.WriteTo(_tool.Files);
        IEnumerable<string> rows =
            Usual.Joint.Shape.HoleNodes.Select((node, hole) => $"H{hole + 1},{node + 1},{cellsOf(hole)}");
        _tool.Files.Write("holes.csv", string.Join('\n', rows.Prepend($"id,node,{headings}")));
        return path;
    }
}
