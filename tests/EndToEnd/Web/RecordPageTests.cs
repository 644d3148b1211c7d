using System.Text.RegularExpressions;
using FixtureMesh.Hosting.Security;
using FixtureMesh.V1;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace FixtureMesh.Tests.EndToEnd.Web;

public sealed class RecordPageTests(Browser browser) : ServedPage(browser)
{
    [Fact]
    public async Task Run_StartedWithLabels_IsFoundByEachFilterAndVerifiesAgainstAPublicKey()
    {
        string model = (await Client.UploadAsync(TestJoint.Random(1).ToUpload())).ModelId;
        var spec = new RunSpec { ModelId = model, Fasteners = 2, Labels = { ["serial"] = "1042" } };
        spec.Criterion = new Criterion { Tolerance = 1e-6 };
        DateTime day = (await Client.RunAsync(spec, "failing")).StartTime.ToDateTime();
        await OpenAsync("#/new", Access.Submitter);
        await FillAsync("Tolerance, mm", "9");
        await FillAsync("Run id", "passing");
        await FillAsync("Labels", "serial = 104; \"note=<b>a;b\"");
        await ButtonAsync("Start the run");
        await Expect(Page.Locator("#verdict")).ToContainTextAsync("PASS");
        await Expect(Page.GetByText("\"note=<b>a;b\"; serial=104")).ToBeVisibleAsync();

        await VerifyAsync(Key.Public, "Signed by the given key");
        await VerifyAsync(Key.Private, "was not sent");
        await VerifyAsync((await KeyPair.MakeAsync(Cluster.Files, "other")).Public, "NOT VALID");

        await Page.GetByRole(AriaRole.Link, new() { Name = "Runs" }).ClickAsync();
        await FillAsync("Labels", "serial=104");
        await ListsAsync("passing");
        await FillAsync("Labels", "serial");
        await Expect(Page.Locator(".runs")).ToHaveTextAsync("A label is KEY=VALUE, not \"serial\".");
        await FillAsync("Labels", "");
        await Page.GetByLabel("With the verdict").SelectOptionAsync("RUN_VERDICT_FAIL");
        await ListsAsync("failing");
        await FillAsync("Until, in UTC", $"{day.AddDays(-1):yyyy-MM-dd}");
        await ListsAsync();
        await FillAsync("Until, in UTC", $"{day:yyyy-MM-dd}");
        await FillAsync("Since, in UTC", $"{day:yyyy-MM-dd}");
        await FillAsync("Model id", model);
        await ListsAsync("failing");
        await Browser.RequireAccessibleAsync(Page);
        await FillAsync("Model id", new string('0', 64));
        await ListsAsync();
    }

    private Task FillAsync(string label, string text) => Page.GetByLabel(label, new() { Exact = true }).FillAsync(text);

    private Task ListsAsync(params string[] runs) =>
        Expect(Page.Locator(".runs tbody a")).ToHaveTextAsync(runs.Select(run => new Regex($"^{run}$")));

    private async Task VerifyAsync(string key, string expected)
    {
        await Page.GetByLabel("Public key").SetInputFilesAsync(key);
        await ButtonAsync("Verify");
        await Expect(Page.Locator("#record")).ToContainTextAsync(expected);
    }
}
