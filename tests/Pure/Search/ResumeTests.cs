using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods;

namespace FixtureMesh.Tests.Pure.Search;

/// <summary>A resumed search goes on exactly, or begins a new leg.</summary>
public class ResumeTests
{
    private static readonly TestJoint Joint = TestJoint.Random(11, nodes: 48, holes: 16, samples: 2);

    [Theory]
    [InlineData("another version")]
    [InlineData("another order of holes")]
    [InlineData("another threshold")]
    public async Task Exact_ResumedOnRangesOf_ScansThemAllAgainInANewLeg(string difference)
    {
        var first = new LocalSearch(Joint);
        await first.RunAsync("exact", first.Request(4));
        static LayoutRange Reversed(LayoutRange range) => range with { Holes = [.. range.Holes.Reverse()] };
        Iteration Altered(Iteration iteration) => (difference, iteration.Proposal) switch
        {
            ("another version", _) => iteration with { Progress = iteration.Progress with { MethodVersion = 0 } },
            ("another order of holes", RangeProposal scan) =>
                iteration with { Proposal = scan with { Range = Reversed(scan.Range) } },
            (_, RangeProposal scan) => iteration with { Proposal = scan with { Threshold = 0.01 } },
            _ => iteration,
        };
        Iteration[] recorded = [.. first.Iterations.SkipLast(2).Select(Altered)];
        var resumed = new LocalSearch(Joint, recorded: recorded);

        SearchResult result = await resumed.RunAsync("exact", first.Request(4));

        Iteration[] leg = [.. resumed.Iterations.Skip(recorded.Length)];
        Assert.All(leg, next =>
            Assert.Equal((1, SearchMethods.Version), (next.Progress.Leg, next.Progress.MethodVersion)));
        Assert.Equal(recorded[^1].Progress.Best!.Layout, leg[0].Proposal.Base);
        Assert.Equal(1820, leg.Sum(next => (next.Proposal as RangeProposal)?.Range.Count ?? 0));
        Assert.True(result.Conclusion.IsProven);
        Assert.Equal(new Oracle(Joint).LeastMaxGap(4), result.Progress.Best!.Merit, 1e-8);
    }

    [Fact]
    public async Task Run_ResumedWithinItsSecondLeg_GoesOnExactly()
    {
        var other = new LocalSearch(Joint);
        await other.RunAsync("mads", other.Request(4) with { MaxSolves = 20 });
        var whole = new LocalSearch(Joint, recorded: other.Iterations);
        await whole.RunAsync("auto", other.Request(4));

        var resumed = new LocalSearch(Joint, recorded: whole.Iterations[..^3]);
        SearchResult result = await resumed.RunAsync("auto", other.Request(4));

        Assert.Equal(whole.Decisions, resumed.Decisions);
        Assert.Equal((1, 3), (result.Progress.Leg, resumed.Batches));
    }

    [Fact]
    public async Task Run_OnARecordThatGoesOnPastItsEnd_BeginsANewLeg()
    {
        var first = new LocalSearch(Joint);
        Progress end = (await first.RunAsync("greedy", first.Request(4))).Progress;
        Iteration more = first.Iterations[^1] with { Progress = end with { Iterations = end.Iterations + 1 } };

        SearchResult result = await new LocalSearch(Joint, recorded: [.. first.Iterations, more])
            .RunAsync("greedy", first.Request(4));

        Assert.Equal((1, 2 * end.Iterations + 1), (result.Progress.Leg, result.Progress.Iterations));
    }

    [Fact]
    public async Task Fewest_ResumedAtEveryPoint_MakesTheSameDecisionsUnderABudget()
    {
        var first = new LocalSearch(TestJoint.Random(31, nodes: 18, holes: 6, samples: 2));
        SearchRequest request = first.Request(0) with
        {
            SeeksFewest = true,
            AskedCriterion = new Criterion(Objective.MaxGap, 0.2).WithForceLimit(300),
            MaxSolves = 250,
        };
        Conclusion conclusion = (await first.RunAsync("auto", request)).Conclusion;

        foreach (int kept in Enumerable.Range(1, first.Iterations.Count))
        {
            var resumed = new LocalSearch(first.Joint, recorded: first.Iterations[..kept]);
            Assert.Equal(conclusion, (await resumed.RunAsync("auto", request)).Conclusion);
            Assert.Equal(first.Decisions, resumed.Decisions);
        }
    }
}
