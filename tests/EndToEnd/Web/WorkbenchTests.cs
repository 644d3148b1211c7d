using System.Text.Json;
using System.Text.RegularExpressions;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Hosting.Security;
using FixtureMesh.V1;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace FixtureMesh.Tests.EndToEnd.Web;

public sealed class WorkbenchTests(Browser browser) : ServedPage(browser)
{
    /// <summary>As a German spreadsheet saves it.</summary>
    private const string Measurement =
        "x;y;MSN 77\r\n0;0;1,2\r\n500;0;1,9\r\n1000;0;1,1\r\n0;225;1,3\r\n500;225;2,1\r\n1000;225;1,0\r\n";

    private ILocator Verdict => Page.Locator("#verdict");

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await Client.UploadAsync(JointReader.Read(Repository.Wing).Upload);
    }

    [Fact]
    public async Task Engineer_GoesFromAnUploadToADownloadedSheet()
    {
        using var tool = new Tool();
        string gaps = Cluster.Files.Write("scan.csv", Measurement);
        JsonElement tried = await tool.JsonAsync("solve", Repository.Wing, "--gaps", gaps, "--layout", "H011,H060");
        await OpenAsync("#/new", Access.Submitter);

        await Page.GetByLabel("Upload a measurement").SetInputFilesAsync(gaps);
        await Expect(Page.Locator("#upload")).ToContainTextAsync("Read scan.csv: MSN 77.");
        await Page.GetByLabel("Tolerance, mm").FillAsync("0.25");
        await Page.GetByLabel("Forbidden holes").FillAsync("H035");
        await Expect(Verdict).ToContainTextAsync("largest gap at most 0.25 mm");
        await ClickHoleAsync(175, 100);
        await ClickHoleAsync(475, 25);
        await ClickHoleAsync(475, 25);
        await Page.Locator("canvas").PressAsync("End");
        await Page.Keyboard.PressAsync("Enter");
        await Expect(Verdict).ToContainTextAsync(new Regex($@"^FAIL.*largest gap {tried.Number("maxGap"):F4}.*MSN 77"));
        await Browser.RequireAccessibleAsync(Page);
        await Page.GetByLabel("Run id").FillAsync("msn-77");
        await ButtonAsync("Start the run");

        await Expect(Verdict).ToContainTextAsync("PASS the layout meets its target");
        Run run = await Client.GetAsync("msn-77");
        Assert.Equal(["H011", "H060", "H035"], [.. run.Spec.Start, .. run.Spec.Forbidden]);
        Assert.Equal((true, 0.25, "mes-7"), (run.Spec.MinFasteners, run.Spec.Criterion.Tolerance, run.Caller));
        JsonElement readByTheTool = await tool.JsonAsync("check", Repository.Wing, "--gaps", gaps);
        Assert.Equal(readByTheTool.Text("modelId"), run.Spec.ModelId);
        Pdf.RequireText(
            string.Concat(Pdf.Pages(await DownloadAsync("Sheet", "msn-77.pdf"))),
            ["PASS", "Aircraft MSN 77", run.HeadHash, .. run.Layout]);
        string instruction = await DownloadAsync("Work instruction", "msn-77.csv");
        Assert.Contains($",PASS,{run.HeadHash},", File.ReadAllText(instruction));
        Assert.Contains("H011", File.ReadAllText(await DownloadAsync("History", "msn-77-history.csv")));
        string archive = await DownloadAsync("Archive", "msn-77.archive");
        Assert.True((await tool.JsonAsync("verify", archive, "--head", run.HeadHash)).Flag("valid"));
        await VisitAsync("file://" + await DownloadAsync("Report", "msn-77.html"));
        await Expect(Verdict).ToContainTextAsync("PASS");
    }

    [Fact]
    public async Task BadInput_IsNamed_AndStartsNoRunOnTheGapsBefore()
    {
        await OpenAsync("#/new", Access.Submitter);
        await Expect(Verdict).ToContainTextAsync("FAIL");

        await Page.GetByLabel("Tolerance, mm").FillAsync("0,2");
        await Expect(Verdict).ToContainTextAsync("decimal mark is a point");
        await ButtonAsync("Start the run");
        await Page.GetByLabel("Tolerance, mm").FillAsync("0.2");
        await Page.GetByLabel("Forbidden holes").FillAsync("H35");
        await ButtonAsync("Start the run");
        await Expect(Page.Locator("form [role=alert]")).ToContainTextAsync("did you mean 'H035'");
        await Page.GetByLabel("Upload a measurement")
            .SetInputFilesAsync(Cluster.Files.Write("bad.csv", Measurement.Replace("1,9", "1,9x")));

        await Expect(Page.Locator("#upload")).ToContainTextAsync(new Regex("^bad.csv.*3.*1,9x"));
        await Expect(Page.GetByText("Start the run")).ToBeDisabledAsync();
        Assert.Empty((await Client.Runs.ListRunsAsync(new())).Runs);
    }

    [Fact]
    public async Task Run_IsWatchedAndCancelledByASubmitter_ButNotByAnAuditor()
    {
        await OpenAsync("#/new", Access.Submitter);
        await Page.GetByLabel("Fasteners", new() { Exact = true }).FillAsync("12");
        await Page.GetByLabel("Time limit, s").FillAsync("3000");
        await ButtonAsync("Start the run");
        await Expect(Page.Locator("figcaption").Last).ToContainTextAsync("Best so far12 fasteners");
        await Expect(Verdict).ToContainTextAsync("PENDING");

        await ChangeRoleAsync(Access.Auditor);
        await ButtonAsync("Cancel the run");
        await Expect(Page.Locator(".actions")).ToContainTextAsync("needs a token with the submitter's role");
        await ChangeRoleAsync(Access.Submitter);
        await Page.GetByLabel("Hole", new() { Exact = true }).FillAsync("H001");
        await Eventually.TrueAsync(async () =>
        {
            // The search goes on, and a better layout takes the reason away.
            await ButtonAsync("Explain");
            await Expect(Page.Locator("#hole")).ToContainTextAsync(new Regex("best so far|Pick the hole again"));
            return (await Page.Locator("#hole").InnerTextAsync()).Contains("best so far", StringComparison.Ordinal);
        });
        await ButtonAsync("Cancel the run");

        await Expect(Page.Locator("h1")).ToContainTextAsync("cancelled");
        await Expect(Page.Locator("#assessment")).ToContainTextAsync("Worst placenode ");
        Run run = (await Client.Runs.ListRunsAsync(new())).Runs.Single();
        string reason = await Client.ReasonAsync(run.RunId, "H001");
        await Expect(Page.Locator("#hole")).ToContainTextAsync($"result. {reason}");
        await Page.GetByText("Change this layout").ClickAsync();
        await Expect(Page.GetByLabel("Layout", new() { Exact = true })).ToHaveValueAsync(string.Join(", ", run.Layout));
        await Expect(Verdict).ToContainTextAsync($"largest gap {run.Measures.MaxGap:F4}");
    }

    [Fact]
    public async Task NextAircraft_UnderTheSameFileNames_IsReadAnewAndNeverMixedWithTheLast()
    {
        await Client.UploadAsync(TestJoint.Random(1, parts: 3).ToUpload("a stack"));
        await OpenAsync("#/new", Access.Submitter);
        await Expect(Verdict).ToContainTextAsync("FAIL");
        await PickAsync(0, "MSN 11", 0.1);
        await PickAsync(1, "MSN 11", 0.1);
        await Expect(Verdict).ToContainTextAsync(new Regex("^PASS.*MSN 11"));

        await PickAsync(0, "MSN 12", 0.15);
        await Expect(Page.Locator("#upload")).ToContainTextAsync("Choose a file for");
        await Expect(Page.GetByText("Start the run")).ToBeDisabledAsync();
        await PickAsync(1, "MSN 13", 0.7);
        await Expect(Page.Locator("#upload")).ToContainTextAsync(new Regex("'MSN 13' has no match.*'MSN 12'"));
        await Expect(Page.GetByText("Start the run")).ToBeDisabledAsync();
        await PickAsync(0, "MSN 12", 0.15);
        await PickAsync(1, "MSN 12", 0.7);

        await Expect(Verdict).ToContainTextAsync(new Regex(@"^FAIL.*largest gap 0\.7000.*MSN 12"));
        await Page.GetByLabel("Aircraft's name").FillAsync("Борт 7");
        await Page.Keyboard.PressAsync("Tab");
        await Expect(Verdict).ToContainTextAsync(new Regex(@"^FAIL.*largest gap 0\.7000.*Борт 7"));

        await ButtonAsync("Start the run");
        await Expect(Page.Locator("#assessment")).ToContainTextAsync(new Regex("GapsБорт 7.*Warningthe measurement.*MSN 12"));
    }

    [Fact]
    public async Task Upload_ThatTheReaderAsksAbout_IsAnsweredOnThePage()
    {
        IEnumerable<string> rows = Enumerable.Range(1, 410).Select(node => $"{node},0.2,0.05\n");
        await OpenAsync("#/new", Access.Submitter);
        await Page.GetByLabel("Upload a measurement")
            .SetInputFilesAsync(Cluster.Files.Write("scan.csv", "Node,Required Gap,Actual\n" + string.Concat(rows)));

        await Expect(Page.Locator("#upload")).ToContainTextAsync("may hold gaps, and so may 'Actual'");
        await Page.GetByLabel("Gap column").FillAsync("Actual");
        await Page.Keyboard.PressAsync("Tab");
        await Expect(Page.Locator("#upload")).ToContainTextAsync("1.27 mm if they are in inch");
        await Expect(Page.GetByText("Start the run")).ToBeDisabledAsync();
        await Page.GetByLabel("Gap unit").SelectOptionAsync("inch");

        await Expect(Verdict).ToContainTextAsync(new Regex(@"^FAIL.*from scan\.csv.*largest gap 1\.2700"));
    }

    [Fact]
    public async Task Layout_IsJudgedByTheFormsTarget_AndAClickChangesNoOtherField()
    {
        await OpenAsync("#/new", Access.Submitter);
        await Page.GetByLabel("Fasteners", new() { Exact = true }).FillAsync("6");
        await Page.GetByLabel("Objective").SelectOptionAsync("The defect probability");
        await Page.GetByLabel("Target defect probability").FillAsync("0.05");
        await Page.GetByLabel("Layout", new() { Exact = true }).FillAsync("H011, H035");
        await Expect(Verdict).ToContainTextAsync("FAIL");

        await ClickHoleAsync(875, 100);

        await Expect(Verdict).ToContainTextAsync(new Regex(@"^PASS.*4\.878% of the \(node, sample\) pairs"));
        await Expect(Page.GetByLabel("Fasteners", new() { Exact = true })).ToHaveValueAsync("6");
        await ButtonAsync("Start the run");
        await Expect(Page.Locator("form [role=alert]")).ToContainTextAsync("has 3 fasteners, not 6");
    }

    /// <summary>As the browser's own dialog does it, which reports no change if the path is the same.</summary>
    private async Task PickAsync(int face, string aircraft, double gap)
    {
        string table = $"node,{aircraft} (mm)\n" + string.Concat(Enumerable.Range(1, 40).Select(id => $"{id},{gap}\n"));
        ICDPSession tools = await Page.Context.NewCDPSessionAsync(Page);
        JsonElement? input = await tools.SendAsync(
            "Runtime.evaluate", new() { ["expression"] = $"document.querySelectorAll('[type=file]')[{face}]" });
        await tools.SendAsync("DOM.setFileInputFiles", new()
        {
            ["objectId"] = input!.Value.GetProperty("result").Text("objectId")!,
            ["files"] = new[] { Cluster.Files.Write($"scan{face}.csv", table) },
        });
    }

    private async Task ChangeRoleAsync(string role)
    {
        await ButtonAsync("Change token");
        await SignInAsync(Cluster.Token(role));
    }

    private async Task<string> DownloadAsync(string label, string name)
    {
        IDownload download = await Page.RunAndWaitForDownloadAsync(() => ButtonAsync($"Download the {label}"));
        Assert.Equal(name, download.SuggestedFilename);
        await download.SaveAsAsync(Cluster.Files[name]);
        return Cluster.Files[name];
    }

    /// <summary>The map shows the wing's 1000 × 225 mm, a rim of half a cell, and a ruler of 22 pixels.</summary>
    private async Task ClickHoleAsync(float x, float y)
    {
        ILocator map = Page.Locator("canvas");
        var box = (await map.BoundingBoxAsync())!;
        float scale = Math.Min((box.Width - 8) / 1025, (box.Height - 30) / 250);
        (float right, float up) = ((x - 500) * scale, (y - 112.5f) * scale);
        await map.ClickAsync(new() { Position = new() { X = box.Width / 2 + right, Y = (box.Height - 22) / 2 - up } });
    }
}
