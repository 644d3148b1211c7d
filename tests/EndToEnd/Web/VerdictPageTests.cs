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
    public async Task FailedHoldOut_LeadsThePageAndEachPrintedPage_AndItsAircraftIsMappedAndListedFirst(bool isReport)
    {
        Run run = await RunAsync("r7", new() { Fasteners = 4, HoldOut = 1, Criterion = new() { Tolerance = 0.9 } });
        WorstGap odd = run.Findings.HoldOut.Worst;

        await OpenRunAsync("r7", isReport);

        await Expect(Verdict).ToContainTextAsync(new Regex($"^FAIL .*held-out.*{Mm(odd.Gap - 0.9)} over"));
        await Expect(Caption).ToContainTextAsync($"up to {Mm(odd.Gap)} on the worst of all 3 aircraft");
        await Expect(Page.Locator("#record")).ToContainTextAsync(isReport ? "Intact" : "Not checked");
        await Expect(Page.Locator("#assessment")).ToContainTextAsync("Held outFAILED: largest gap");
        await Expect(Page.Locator("#aircraft tbody tr"))
            .ToHaveTextAsync([new Regex($"^FAIL{odd.Sample}.*held out$"), new Regex("^PASS"), new Regex("^PASS")]);
        await ButtonAsync($"Show {odd.Sample} on the map");
        await Expect(Caption).ToContainTextAsync($"mm on {odd.Sample}");
        await Page.PdfAsync(new() { Path = Cluster.Files["print.pdf"], Width = "210mm", Height = "130mm" });
        string[] printed = Pdf.Pages(Cluster.Files["print.pdf"]);
        Assert.InRange(printed.Length, 2, 9);
        Assert.All(printed, page => Pdf.RequireText(page, "FAIL · run r7"));
        Pdf.RequireText(string.Concat(printed), $"mm on {odd.Sample}", run.Assessment.Proof);
    }

    [Fact]
    public async Task Holes_AreReachedByKeyboard_AndAFullCheckSolvesEveryCandidateAgain()
    {
        Run run = await RunAsync("r", new() { Fasteners = 2, Forbidden = { "H3" }, Method = "local-variations" });
        (Verdict plain, Verdict full) = (await Client.VerifyAsync("r"), await Client.VerifyAsync("r", full: true));
        await OpenAsync("#/runs/r");
        await Expect(Caption).ToContainTextAsync("up to");

        foreach (string key in "ArrowRight ArrowRight ArrowRight Enter".Split(' '))
            await Page.Locator("canvas").PressAsync(key);

        await Expect(Readout).ToContainTextAsync("hole H3, free, forbidden");
        await Expect(Page.Locator("#hole")).ToContainTextAsync("Hole H3 is free in the result. The request forbids");
        await Field("Hole").FillAsync(run.Layout[0]);
        await ButtonAsync("Explain");
        await Expect(Page.Locator("#hole")).ToContainTextAsync(await Client.ReasonAsync("r", run.Layout[0]));
        await Field("Solve every candidate again").CheckAsync();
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

        await Expect(Verdict).ToContainTextAsync("FAIL The run failed: the limit was not met");
        await Expect(Page.Locator("#decision")).ToContainTextAsync(new Regex(@"at over the force limit: [\d.]+\sN"));
        await Expect(Page.Locator("#decision")).Not.ToContainTextAsync(new Regex(@"\d{7}"));
        await Expect(Page.GetByRole(AriaRole.Img)).ToContainTextAsync("nothing to plot");
    }

    private Task<Run> RunAsync(string runId, RunSpec spec) => Client.RunAsync(new(spec) { ModelId = _model }, runId);
}
