using FixtureMesh.Hosting.Security;
using FixtureMesh.Sdk;
using FixtureMesh.Tests.InProcess.Records;
using FixtureMesh.V1;
using static Microsoft.Playwright.Assertions;

namespace FixtureMesh.Tests.EndToEnd.Web;

public sealed class TemplatePageTests(Browser browser) : ServedPage(browser)
{
    [Fact]
    public async Task Template_IsApproved_WorkedFrom_AndWithdrawn()
    {
        string model = (await Client.UploadAsync(TestJoint.Random(1).ToUpload())).ModelId;
        Run design = await Client.RunAsync(
            new() { ModelId = model, Fasteners = 2, Criterion = new() { Tolerance = 4 } }, "design");
        await OpenAsApproverAsync("#/runs/design");
        await UnfoldAsync("Approve as a template");
        await Field("Template name").FillAsync("left");
        await Field("Reason for the approval").FillAsync("<b>trial</b>");
        await ButtonAsync("Approve");
        await Expect(Page.Locator("main")).ToContainTextAsync("by bob (<b>trial</b>)");
        await RequireAccessibleAsync();

        await OpenAsync($"#/new?modelId={model}&runId=a", Access.Submitter);
        await Field("Template").SelectOptionAsync("left");
        await Expect(Field("Tolerance, mm")).ToHaveValueAsync("4");
        await ButtonAsync("Start the run");
        await Expect(Page.Locator("#about")).ToContainTextAsync("finished");
        await Expect(Page.Locator("#assessment")).ToContainTextAsync("left, revision 1");
        Assert.Equal(design.Layout, (await Client.GetAsync("a")).Layout);

        await OpenAsApproverAsync("#/templates");
        await Link("left").ClickAsync();
        await UnfoldAsync("Withdraw");
        await Field("Reason for the withdrawal").FillAsync("cracked");
        await ButtonAsync("Withdraw it");
        await Expect(Page.Locator("h2")).ToHaveTextAsync("Revision 1: WITHDRAWN");
        await Link("Runs of revision 1").ClickAsync();
        await Expect(Page.Locator("tbody tr")).ToContainTextAsync("template left was withdrawn");
    }

    [Fact]
    public async Task Trends_AreChartedAndSaved_AndAnOldAircraftIsFoundAmongMany()
    {
        using var approver = new FixtureMeshClient(
            new Uri(Grpc), new() { Token = _ => new(Cluster.Token(Access.Approver, subject: "bob")) });
        List<Run> runs = await TrendTests.BuildAircraftAsync(Client, approver, 14);
        for (int number = 100; number < 200; number++)
        {
            var sample =
                TestJoint.SampleInMm($"MSN {number}", Enumerable.Repeat(0.1, 40));
            await Client.Models.ReplaceGapsAsync(new() { ModelId = runs[0].Spec.ModelId, Samples = { sample } });
        }

        await OpenAsync("#/joints");
        await Expect(Page.Locator("tbody tr")).ToHaveCountAsync(100);
        await Field("Find an aircraft").FillAsync("msn 007");
        await Expect(Page.Locator("tbody tr")).ToHaveCountAsync(1);
        await Link("Trends of test").ClickAsync();

        await Expect(Page.Locator("#findings")).ToContainTextAsync("Upward drift in the initial gap");
        await Expect(Page.Locator("#findings")).ToContainTextAsync("belongs in template left");
        await Expect(Page.Locator(".chart canvas")).ToHaveCountAsync(3);
        await RequireAccessibleAsync();
        Assert.Equal(15, File.ReadAllLines(await DownloadAsync("table", "trends.csv")).Length);
    }

    private async Task OpenAsApproverAsync(string route)
    {
        await VisitAsync($"{Web}/{route}");
        await SignInAsync(Cluster.Token(Access.Approver, subject: "bob"));
    }
}
