using System.IO.Compression;
using System.Text.Json;
using System.Text.RegularExpressions;
using ClosedXML.Excel;
using FixtureMesh.Hosting.Security;
using FixtureMesh.V1;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace FixtureMesh.Tests.EndToEnd.Web;

/// <summary>An engineer who has only a browser, on a server that holds nothing yet.</summary>
public sealed class FirstJobTests(Browser browser) : ServedPage(browser)
{
    private static readonly string Plate = Repository.At("examples/plate");

    private ILocator Check => Page.Locator("#check");

    [Theory]
    [InlineData(Screen.Desk)]
    [InlineData(Screen.Tablet)]
    public async Task Engineer_GoesFromAJointsFilesThroughAWorkbookToASheet(Screen screen)
    {
        using var tool = new Tool();
        object[] measured = [Plate, "--gaps", WriteWorkbook(), "--gap-sheet", "Right", "--aircraft", "MSN 77"];
        JsonElement tried = await tool.JsonAsync(["solve", .. measured, "--layout", "H011,H060"]);
        ZipFile.CreateFromDirectory(Plate, Cluster.Files["plate.zip"]);
        Screen = screen;
        await OpenAsync("", Access.Submitter);

        await PressAsync(Link("Add a joint or load an example"));
        await (screen == Screen.Desk
            ? Field("A folder").SetInputFilesAsync(Plate)
            : Field("A zip, or several files").SetInputFilesAsync(Cluster.Files["plate.zip"]));
        await Expect(Check).ToContainTextAsync("410 nodes over 1000 × 225 mm, 60 holes");
        await RequireAccessibleAsync();
        await PressAsync(Link("New run"));
        await UploadTheWorkbookAsync();
        await Field("Tolerance, mm").FillAsync("0.25");
        await Field("Forbidden holes").FillAsync("H035");
        await Expect(Page.Locator("#assessment")).ToContainTextAsync("largest gap at most 0.25 mm");
        await PointAsync(175, 100, below: 6);
        await Expect(Page.Locator("#click")).ToHaveTextAsync("H011 is now fastened.");
        await PointAsync(575, 100);
        await Expect(Page.Locator("#click")).ToContainTextAsync("H035 is forbidden, so nothing has changed");
        await Page.Locator("canvas").PressAsync("End");
        await Page.Keyboard.PressAsync("Enter");
        await Field("Run id").FillAsync("msn-77");
        await UnfoldAsync("More about the target");
        await Field("Max solves").FillAsync("3000");
        await Expect(Page).ToHaveURLAsync(new Regex("maxSolves=3000.*runId=msn-77"));
        await Page.ReloadAsync();
        await Expect(Page.Locator("#assessment")).ToContainTextAsync($"largest gap {Mm(tried.Number("maxGap"))}");
        await RequireAccessibleAsync();
        await ButtonAsync("Start the run");

        await Expect(Verdict).ToContainTextAsync("PASS The predicted gap is");
        Run run = await Client.GetAsync("msn-77");
        Assert.Equal(["H011", "H060", "H035"], [.. run.Spec.Start, .. run.Spec.Forbidden]);
        Assert.Equal((true, 0.25, "mes-7"), (run.Spec.MinFasteners, run.Spec.Criterion.Tolerance, run.Caller));
        Assert.Equal((await tool.JsonAsync(["check", .. measured])).Text("modelId"), run.Spec.ModelId);
        await TakeTheFilesAsync(run);
    }

    [Fact]
    public async Task Joint_IsMadeInTheFormOrLoadedFromAnExample_AndAnAuditorMayOnlyLookAtIt()
    {
        Screen = Screen.Phone;
        await OpenAsync("#/joints/add", Access.Submitter);
        await UnfoldAsync("From the plate model");

        await Field("Pitch along a row, mm").FillAsync("25,4");
        await Expect(Button("Make the joint")).ToBeDisabledAsync();
        await Field("Pitch along a row, mm").FillAsync("25.4");
        await Field("Holes in a row").FillAsync("7");
        await Field("Rows of holes").FillAsync("1");
        await ButtonAsync("Make the joint");
        await Expect(Check).ToContainTextAsync("45 nodes over 177.8 × 50 mm, 7 holes");
        await RequireAccessibleAsync();
        await ButtonAsync("Load dmig");
        await Expect(Check).ToContainTextAsync("dmig, read in m, N");
        await Field("A zip, or several files").SetInputFilesAsync(Path.Combine(Plate, "joint.json"));
        await Expect(Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("gaps.csv: there is no such file in");
        await Expect(Check).ToHaveCountAsync(0);

        await OpenAsync("#/joints/add");
        await Expect(Page.Locator("h1")).ToHaveTextAsync("This needs the submitter's role");
        await PressAsync(Link("Joints"));
        await Expect(Page.Locator("h2")).ToHaveTextAsync(["dmig", "lap"]);
        await RequireAccessibleAsync();
        await PressAsync(Link("uniform"));
        await Expect(Caption).ToContainTextAsync("Gap: up to 1.00 mm");
        await Expect(Page.GetByText(new Regex("New run|Add a joint"))).ToHaveCountAsync(0);
    }

    private string WriteWorkbook()
    {
        using var book = new XLWorkbook();
        foreach ((string sheet, double least) in new[] { ("Left", 0.4), ("Right", 1.0) })
        {
            IEnumerable<object[]> rows =
                from x in new[] { 0, 500, 1000 }
                from y in new[] { 0, 225 }
                select new object[] { x, y, least + (x == 500 ? 0.9 : 0) + y / 2250.0 };
            book.AddWorksheet(sheet).Cell("A1").InsertData(rows.Prepend(["x", "y", "Gap (mm)"]));
        }

        book.SaveAs(Cluster.Files["scan.xlsx"]);
        return Cluster.Files["scan.xlsx"];
    }

    private async Task UploadTheWorkbookAsync()
    {
        ILocator upload = Page.Locator("#upload");
        await Expect(Field("Aircraft")).ToHaveValueAsync("");
        await Expect(Button("Start the run")).ToBeDisabledAsync();
        await Field("Upload a measurement").SetInputFilesAsync(Cluster.Files["scan.xlsx"]);
        await Expect(upload).ToContainTextAsync("the sheets Left, Right could each be meant");
        await Field("Sheet").SelectOptionAsync("Right");
        await Expect(upload).ToContainTextAsync(new Regex("from 1 to 2 mm.*the farthest node is 269 mm"));
        await Expect(Field("Read Gap as")).ToHaveValueAsync("gap");
        await Field("Map of").SelectOptionAsync("The coverage");
        await Expect(Caption).ToContainTextAsync("up to 269 mm");
        await RequireAccessibleAsync();

        // One press must do, although the field has only just been left.
        await Field("Aircraft's name").FillAsync("MSN 77");
        await Button("Use these gaps").ClickAsync(new() { Force = true });
        await Expect(Page.Locator("#start")).ToContainTextAsync(new Regex(@"On MSN 77 · scan.xlsx · \d{4}-\d\d-\d\d"));
    }

    private async Task TakeTheFilesAsync(Run run)
    {
        string sheet = string.Concat(Pdf.Pages(await DownloadAsync("sheet", "msn-77.pdf")));
        Pdf.RequireText(sheet, ["PASS", "Aircraft MSN 77", run.Assessment.MarginText, run.HeadHash, .. run.Layout]);
        await UnfoldAsync("Other files");
        string instruction = File.ReadAllText(await DownloadAsync("work instruction", "msn-77.csv"));
        Assert.Contains($",PASS,{run.HeadHash},", instruction);
        Assert.Contains("H011", File.ReadAllText(await DownloadAsync("history", "msn-77-history.csv")));
        await RequireAccessibleAsync();
        await VisitAsync("file://" + await DownloadAsync("report", "msn-77.html"));
        await Expect(Verdict).ToContainTextAsync("PASS");
    }
}
