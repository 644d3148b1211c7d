using System.Text.RegularExpressions;
using FixtureMesh.Tests.InProcess.Results;
using FixtureMesh.V1;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace FixtureMesh.Tests.EndToEnd.Web;

public sealed class VerdictPageTests(Browser browser) : ServedPage(browser)
{
    private string _model = "";

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        _model = (await Client.UploadAsync(VerdictTests.WithAnOddAircraft().ToUpload())).ModelId;
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task FailedHoldOut_LeadsThePageAndItsPrintout_AndItsAircraftIsListedFirst(bool isReport)
    {
        Run run = await RunAsync("r", new() { Fasteners = 4, HoldOut = 1, Criterion = new() { Tolerance = 0.9 } });
        string odd = run.Findings.HoldOut.Worst.Sample;

        await (isReport ? OpenReportAsync("r") : OpenAsync("#/runs/r"));

        await Expect(Page.Locator("#verdict")).ToHaveTextAsync($"FAIL {run.Assessment.Summary}");
        await Expect(Page.Locator("#record")).ToContainTextAsync(isReport ? "Record: intact" : "Record: not checked");
        await Expect(Page.Locator("#assessment")).ToContainTextAsync("Hold-outFAILED: largest gap");
        await Expect(Page.Locator("#aircraft tbody tr"))
            .ToHaveTextAsync([new Regex($"^FAIL{odd}.*held out$"), new Regex("^PASS"), new Regex("^PASS")]);
        await ButtonAsync($"Show {odd} on the map");
        await Expect(Page.Locator("figcaption").Last).ToContainTextAsync($"; sample {odd}");
        await Browser.RequireAccessibleAsync(Page);
        await Page.PdfAsync(new() { Path = Cluster.Files["print.pdf"] });
        string printed = Pdf.Pages(Cluster.Files["print.pdf"])[0];
        Pdf.RequireText(printed, "FAIL the layout meets", $"mm; sample {odd}");
    }

    [Fact]
    public async Task Holes_AreReachedByKeyboard_AndEnterGivesTheReason()
    {
        Run run = await RunAsync("r", new() { Fasteners = 2, Forbidden = { "H3" } });
        await OpenAsync("#/runs/r");
        await Expect(Page.Locator("figcaption").Last).ToContainTextAsync("up to");

        await Page.GetByLabel("Fit the whole joint").FocusAsync();
        foreach (string key in "Tab Tab ArrowRight ArrowRight ArrowRight Enter".Split(' '))
            await Page.Keyboard.PressAsync(key);

        await Expect(Page.Locator(".tip").Last).ToContainTextAsync("Hole H3, free");
        await Expect(Page.Locator("#hole")).ToContainTextAsync("It is free in the result. The request forbids");
        await Expect(Page.Locator("#position")).ToHaveTextAsync($"{run.Iterations} of {run.Iterations}");
        await Page.GetByLabel("Hole", new() { Exact = true }).FillAsync(run.Layout[0]);
        await ButtonAsync("Explain");
        await Expect(Page.Locator("#hole")).ToContainTextAsync(await Client.ReasonAsync("r", run.Layout[0]));
    }

    [Fact]
    public async Task Timeline_AtItsEnd_ShowsTheResultAndNotTheLastThingTried()
    {
        var criterion = new Criterion { Tolerance = 0.6 };
        Run run = await RunAsync("r", new() { MinFasteners = true, HoldOut = 1, Criterion = criterion });
        Assert.NotEqual(run.Iterations, (await Client.EventsAsync("r"))[^1].Progress.Best.Iteration);

        await OpenAsync("#/runs/r/1");
        await Expect(Page.Locator("figcaption").Last).ToContainTextAsync("After iteration 1");
        await Page.GetByRole(AriaRole.Slider).FillAsync($"{run.Iterations}");

        await Expect(Page.Locator("figcaption").Last)
            .ToContainTextAsync($"Result{run.Layout.Count} fasteners, up to {Math.Round(run.Measures.MaxGap, 4)} mm");
    }

    [Fact]
    public async Task Verify_InFull_SolvesEveryCandidateAgain()
    {
        await RunAsync("r", new() { Fasteners = 3, Method = "local-variations" });
        (Verdict plain, Verdict full) = (await Client.VerifyAsync("r"), await Client.VerifyAsync("r", full: true));
        await OpenAsync("#/runs/r");

        await Page.GetByLabel("Full", new() { Exact = true }).CheckAsync();
        await ButtonAsync("Verify");

        Assert.True(full.LayoutsSolved > plain.LayoutsSolved);
        await Expect(Page.Locator("#record")).ToContainTextAsync($" {full.LayoutsSolved} layouts solved again");
    }

    [Fact]
    public async Task Penalty_IsShownAsAForce_AndNeverAsAGap()
    {
        double force = (await RunAsync("free", new() { Fasteners = 3 })).Measures.MaxContactForce;
        var spec = new RunSpec { Fasteners = 3, Method = "local-variations", Start = { "H1", "H5", "H10" } };
        await RunAsync("r", new(spec) { Criterion = new() { MaxContactForce = force / 10 } });

        await OpenAsync("#/runs/r/1");

        await Expect(Page.Locator("#verdict")).ToContainTextAsync("FAIL the run failed");
        await Expect(Page.Locator("#decision")).ToContainTextAsync(new Regex(@"at over the force limit: [\d.]+\sN"));
        await Expect(Page.Locator("#decision")).Not.ToContainTextAsync(new Regex(@"\d{7}"));
        await Expect(Page.Locator(".chart .series0")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task List_ShowsANewRunByItself_AndAComparisonGivesEachRunItsOwnAxisAndTolerance()
    {
        await RunAsync("gap", new() { Fasteners = 2, Criterion = new() { Tolerance = 5 } });
        await OpenAsync("#/");
        await Page.GetByLabel("Pick gap").CheckAsync();

        var defects = new Criterion { Tolerance = 0.3, Objective = Objective.DefectProbability };
        await RunAsync("defects", new() { Fasteners = 2, Criterion = defects });

        await Expect(Page.Locator("tbody tr")).ToHaveTextAsync([new Regex("^FAILdefects"), new Regex("^PASSgap")]);
        await Expect(Page.GetByLabel("Pick gap")).ToBeFocusedAsync();
        await Browser.RequireAccessibleAsync(Page);
        await Page.GetByLabel("Pick defects").CheckAsync();
        await ButtonAsync("Compare the two ticked runs");
        await Expect(Page.Locator(".legend")).ToContainTextAsync(["tolerance 5 mm", "tolerance 0.3 mm"]);
        await Expect(Page.Locator(".chart")).ToContainTextAsync(["Largest gap, mm", "Defect probability"]);
        await Expect(Page.Locator("table")).ToContainTextAsync("of the (node, sample) pairs");
        await Browser.RequireAccessibleAsync(Page);
    }

    private Task<Run> RunAsync(string runId, RunSpec spec) => Client.RunAsync(new(spec) { ModelId = _model }, runId);
}
