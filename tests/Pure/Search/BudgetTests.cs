using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods;

namespace FixtureMesh.Tests.Pure.Search;

public class BudgetTests
{
    public static TheoryData<string> Methods => [.. SearchMethods.ByName.Keys];

    [Fact]
    public async Task Exact_WithJustTheSolvesThatItNeeds_ProvesAndWithOneFewerDoesNot()
    {
        var joint = TestJoint.Random(3, nodes: 48, holes: 16, samples: 12);
        LocalSearch free = new(joint), enough = new(joint, threads: 3), scant = new(joint);
        long needed = (await free.RunAsync("exact", free.Request(4))).Progress.Solves;

        SearchResult proved = await enough.RunAsync("exact", free.Request(4) with { MaxSolves = needed });
        SearchResult cut = await scant.RunAsync("exact", free.Request(4) with { MaxSolves = needed - 1 });

        Assert.Equal(free.Decisions, enough.Decisions);
        Assert.Equal((StopReason.Completed, true), (proved.StopReason, proved.Conclusion.IsProven));
        Assert.Equal(
            (StopReason.SolveBudget, false, needed - 1),
            (cut.StopReason, cut.Conclusion.IsProven, cut.Progress.Solves));
    }

    [Fact]
    public async Task Scan_WhoseLayoutsAreMostlyExcludedByCuts_DoesNotCountThoseAsSolves()
    {
        var range = new LayoutRange([.. Enumerable.Range(0, 20)], 3, 0, 1140);
        var scan = new RangeScan(Layout.Empty, range, new Criterion(Objective.MaxGap, 0.2), [0], Cutoff: 0.05);

        RangeResult result = await TestJoint.Random(3, nodes: 80, holes: 20).ToScorer().ScanAsync(scan, default);

        Assert.Null(result.Best);
        Assert.InRange(result.Solves, 1, range.Count / 2);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public async Task Fewest_WithABudgetOfOneSolvePerHole_HasALayoutThatMeetsTheTarget(string method)
    {
        var search = new LocalSearch(TestJoint.Random(3, nodes: 160, holes: 80));

        SearchResult result =
            await search.RunAsync(method, search.Request(0) with { SeeksFewest = true, MaxSolves = 81 });

        Assert.Equal(new Conclusion(Outcome.Met, IsProven: false), result.Conclusion);
        Assert.True(new Oracle(search.Joint).Measure(result.Progress.Best!.Layout).MaxGap <= 0.2);
    }

    [Fact]
    public async Task Fewest_OnAJointThatNeedsHundreds_ClimbsInLongerSteps()
    {
        var joint = TestJoint.Random(3, nodes: 300, holes: 300);
        var weak =
            new LocalSearch(joint with { Shape = joint.Shape with { HoleForces = [.. Enumerable.Repeat(1.0, 300)] } });

        SearchResult result = await weak.RunAsync("auto", weak.Request(0) with { SeeksFewest = true, MaxSolves = 200 });

        Assert.Equal((Outcome.NotFound, 300), (result.Conclusion.Outcome, result.Progress.Curve[^1].Fasteners));
    }
}
