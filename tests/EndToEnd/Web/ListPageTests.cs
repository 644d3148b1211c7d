using System.Text.RegularExpressions;
using FixtureMesh.V1;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace FixtureMesh.Tests.EndToEnd.Web;

public sealed class ListPageTests(Browser browser) : ServedPage(browser)
{
    private string _model = "";

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        _model = (await Client.UploadAsync(TestJoint.Random(1).ToUpload())).ModelId;
    }

    [Theory]
    [InlineData(Screen.Desk)]
    [InlineData(Screen.Tablet)]
    public async Task Auditor_FindsARunByEachFilter_VerifiesItsSignature_AndTakesItsArchive(Screen screen)
    {
        DateTime day = (await RunAsync("failing", 1e-6, serial: "1042")).StartTime.ToDateTime();
        Run passing = await RunAsync("passing", 9, serial: "104");
        Screen = screen;

        await OpenAsync("?labels=serial=104");

        await ListsAsync("passing");
        await PressAsync(Link("passing"));
        await VerifyAsync(Key.Public, "Signed by the given key");
        await Field("Public key").SetInputFilesAsync(Key.Private);
        await Expect(Page.GetByText("will not be sent")).ToBeVisibleAsync();
        await UnfoldAsync("Other files");
        using var tool = new Tool();
        string archive = await DownloadAsync("archive", "passing.archive");
        Assert.True((await tool.JsonAsync("verify", archive, "--head", passing.HeadHash)).Flag("valid"));
        await VerifyAsync((await KeyPair.MakeAsync(Cluster.Files, "other")).Public, "NOT VALID");
        await Page.GoBackAsync();
        await Expect(Field("Labels")).ToHaveValueAsync("serial=104");
        await Field("Labels").FillAsync("serial");
        await Expect(Page.Locator(".runs")).ToContainTextAsync(new Regex("^Labels: .*KEY=VALUE"));
        await Field("Labels").FillAsync("");
        await Field("Verdict").SelectOptionAsync("RUN_VERDICT_FAIL");
        await Field("Until, in UTC").FillAsync($"{day.AddDays(-1):yyyy-MM-dd}");
        await Expect(Page.Locator(".runs")).ToHaveTextAsync("No run matches.");
        await Field("Until, in UTC").FillAsync($"{day:yyyy-MM-dd}");
        await Field("Since, in UTC").FillAsync($"{day:yyyy-MM-dd}");
        await Field("Model id").FillAsync(_model);
        await Field("Search").FillAsync("serial=1042 s1");
        await Expect(Page).ToHaveURLAsync(new Regex($@"/\?verdict=RUN_VERDICT_FAIL&.*&modelId={_model}&query="));
        await Page.ReloadAsync();
        await ListsAsync("failing");
        await Expect(Field("Until, in UTC")).ToHaveValueAsync($"{day:yyyy-MM-dd}");
        await RequireAccessibleAsync();
    }

    [Fact]
    public async Task List_KeepsItsPage_ShowsANewRunByItself_AndComparesOnlyTicksThatShow()
    {
        await Task.WhenAll(Enumerable.Range(0, 20).Select(index => RunAsync($"filler-{index}", 5)));
        await RunAsync("gap", 5);
        Screen = Screen.Phone;
        await OpenAsync("");
        await ButtonAsync("Older");
        await Page.ReloadAsync();
        await Expect(Page.Locator("tbody tr")).ToHaveCountAsync(1);
        await ButtonAsync("Newer");
        await Field("Compare gap").CheckAsync();

        var defects = new Criterion { Tolerance = 0.3, Objective = Objective.DefectProbability };
        await Client.RunAsync(new RunSpec { ModelId = _model, Fasteners = 2, Criterion = defects }, "defects");

        await Expect(Page.Locator("tbody tr").First).ToHaveTextAsync(new Regex("^FAILdefects"));
        await Expect(Field("Compare gap")).ToBeFocusedAsync();
        await Field("Compare defects").CheckAsync();
        await RequireAccessibleAsync();
        await Field("Search").FillAsync("defects");
        await ListsAsync("defects");
        await Expect(Button("Compare two ticked runs")).ToBeDisabledAsync();
        await Field("Search").FillAsync("");
        await ButtonAsync("Compare two ticked runs");
        await Expect(Page.Locator(".legend")).ToContainTextAsync(["tolerance 5 mm", "tolerance 0.3 mm"]);
        await Expect(Page.GetByRole(AriaRole.Img).Last).ToHaveAccessibleNameAsync(new Regex("^Defect probability"));
        await Expect(Page.Locator(".chart canvas")).ToHaveCountAsync(2);
        await RequireAccessibleAsync();
    }

    private Task<Run> RunAsync(string runId, double tolerance, string serial = "1")
    {
        var spec = new RunSpec { ModelId = _model, Fasteners = 1, Method = "greedy", Labels = { ["serial"] = serial } };
        return Client.RunAsync(new(spec) { Criterion = new() { Tolerance = tolerance } }, runId);
    }

    private Task ListsAsync(params string[] runs) =>
        Expect(Page.Locator(".runs tbody a")).ToHaveTextAsync(runs.Select(run => new Regex($"^{run}$")));

    private async Task VerifyAsync(string key, string expected)
    {
        await Field("Public key").SetInputFilesAsync(key);
        await Expect(Page.GetByText($"Chosen: {Path.GetFileName(key)}")).ToBeVisibleAsync();
        await ButtonAsync("Verify");
        await Expect(Page.Locator("#record")).ToContainTextAsync(expected);
    }
}
