using System.Text.RegularExpressions;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace FixtureMesh.Tests.Web;

public sealed class PageTests(Browser browser) : IClassFixture<Browser>, IAsyncLifetime
{
    private const string Markup = "</script><img src=x onerror=alert(1)>";

    private static readonly TestJoint Joint = TestJoint.Random(1, parts: 3, samples: 2);

    private readonly Cluster _cluster = new();
    private readonly string _grpc = Cluster.NewAddress(), _web = Cluster.NewAddress();
    private readonly List<string> _complaints = [];
    private FixtureMeshClient _client = null!;
    private Run _run = null!;
    private IPage _page = null!;

    private ILocator After => _page.Locator("figcaption").Last;

    public async ValueTask InitializeAsync()
    {
        await _cluster.StartAsync([Child.ToolPath, "serve", "--listen", _grpc, "--http-listen", _web, "--data", _cluster.Files["data"], "--threads", 1], [new("FIXTUREMESH_AUTH_KEY", Cluster.AuthKey)]);
        _client = _cluster.Client(_grpc);
        JointUpload upload = Joint.ToUpload(Markup);
        upload.Joint.Samples[1] = upload.Joint.Holes[9].Id = Markup;
        _run = await _client.RunAsync(new RunSpec { ModelId = (await _client.UploadAsync(upload)).ModelId, Fasteners = 3, Method = "local-variations", Start = { "H1", "H2", "H3" } }, "a");
    }

    public async ValueTask DisposeAsync()
    {
        await _page.CloseAsync();
        _cluster.Dispose();
        Assert.Empty(_complaints);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Run_OnThePageOrInAReport_ReplaysAndShowsNamesAsText(bool isReport)
    {
        await (isReport ? OpenReportAsync() : OpenAsync("#/runs/a"));
        await Expect(_page.Locator("h1")).ToContainTextAsync(Markup);
        await Expect(After).ToContainTextAsync($"Result3 fasteners, up to {Math.Round(_run.Measures.MaxGap, 4)} mm");
        await Expect(_page.Locator("img")).ToHaveCountAsync(0);

        await _page.GetByRole(AriaRole.Slider).FillAsync("1");
        await _page.Keyboard.PressAsync("ArrowRight");
        RunEvent second = (await _client.EventsAsync("a"))[3];
        Move moved = second.Iteration.Candidates[second.Iteration.Chosen].Move;
        await Expect(_page.Locator("#decision"))
            .ToContainTextAsync(new Regex($"Iteration 2: variation.*Taken: H{moved.Remove[0] + 1} → .*lowest of 7 candidates"));
        await Expect(_page).ToHaveURLAsync(new Regex("#/runs/a/2$"));
        await _page.ReloadAsync();
        await Expect(_page.Locator("#position")).ToHaveTextAsync($"2 of {_run.Iterations}");

        // The maps come first, and push the button down.
        await Expect(_page.Locator("#decision")).ToContainTextAsync("Iteration 2");
        await ButtonAsync("Play");
        await Expect(_page.Locator("#position")).ToHaveTextAsync($"{_run.Iterations} of {_run.Iterations}");

        (double[] gaps, double[] forces) = new Oracle(Joint).Solve(new((await _client.EventsAsync("a"))[^1].Progress.Best.Holes), 1);
        await _page.GetByLabel("Sample", new() { Exact = true }).SelectOptionAsync(new SelectOptionValue { Index = 2 });
        await _page.GetByLabel("Interface", new() { Exact = true }).SelectOptionAsync(new SelectOptionValue { Index = 2 });
        await Expect(After).ToContainTextAsync($"up to {Math.Round(gaps[40..].Max(), 4)} mm");
        await PointAtFirstHoleAsync();
        await Expect(_page.Locator(".tip").Last).ToContainTextAsync(new Regex($"^{Math.Round(gaps[40 + Joint.Shape.HoleNodes[0]], 4)} mm.*Hole H1"));
        await _page.Mouse.DownAsync();
        await _page.Mouse.UpAsync();
        await Expect(_page.Locator("#hole")).ToContainTextAsync(new Regex("Hole H1.*1filledfasten H1, H2, H3"));
        await _page.GetByLabel("Show", new() { Exact = true }).SelectOptionAsync("Contact force");
        await Expect(After).ToContainTextAsync($"up to {forces[40..].Max():G4} N");

        await _page.GetByLabel("Receipt").FillAsync(_run.HeadHash);
        await ButtonAsync("Verify");
        await Expect(_page.Locator("#verdict")).ToContainTextAsync(new Regex($"^Valid.*receipt matches.*{_run.HeadHash}"));
    }

    [Fact]
    public async Task Run_ThatWasTamperedWith_IsShownAsNotValidOnThePageAndInAReport()
    {
        List<RunEvent> events = await _client.EventsAsync("a");
        events[4].Progress.Solves = 0;
        Forgery.Store(_cluster.Files["data/history.db"], events);

        await OpenAsync("#/runs/a");
        await ButtonAsync("Verify");
        await Expect(_page.Locator("#verdict")).ToContainTextAsync("Not valid. event 4");
        await OpenReportAsync();
        await Expect(_page.Locator("#verdict")).ToContainTextAsync("Not valid. event 4");
    }

    [Fact]
    public async Task Run_ThatIsGoingOn_UpdatesLiveToItsEnd()
    {
        string modelId = (await _client.UploadAsync(TestJoint.Random(1, nodes: 240, holes: 80).ToUpload())).ModelId;
        await _client.StartAsync(new RunSpec { ModelId = modelId, Fasteners = 12, TimeLimitSeconds = 3000 }, "live");

        await OpenAsync("#/runs/live");
        await Expect(After).ToContainTextAsync("Best so far12 fasteners");
        await Expect(_page.Locator("#position")).Not.ToHaveTextAsync((await _page.Locator("#position").TextContentAsync())!);
        await _client.Runs.CancelRunAsync(new CancelRunRequest { RunId = "live" });

        await Expect(_page.Locator("h1")).ToContainTextAsync("cancelled");
        await Expect(After).ToContainTextAsync($"Result12 fasteners, up to {Math.Round((await _client.GetAsync("live")).Measures.MaxGap, 4)} mm");
    }

    [Fact]
    public async Task List_OfManyRuns_PagesSearchesAndLeadsToAComparisonAndACurve()
    {
        await Task.WhenAll(Enumerable.Range(0, 20).Select(index => _client.RunAsync(new RunSpec { ModelId = _run.Spec.ModelId, Fasteners = 1, Method = "greedy" }, $"filler-{index}")));
        Run fewest = await _client.RunAsync(
            new RunSpec { ModelId = _run.Spec.ModelId, MinFasteners = true, Criterion = new Criterion { Tolerance = 0.6 } }, "fewest");
        _page = await browser.OpenAsync(_web, _complaints);
        await SignInAsync(Cluster.Token("welder"));
        await Expect(_page.Locator("form")).ToContainTextAsync("neither the auditor's role");
        await SignInAsync(Cluster.Token(Access.Auditor));

        await Expect(_page.Locator("tbody tr")).ToHaveCountAsync(20);
        await _page.GetByLabel("Pick fewest").CheckAsync();
        await ButtonAsync("Older");
        await Expect(_page.Locator("tbody tr")).ToHaveCountAsync(2);
        await _page.GetByLabel("Search").FillAsync("variations MES-7");
        await Expect(_page.Locator("tbody tr")).ToHaveTextAsync([new Regex(Regex.Escape(Markup))]);
        await _page.GetByLabel("Pick a", new() { Exact = true }).CheckAsync();
        await ButtonAsync("Compare the two ticked runs");
        await Expect(_page.Locator("figcaption")).ToContainTextAsync([$"fewest{fewest.Layout.Count} fastener", "a3 fasteners"]);
        await _page.GetByRole(AriaRole.Link, new() { Name = "fewest" }).ClickAsync();
        await Expect(_page.Locator(".chart circle")).ToHaveCountAsync(fewest.Curve.Count);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Sequence_OnThePageOrInAReport_PlaysStepByStepAndShowsTheDrillingGaps(bool isReport)
    {
        TestJoint joint = TestJoint.Random(7, nodes: 12, holes: 6).Elastic(force: 60);
        var criterion = new Criterion { Objective = Objective.DrillingGap, DrillThrust = 80, Tolerance = 0.5 };
        var spec = new RunSpec { Fasteners = 3, Steps = 4, Criterion = criterion, MaxSolves = 400 };
        spec.ModelId = (await _client.UploadAsync(joint.ToUpload())).ModelId;
        Run run = await _client.RunAsync(spec, "steps");
        int[] steps = [.. run.Sequence.Select(id => int.Parse(id[1..]) - 1)];
        Installed second = new ShopOracle(joint).Install(steps)[1];

        await (isReport ? OpenReportAsync("steps") : OpenAsync("#/runs/steps"));

        ILocator installation = _page.Locator("#installation"), caption = installation.Locator("figcaption");
        await Expect(_page.Locator(".facts")).ToContainTextAsync($"4 steps: {string.Join(", ", run.Sequence)}");
        await Expect(_page.Locator("figcaption").Nth(1))
            .ToContainTextAsync($"Result3 fasteners, up to {Math.Round(run.Measures.MaxGap, 4)} mm");
        await ButtonAsync("Go to step 2");
        await Expect(caption).ToHaveTextAsync($"After step 2, {run.Sequence[1]}up to {second.Gaps.Max():F4} mm");
        await Expect(installation).ToContainTextAsync($"{run.Sequence[0]}{second.Pulls[steps[0]]:F1} N");
        await ButtonAsync("Play the steps");
        await Expect(caption).ToContainTextAsync("After step 4");
        await Expect(_page.Locator("#drilling tbody tr")).ToHaveCountAsync(3);
        await Expect(_page.Locator("#drilling tbody tr").First)
            .ToContainTextAsync($"{run.Findings.WorstHole}80 N{new ShopOracle(joint).MaxDrillingGap(steps, 80):F4}");
    }

    private async Task OpenAsync(string route)
    {
        _page = await browser.OpenAsync($"{_web}/{route}", _complaints);
        await SignInAsync(Cluster.Token(Access.Auditor));
    }

    private async Task OpenReportAsync(string runId = "a")
    {
        (await Child.RunAsync(
            Child.ToolPath,
            ["report", runId, "--out", _cluster.Files["a.html"], "--server", _grpc],
            [new("FIXTUREMESH_TOKEN", Cluster.Token(Access.Auditor))])).Succeeded();
        _page = await browser.OpenAsync("file://" + _cluster.Files["a.html"], _complaints);
    }

    private async Task SignInAsync(string token)
    {
        await _page.GetByLabel("Bearer token").FillAsync(token);
        await ButtonAsync("Sign in");
    }

    private Task ButtonAsync(string name) => _page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true }).ClickAsync();

    /// <summary>The joint is one row of 40 nodes across the map, and its first hole is at the third.</summary>
    private async Task PointAtFirstHoleAsync()
    {
        var box = (await _page.Locator("canvas").Last.BoundingBoxAsync())!;
        await _page.Mouse.MoveAsync(box.X + 4 + (box.Width - 8) * 2.5f / 40, box.Y + (box.Height - 22) / 2);
    }
}
