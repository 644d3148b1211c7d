using System.Text.Json;
using System.Text.RegularExpressions;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Hosting.Security;
using static Microsoft.Playwright.Assertions;

namespace FixtureMesh.Tests.EndToEnd.Web;

/// <summary>The form of a new run.</summary>
public sealed class WorkbenchTests(Browser browser) : ServedPage(browser)
{
    [Fact]
    public async Task Request_ThatCouldNotStart_ShowsNoPass_AndIsRefusedInTheFormsWords()
    {
        await OpenWingAsync("&start=H008,H020,H032,H044,H056&tolerance=0.5");
        await Expect(Verdict).ToContainTextAsync("PASS");
        (string Label, string Text, string Refusal)[] mistakes =
        [
            ("Forbidden holes", "H35", "Forbidden holes: The joint has no hole 'H35' (did you mean 'H035'"),
            ("Layout", "H008,H020,H032,H044,H056,H61", "Layout: The joint has no hole 'H61'"),
            ("Fasteners", "61", "Fasteners: 61 fasteners do not fit in the joint's 60 holes"),
            ("Tolerance, mm", "0,5", "Tolerance: Write the decimal mark as a point"),
            ("Labels", "serial", "Labels: A label is KEY=VALUE"),
        ];

        foreach ((string label, string text, string refusal) in mistakes)
        {
            string before = await Field(label).InputValueAsync();
            await Field(label).FillAsync(text);
            await Expect(Verdict).ToContainTextAsync($"NO VERDICT {refusal}");
            await Expect(Field(label)).ToHaveAttributeAsync("aria-invalid", "true");
            await Expect(Button("Start the run")).ToBeDisabledAsync();
            await Field(label).FillAsync(before);
            await Expect(Verdict).ToContainTextAsync("PASS");
        }

        await Field("Forbidden holes").FillAsync("H020");
        await Expect(Verdict).ToContainTextAsync("FAIL Hole H020 is both fastened and forbidden");
        await Expect(Page.Locator("#start")).ToContainTextAsync("Layout: In the start layout, hole H020 is both");
        await RequireAccessibleAsync();
        Assert.Empty((await Client.Runs.ListRunsAsync(new())).Runs);
    }

    [Fact]
    public async Task Layout_IsJudgedByTheFormsTarget_AndAClickChangesNoOtherField()
    {
        await OpenWingAsync("&fasteners=6&targetDefectProbability=0.05&objective=defect-probability&start=H011,H035");
        await Expect(Verdict).ToContainTextAsync("FAIL");

        await PointAsync(875, 100);

        await Expect(Verdict).ToContainTextAsync("NO VERDICT Layout: Names 3 holes for 6 fasteners");
        await Expect(Page.Locator("#assessment")).ToContainTextAsync("4.878% of the joint's points");
        await Expect(Field("Fasteners")).ToHaveValueAsync("6");
        await Expect(Page.Locator("#start")).ToContainTextAsync("Layout: Names 3 holes for 6 fasteners");
        await Field("Start the search at this layout").UncheckAsync();
        await Expect(Verdict).ToHaveTextAsync("PASS The layout meets its target.");
        await Expect(Button("Start the run")).ToBeEnabledAsync();
    }

    [Fact]
    public async Task NextAircraft_UnderTheSameFileNames_IsReadAnewAndNeverMixedWithTheLast()
    {
        await Client.UploadAsync(TestJoint.Random(1, parts: 3).ToUpload("a stack"));
        await OpenAsync("#/new", Access.Submitter);
        await Expect(Page.Locator("[type=file]")).ToHaveCountAsync(2);
        await PickAsync(0, "MSN 11", 0.1);
        await PickAsync(1, "MSN 11", 0.1);
        await ButtonAsync("Use these gaps");
        await Expect(Verdict).ToContainTextAsync("PASS");

        await PickAsync(0, "MSN 12", 0.15);
        await Expect(Page.Locator("#upload")).ToContainTextAsync("Choose a file for");
        await Expect(Verdict).ToHaveCountAsync(0);
        await Expect(Button("Start the run")).ToBeDisabledAsync();
        await PickAsync(1, "MSN 13", 0.7);
        await Expect(Page.Locator("#upload")).ToContainTextAsync(new Regex("'MSN 13' has no match.*'MSN 12'"));
        await Expect(Button("Use these gaps")).ToBeDisabledAsync();
        await PickAsync(0, "MSN 12", 0.15);
        await PickAsync(1, "MSN 12", 0.7);
        await Field("Aircraft's name").FillAsync("Борт 7");
        await ButtonAsync("Use these gaps");

        await Expect(Page.Locator("#assessment")).ToContainTextAsync(new Regex(@"largest gap 0\.70 mm.*Борт 7"));
        await ButtonAsync("Start the run");
        await Expect(Page.Locator("h1")).ToHaveTextAsync("a stack · Борт 7");
        await Expect(Page.Locator(".warning").First).ToContainTextAsync(new Regex("the measurement.*MSN 12"));
    }

    [Fact]
    public async Task Upload_ThatTheReaderAsksAbout_IsAnsweredOnThePage_AndNoWrongReadingIsStored()
    {
        IEnumerable<string> rows = Enumerable.Range(1, 410).Select(node => $"{node},0.2,0.05\n");
        await OpenWingAsync("");

        await Field("Upload a measurement")
            .SetInputFilesAsync(Cluster.Files.Write("scan.csv", "Node,Required Gap,Actual\n" + string.Concat(rows)));

        await Expect(Page.Locator("#upload")).ToContainTextAsync("may hold gaps, and so may 'Actual'");
        await Field("Read Actual as").SelectOptionAsync("gap");
        await Expect(Page.Locator("#upload")).ToContainTextAsync("1.27 mm if they are in inch");
        await Field("Gap unit").SelectOptionAsync("mm");
        await Expect(Page.Locator("#upload")).ToContainTextAsync("Gap, fitted to the nodes: up to 0.05 mm");
        await Field("Gap unit").SelectOptionAsync("inch");
        await ButtonAsync("Use these gaps");
        await Expect(Page.Locator("#assessment")).ToContainTextAsync(new Regex(@"gap 1\.27 mm.*from scan\.csv"));
        await Expect(Field("Aircraft").Locator("option"))
            .ToHaveTextAsync([new Regex("^Choose"), new Regex("^Unnamed aircraft · scan.csv · "), new Regex("^s1")]);
    }

    private async Task OpenWingAsync(string form)
    {
        string modelId = (await Client.UploadAsync(JointReader.Read(Repository.Wing).Upload)).ModelId;
        await OpenAsync($"#/new?modelId={modelId}{form}", Access.Submitter);
    }

    /// <summary>As the browser's own dialog does it, which reports no change if the path is the same.</summary>
    private async Task PickAsync(int face, string aircraft, double gap)
    {
        string table = $"node,{aircraft} (mm)\n" + string.Concat(Enumerable.Range(1, 40).Select(id => $"{id},{gap}\n"));
        var tools = await Page.Context.NewCDPSessionAsync(Page);
        JsonElement? input = await tools.SendAsync(
            "Runtime.evaluate", new() { ["expression"] = $"document.querySelectorAll('[type=file]')[{face}]" });
        await tools.SendAsync("DOM.setFileInputFiles", new()
        {
            ["objectId"] = input!.Value.GetProperty("result").Text("objectId")!,
            ["files"] = new[] { Cluster.Files.Write($"scan{face}.csv", table) },
        });
    }
}
