using System.Text.RegularExpressions;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace FixtureMesh.Tests.EndToEnd.Web;

public sealed class PageTests(Browser browser) : ServedPage(browser)
{
    private const string Markup = "</script><img src=x onerror=alert(1)>";

    private static readonly TestJoint Joint = TestJoint.Random(1, parts: 3, samples: 2);

    private Run _run = null!;

    private ILocator After => Page.Locator("figcaption").Last;

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        JointUpload upload = Joint.ToUpload(Markup);
        upload.Joint.Samples[1] = upload.Joint.Holes[9].Id = Markup;
        var spec = new RunSpec { Fasteners = 3, Method = "local-variations", Start = { "H1", "H2", "H3" } };
        _run = await Client.RunAsync(new(spec) { ModelId = (await Client.UploadAsync(upload)).ModelId }, "a");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Run_OnThePageOrInAReport_ReplaysAndShowsNamesAsText(bool isReport)
    {
        await (isReport ? OpenReportAsync("a") : OpenAsync("#/runs/a"));
        await Expect(Page.Locator("h1")).ToContainTextAsync(Markup);
        await Expect(After).ToContainTextAsync($"Result3 fasteners, up to {Math.Round(_run.Measures.MaxGap, 4)} mm");
        await Expect(Page.Locator("img")).ToHaveCountAsync(0);

        await Page.GetByRole(AriaRole.Slider).FillAsync("1");
        await Page.Keyboard.PressAsync("ArrowRight");
        RunEvent second = (await Client.EventsAsync("a"))[3];
        Move moved = second.Iteration.Candidates[second.Iteration.Chosen].Move;
        await Expect(Page.Locator("#decision"))
            .ToContainTextAsync(new Regex($"Iteration 2: variation.*Taken: H{moved.Remove[0] + 1} → .*lowest of 7 candidates"));
        await Expect(Page).ToHaveURLAsync(new Regex("#/runs/a/2$"));
        await Page.ReloadAsync();
        await Expect(Page.Locator("#position")).ToHaveTextAsync($"2 of {_run.Iterations}");

        // The maps come first, and push the button down.
        await Expect(Page.Locator("#decision")).ToContainTextAsync("Iteration 2");
        await ButtonAsync("Play");
        await Expect(Page.Locator("#position")).ToHaveTextAsync($"{_run.Iterations} of {_run.Iterations}");

        (double[] gaps, double[] forces) =
            new Oracle(Joint).Solve(new Domain.HoleSet((await Client.EventsAsync("a"))[^1].Progress.Best.Holes), 1);
        await Page.GetByLabel("Sample", new() { Exact = true }).SelectOptionAsync(new SelectOptionValue { Index = 2 });
        await Page.GetByLabel("Interface", new() { Exact = true })
            .SelectOptionAsync(new SelectOptionValue { Index = 2 });
        await Expect(After).ToContainTextAsync($"up to {Math.Round(gaps[40..].Max(), 4)} mm");
        await PointAtFirstHoleAsync();
        await Expect(Page.Locator(".tip").Last)
            .ToContainTextAsync(new Regex($"^{Math.Round(gaps[40 + Joint.Shape.HoleNodes[0]], 4)} mm.*Hole H1"));
        await Page.Mouse.DownAsync();
        await Page.Mouse.UpAsync();
        string reason = await Client.ReasonAsync("a", "H1");
        await Expect(Page.Locator("#hole")).ToContainTextAsync(reason);
        await Page.GetByText("What the search did with it").ClickAsync();
        await Expect(Page.Locator("#hole")).ToContainTextAsync(new Regex("Hole H1.*1filledfasten H1, H2, H3"));
        await Page.GetByLabel("Show", new() { Exact = true }).SelectOptionAsync("Contact force");
        await Expect(After).ToContainTextAsync($"up to {forces[40..].Max():G4} N");

        await Page.GetByLabel("Receipt").FillAsync(_run.HeadHash);
        await ButtonAsync("Verify");
        await Expect(Page.Locator("#record"))
            .ToContainTextAsync(new Regex($"^Record: intact.*receipt matches.*{_run.HeadHash}"));
        await Browser.RequireAccessibleAsync(Page);
    }

    [Fact]
    public async Task Run_ThatWasTamperedWith_IsShownAsNotValidOnThePageAndInAReport()
    {
        List<RunEvent> events = await Client.EventsAsync("a");
        events[4].Progress.Solves = 0;
        Forgery.Store(Cluster.Files["data/history.db"], events);

        await OpenAsync("#/runs/a");
        await ButtonAsync("Verify");
        await Expect(Page.Locator("#record")).ToContainTextAsync("NOT VALID. event 4");
        await Expect(Page.Locator("#verdict")).ToContainTextAsync("NO VERDICT");
        await OpenReportAsync("a");
        await Expect(Page.Locator("#record")).ToContainTextAsync("NOT VALID. event 4");
        await Expect(Page.Locator("#verdict")).ToContainTextAsync("NO VERDICT");
    }

    [Fact]
    public async Task Run_ThatIsGoingOn_UpdatesLiveToItsEnd()
    {
        string modelId = (await Client.UploadAsync(TestJoint.Random(1, nodes: 240, holes: 80).ToUpload())).ModelId;
        await Client.StartAsync(new RunSpec { ModelId = modelId, Fasteners = 12, TimeLimitSeconds = 3000 }, "live");

        await OpenAsync("#/runs/live");
        await Expect(After).ToContainTextAsync("Best so far12 fasteners");
        await Expect(Page.Locator("#position"))
            .Not.ToHaveTextAsync((await Page.Locator("#position").TextContentAsync())!);
        await Client.Runs.CancelRunAsync(new CancelRunRequest { RunId = "live" });

        await Expect(Page.Locator("h1")).ToContainTextAsync("cancelled");
        await Expect(After).ToContainTextAsync(
            $"Result12 fasteners, up to {Math.Round((await Client.GetAsync("live")).Measures.MaxGap, 4)} mm");
    }

    [Fact]
    public async Task List_OfManyRuns_PagesSearchesAndLeadsToAComparisonAndACurve()
    {
        var filler = new RunSpec { ModelId = _run.Spec.ModelId, Fasteners = 1, Method = "greedy" };
        await Task.WhenAll(Enumerable.Range(0, 20).Select(index => Client.RunAsync(filler, $"filler-{index}")));
        Run fewest = await Client.RunAsync(
            new RunSpec { ModelId = _run.Spec.ModelId, MinFasteners = true, Criterion = new Criterion { Tolerance = 0.6 } }, "fewest");
        await VisitAsync(Web);
        await SignInAsync(Cluster.Token("welder"));
        await Expect(Page.Locator("form")).ToContainTextAsync("neither the auditor's role");
        await Browser.RequireAccessibleAsync(Page);
        await SignInAsync(Cluster.Token(Access.Auditor));

        await Expect(Page.Locator("tbody tr")).ToHaveCountAsync(20);
        await Page.GetByLabel("Pick fewest").CheckAsync();
        await ButtonAsync("Older");
        await Expect(Page.Locator("tbody tr")).ToHaveCountAsync(2);
        await Page.GetByLabel("Search").FillAsync("variations MES-7");
        await Expect(Page.Locator("tbody tr")).ToHaveTextAsync([new Regex(Regex.Escape(Markup))]);
        await Page.GetByLabel("Pick a", new() { Exact = true }).CheckAsync();
        await ButtonAsync("Compare the two ticked runs");
        await Expect(Page.Locator("figcaption"))
            .ToContainTextAsync([$"fewest{fewest.Layout.Count} fastener", "a3 fasteners"]);
        await Page.GetByRole(AriaRole.Link, new() { Name = "fewest" }).ClickAsync();
        await Expect(Page.Locator(".chart circle")).ToHaveCountAsync(fewest.Curve.Count);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Sequence_OnThePageOrInAReport_PlaysStepByStepAndShowsTheDrillingGaps(bool isReport)
    {
        TestJoint joint = TestJoint.Random(7, nodes: 12, holes: 6).Elastic(force: 60);
        var criterion = new Criterion { Objective = Objective.DrillingGap, DrillThrust = 80, Tolerance = 0.5 };
        var spec = new RunSpec { Fasteners = 3, Steps = 4, Criterion = criterion, MaxSolves = 400 };
        spec.ModelId = (await Client.UploadAsync(joint.ToUpload())).ModelId;
        Run run = await Client.RunAsync(spec, "steps");
        int[] steps = [.. run.Sequence.Select(id => int.Parse(id[1..]) - 1)];
        Installed second = new ShopOracle(joint).Install(steps)[1];

        await (isReport ? OpenReportAsync("steps") : OpenAsync("#/runs/steps"));

        ILocator installation = Page.Locator("#installation"), caption = installation.Locator("figcaption");
        await Expect(Page.Locator("#facts")).ToContainTextAsync($"4 steps: {string.Join(", ", run.Sequence)}");
        await Expect(Page.Locator("figcaption").Nth(1))
            .ToContainTextAsync($"Result3 fasteners, up to {Math.Round(run.Measures.MaxGap, 4)} mm");
        await ButtonAsync("Go to step 2");
        await Expect(caption).ToHaveTextAsync($"After step 2, {run.Sequence[1]}up to {second.Gaps.Max():F4} mm");
        await Expect(installation).ToContainTextAsync($"{run.Sequence[0]}{second.Pulls[steps[0]]:F1} N");
        await ButtonAsync("Play the steps");
        await Expect(caption).ToContainTextAsync("After step 4");
        await Expect(Page.Locator("#drilling tbody tr")).ToHaveCountAsync(3);
        await Expect(Page.Locator("#drilling tbody tr").First)
            .ToContainTextAsync($"{run.Findings.WorstHole}80 N{new ShopOracle(joint).MaxDrillingGap(steps, 80):F4}");
        await Browser.RequireAccessibleAsync(Page);
    }

    /// <summary>The joint is one row of 40 nodes across the map, and its first hole is at the third.</summary>
    private async Task PointAtFirstHoleAsync()
    {
        var box = (await Page.Locator("canvas").Last.BoundingBoxAsync())!;
        await Page.Mouse.MoveAsync(box.X + 4 + (box.Width - 8) * 2.5f / 40, box.Y + (box.Height - 22) / 2);
    }
}
