using System.Text.RegularExpressions;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace FixtureMesh.Tests.EndToEnd.Web;

public sealed class RunPageTests(Browser browser) : ServedPage(browser)
{
    private const string Markup = "</script><img src=x onerror=alert(1)>";

    private static readonly TestJoint Joint = TestJoint.Random(1, parts: 3, samples: 2);

    private ILocator Position => Page.Locator("#search .position");

    [Theory]
    [InlineData(false, Screen.Tablet)]
    [InlineData(false, Screen.Phone)]
    [InlineData(true, Screen.Desk)]
    public async Task Auditor_ReadsReplaysAndVerifiesARun_WhoseNamesStayText(bool isReport, Screen screen)
    {
        JointUpload upload = Joint.ToUpload(Markup);
        upload.Joint.Samples[1] = upload.Joint.Holes[9].Id = Markup;
        var spec = new RunSpec { Fasteners = 3, Method = "local-variations", Start = { "H1", "H2", "H3" } };
        Run run = await Client.RunAsync(new(spec) { ModelId = (await Client.UploadAsync(upload)).ModelId }, "a");
        List<RunEvent> events = await Client.EventsAsync("a");
        Screen = screen;

        await OpenRunAsync("a", isReport);

        await Expect(Page.Locator("h1")).ToContainTextAsync(Markup);
        await Expect(Verdict).ToContainTextAsync($"The predicted gap is {run.Assessment.MarginText}");
        await Expect(Caption).ToContainTextAsync(ResultOf(run));
        await Expect(Page.Locator("img, #search canvas")).ToHaveCountAsync(0);
        await Expect(Page.GetByText(new Regex("New run|Change this layout"))).ToHaveCountAsync(0);
        await ReadTheMapAsync(new Domain.HoleSet(events[^1].Progress.Best.Holes), upload.Joint);
        await ReplayAsync(run, events[3].Iteration);
        await Field("Receipt").FillAsync(run.HeadHash);
        await ButtonAsync("Verify");
        await Expect(Page.Locator("#record")).ToContainTextAsync(new Regex($"^Intact.*matches.*{run.HeadHash}"));
        await RequireAccessibleAsync();
        await Field("Receipt").FillAsync(new string('0', 64));
        await Expect(Page.Locator("#record")).Not.ToContainTextAsync(new Regex("Intact|matches"));
    }

    [Fact]
    public async Task Run_ThatIsGoingOn_IsFollowedThroughARestart_AndOnlyASubmitterIsOfferedToCancelIt()
    {
        string modelId = (await Client.UploadAsync(TestJoint.Random(1, nodes: 240, holes: 80).ToUpload())).ModelId;
        await Client.StartAsync(new RunSpec { ModelId = modelId, Fasteners = 12, TimeLimitSeconds = 3000 }, "live");
        await OpenAsync("#/runs/live");
        await Expect(Caption).ToContainTextAsync("Best so far. 12 fasteners");
        await Expect(Verdict).ToContainTextAsync("PENDING");
        await Expect(Button("Cancel the run")).ToHaveCountAsync(0);
        await ButtonAsync("Sign out");
        await SignInAsync(Cluster.Token(Access.Submitter));
        await Expect(Caption).ToContainTextAsync("Best so far. 12 fasteners");

        await StopServerAsync();
        await Expect(Page.GetByRole(AriaRole.Alert).First).ToContainTextAsync("keeps trying");
        await StartServerAsync();
        await Expect(Page.GetByRole(AriaRole.Alert)).ToHaveCountAsync(0);
        await ButtonAsync("Cancel the run");

        await Expect(Page.Locator("#about")).ToContainTextAsync("cancelled");
        Run run = await Cluster.Client(Grpc).GetAsync("live");
        await Expect(Caption).ToContainTextAsync(ResultOf(run));
        await Expect(Page.Locator("#details")).ToContainTextAsync("Worst placenode ");
        await PressAsync(Link("Change this layout"));
        await Expect(Field("Layout")).ToHaveValueAsync(string.Join(", ", run.Layout));
        await Expect(Page.Locator("#assessment")).ToContainTextAsync($"largest gap {Mm(run.Measures.MaxGap)}");
    }

    [Fact]
    public async Task Playing_WaitsThroughANetworkCut_AndEndsAtTheResultWithNoMove()
    {
        var spec = new RunSpec { Fasteners = 3, Method = "local-variations", Start = { "H1", "H2", "H3" } };
        spec.ModelId = (await Client.UploadAsync(Joint.ToUpload())).ModelId;
        Run run = await Client.RunAsync(spec, "a");
        await OpenAsync("#/runs/a/1");
        ILocator after = Page.Locator("#search figcaption").Last;
        await Expect(after).ToContainTextAsync("After iteration 1. 3 fasteners. Predicted gap");

        await Page.Context.SetOfflineAsync(true);
        await ButtonAsync("Play the iterations");
        await Expect(Page.Locator("#search").GetByRole(AriaRole.Alert)).ToContainTextAsync("keeps trying");
        await Expect(Position).ToHaveTextAsync($"2 of {run.Iterations}");
        await Expect(after).ToContainTextAsync("After iteration 1.");
        await Page.Context.SetOfflineAsync(false);

        await Expect(Position).ToHaveTextAsync("Result");
        await Expect(after).ToContainTextAsync(ResultOf(run));
        await Expect(Page.Locator("#decision")).ToContainTextAsync("found this layout");
        await Expect(Page.Locator("#decision")).Not.ToContainTextAsync("Taken");
        await Expect(Button("Play the iterations")).ToBeVisibleAsync();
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

        await OpenRunAsync("steps", isReport);

        ILocator installation = Page.Locator("#installation"), caption = installation.Locator("figcaption");
        await Expect(Page.Locator("#layout")).ToContainTextAsync($"In this order{string.Join(", ", run.Sequence)}");
        await Expect(Verdict).ToContainTextAsync("The predicted drilling gap is");
        await Expect(Caption).ToContainTextAsync($"up to {Mm(run.Measures.MaxGap)} on s1. This is at rest");
        await ButtonAsync("Go to step 2");
        await Expect(caption).ToContainTextAsync($"After step 2, {run.Sequence[1]}.");
        await Expect(caption).ToContainTextAsync($"up to {Mm(second.Gaps.Max())}");
        await Expect(installation).ToContainTextAsync($"{run.Sequence[0]}{second.Pulls[steps[0]]:F1} N");
        await ButtonAsync("Play the steps");
        await Expect(caption).ToContainTextAsync("After step 4");
        await Expect(Page.Locator("#drilling tbody tr")).ToHaveCountAsync(3);
        await Expect(Page.Locator("#drilling tbody tr").First)
            .ToContainTextAsync($"{run.Findings.WorstHole}80 N{Mm(new ShopOracle(joint).MaxDrillingGap(steps, 80))}");
        await RequireAccessibleAsync();
    }

    private static string ResultOf(Run run) =>
        $"Result. {run.Layout.Count} fasteners. Predicted gap: up to {Mm(run.Measures.MaxGap)}";

    /// <summary>The pointer misses the hole by a few pixels, as a finger does.</summary>
    private async Task ReadTheMapAsync(Domain.HoleSet result, Joint joint)
    {
        (double[] gaps, double[] forces) = new Oracle(Joint).Solve(result, 1);
        Node drilled = joint.Nodes[joint.Holes[0].Node];
        await Field("On aircraft").SelectOptionAsync("1");
        await Field("Between").SelectOptionAsync("1");
        await Expect(Caption).ToContainTextAsync($"up to {Mm(gaps[40..].Max())} on {Markup}");
        await PointAsync(drilled.X, drilled.Y, below: Screen == Screen.Desk ? 5 : 18);
        await Expect(Readout).ToContainTextAsync($"{Mm(gaps[40 + joint.Holes[0].Node])} · hole H1");
        await Expect(Page.Locator("#hole")).ToContainTextAsync(await Client.ReasonAsync("a", "H1"));
        await UnfoldAsync("What the search did with it");
        await Expect(Page.Locator("#hole")).ToContainTextAsync("1filledfasten H1, H2, H3");
        await Field("Show").SelectOptionAsync("Contact force");
        await Expect(Caption).ToContainTextAsync($"up to {forces[40..].Max():F1} N");
    }

    private async Task ReplayAsync(Run run, IterationDecided second)
    {
        await UnfoldAsync("The search, step by step");
        await Field("Iteration").FillAsync("1");
        await Page.Keyboard.PressAsync("ArrowRight");
        int freed = second.Candidates[second.Chosen].Move.Remove[0] + 1;
        var decision = new Regex($"Iteration 2: variation.*Taken: H{freed} → .*lowest of 7 candidates");
        await Expect(Page.Locator("#decision")).ToContainTextAsync(decision);
        await Expect(Page).ToHaveURLAsync(new Regex("#/runs/a/2$"));
        await Page.ReloadAsync();
        await Expect(Position).ToHaveTextAsync($"2 of {run.Iterations}");
        await Expect(Page.Locator("#decision")).ToContainTextAsync(decision);
        await Expect(Caption).ToContainTextAsync(ResultOf(run));
    }
}
