using System.Text;
using System.Text.RegularExpressions;
using FixtureMesh.Hosting.Security;
using FixtureMesh.V1;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace FixtureMesh.Tests.EndToEnd.Web;

public sealed class InspectionPageTests(Browser browser) : ServedPage(browser)
{
    [Fact]
    public async Task Fitter_OnATablet_GoesFromTheSheetThroughReadingsToAFollowUp()
    {
        Screen = Screen.Tablet;
        string model = (await Client.UploadAsync(TestJoint.Random(2, nodes: 24, holes: 8).ToUpload())).ModelId;
        double tolerance =
            Math.Round((await Client.RunAsync(new() { ModelId = model, Fasteners = 3 })).Measures.MaxGap + 0.06, 2);
        await OpenAsync(
            $"#/new?modelId={model}&fasteners=3&tolerance={tolerance}&gapUncertainty=0.025&runId=a", Access.Submitter);
        await Field("Inspection points").FillAsync("2");
        await ButtonAsync("Start the run");
        await Expect(Page.Locator("#about")).ToContainTextAsync("finished");
        await Expect(Verdict).ToContainTextAsync("PASS");
        Run planned = await Client.GetAsync("a");
        PointText[] points = [.. planned.Assessment.PointTexts];
        string sheet = string.Concat(Pdf.Pages(await DownloadAsync("sheet", "a.pdf")));
        Pdf.RequireText(sheet, [.. points.Select((point, index) => $"P{index + 1} {point.Place} {point.Predicted}")]);

        await PressAsync(Link("Enter readings"));
        int widest = planned.Findings.Inspection.Points.Index().MaxBy(point => point.Item.Predicted.Mean).Index;
        await Expect(Button("Store and judge")).ToBeDisabledAsync();
        await Field("Gap, mm").Nth(widest).FillAsync($"{tolerance + 0.01:F2}".Replace('.', ','));
        await Field("Kind of reading").Nth(1 - widest).SelectOptionAsync("below");
        await Field("Gap, mm").Nth(1 - widest).FillAsync("2");
        await Field("Read by").FillAsync("<b>Ann</b>");
        await ButtonAsync("Add a reading");
        await Field("Hole").FillAsync("H99");
        await Field("Gap, mm").Nth(2).FillAsync("<0.05");
        await Page.ReloadAsync();
        await ButtonAsync("Store and judge");
        await Expect(Page.Locator("#store")).ToContainTextAsync("Reading 3: The joint has no hole 'H99'");
        await RequireAccessibleAsync();
        await Field("Hole").FillAsync(planned.Layout[0]);
        await ButtonAsync("Store and judge");

        await Expect(Verdict).ToContainTextAsync($"FAIL A reading is over the tolerance: {Mm(tolerance + 0.01)}");
        await Expect(Page.Locator("#readings tbody tr").Nth(2)).ToContainTextAsync("under 0.05 mm");
        await Expect(Page.Locator("#record")).ToContainTextAsync("<b>Ann</b>");
        await RequireAccessibleAsync();
        await ButtonAsync("Find the fasteners to add");

        await Expect(Page.Locator("#about")).ToContainTextAsync("finished");
        await Expect(Verdict).ToContainTextAsync("PASS");
        await Expect(Link("Change this layout")).ToHaveCountAsync(0);
        Run followUp = (await Client.Runs.ListRunsAsync(new())).Runs[0];
        Assert.Equal(("a.i1", true), (followUp.Spec.After, followUp.Added.Count > 0));
        Pdf.RequireText(
            string.Concat(Pdf.Pages(await DownloadAsync("sheet", $"{followUp.RunId}.pdf"))),
            $"Leave these fasteners in place: {string.Join(", ", planned.Layout)}",
            $"{followUp.Added.Count} step");
        await PressAsync(Link("The inspection that this run follows"));
        await PressAsync(Link("The model's record"));
        await Expect(Page.Locator("#model-record")).ToContainTextAsync(new Regex(@"0\.\d+ mm wider than predicted"));
        await RequireAccessibleAsync();
        foreach (bool isReport in new[] { false, true })
        {
            await OpenRunAsync("a", isReport);
            await Expect(Verdict).ToContainTextAsync("FAIL The aircraft failed its inspection");
            await Expect(Page.Locator("#inspection")).ToContainTextAsync(points[0].Place);
        }
    }

    [Fact]
    public async Task Gaps_MeasuredWithFastenersInPlace_KeepThoseInTheLayout()
    {
        TestJoint joint = TestJoint.Random(2, nodes: 24, holes: 8);
        string model = (await Client.UploadAsync(joint.ToUpload())).ModelId;
        double[] measured = new ShopOracle(joint).States([1, 6], 0)[^1].Gaps;
        string table = "node,gap\n" + string.Join('\n', measured.Select((gap, node) => $"{node + 1},{gap:F4}"));
        await OpenAsync($"#/new?modelId={model}&tolerance=2", Access.Submitter);

        var file = new FilePayload { Name = "a.csv", MimeType = "text/csv", Buffer = Encoding.UTF8.GetBytes(table) };
        await Field("Upload a measurement").SetInputFilesAsync(file);
        await Field("Measured with").FillAsync("H2, H7");
        await ButtonAsync("Use these gaps");

        await Expect(Field("Required holes")).ToHaveValueAsync("H2, H7");
        await Expect(Page.Locator("#assessment")).ToContainTextAsync(Mm(measured.Max()));
        await Expect(Page.GetByText("the parts are assumed to touch")).ToBeVisibleAsync();
    }
}
