using System.Text.RegularExpressions;
using FixtureMesh.V1;
using static Microsoft.Playwright.Assertions;

namespace FixtureMesh.Tests.EndToEnd.Web;

/// <summary>Once the page knows that a record was changed, nothing on it says PASS.</summary>
public sealed class DamagePageTests(Browser browser) : ServedPage(browser)
{
    private List<RunEvent> _events = null!;

    private string History => Cluster.Files["data/history.db"];

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        var spec = new RunSpec { Fasteners = 3, Method = "local-variations", Criterion = new() { Tolerance = 9 } };
        spec.ModelId = (await Client.UploadAsync(TestJoint.Random(1, samples: 2).ToUpload())).ModelId;
        await Client.RunAsync(spec, "a");
        _events = await Client.EventsAsync("a");
    }

    [Fact]
    public async Task History_ThatAnyPartOfThePageFindsChanged_HasNoVerdictAnywhereUntilItIsRestored()
    {
        RunEvent original = _events[3].Clone();
        _events[3].Progress.Solves = 0;
        Forgery.Put(History, _events[3], Forgery.HashOf(original));
        await OpenAsync("#/runs/a");
        await Expect(Page.Locator("#aircraft")).ToContainTextAsync("PASS");

        await UnfoldAsync("The search, step by step");
        await Field("Iteration").FillAsync("2");

        await RequireNoVerdictAsync();
        await Page.ReloadAsync();
        await RequireNoVerdictAsync();
        await RequireAccessibleAsync();
        await PressAsync(Link("Runs"));
        await Expect(Page.Locator(".runs .badge")).ToHaveTextAsync("NO VERDICT");
        await PressAsync(Link("a"));
        Forgery.Put(History, original, Forgery.HashOf(original));
        await ButtonAsync("Verify");
        await Expect(Verdict).ToContainTextAsync("PASS");
    }

    [Fact]
    public async Task History_ThatWasHashedAgain_GivesNoSheet_AndNoVerdictInItsReport()
    {
        _events[4].Progress.Solves = 0;
        Forgery.Store(History, _events);
        await OpenAsync("#/runs/a");

        await ButtonAsync("Download the sheet");

        await RequireNoVerdictAsync();
        await ButtonAsync("Verify");
        await Expect(Page.Locator("#record")).ToContainTextAsync("NOT VALID. Event 4");
        await OpenRunAsync("a", isReport: true);
        await RequireNoVerdictAsync();
        await Expect(Page.Locator("#record")).ToContainTextAsync("NOT VALID. Event 4");
    }

    [Theory]
    [InlineData("archive")]
    [InlineData("report")]
    public async Task History_ThatWasHashedAgain_HasNoVerdictOnceAnAuditorsFileIsAskedFor(string file)
    {
        _events[4].Progress.Solves = 0;
        Forgery.Store(History, _events);
        await OpenAsync("#/runs/a");
        await UnfoldAsync("Other files, paper and comparison");

        await ButtonAsync($"Download the {file}");

        await RequireNoVerdictAsync();
    }

    private async Task RequireNoVerdictAsync()
    {
        await Expect(Verdict).ToContainTextAsync("NO VERDICT");
        await Expect(Caption).ToContainTextAsync("up to");
        await Expect(Page.Locator("main")).Not.ToContainTextAsync(new Regex("PASS|Download the (sheet|work)"));
        await Expect(Page).ToHaveTitleAsync(new Regex("^NO VERDICT"));
    }
}
