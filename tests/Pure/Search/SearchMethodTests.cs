using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods;

namespace FixtureMesh.Tests.Pure.Search;

/// <summary>What every method promises.</summary>
public class SearchMethodTests
{
    private static readonly TestJoint Stack = TestJoint.Random(11, nodes: 48, holes: 16, parts: 3, samples: 3);

    public static TheoryData<string> Methods => [.. SearchMethods.ByName.Keys];

    [Theory]
    [MemberData(nameof(Methods))]
    public async Task Run_OnAStackWithSamples_ReportsTheTruthAndImprovesAPoorStart(string method)
    {
        var search = new LocalSearch(Stack);

        Progress progress =
            (await search.RunAsync(method, search.Request(4) with { Start = new HoleSet([0, 1, 2, 3]) })).Progress;

        Assert.Equal(4, progress.Best!.Layout.Count);
        Assert.Equal(new Oracle(Stack).Measure(progress.Best.Layout).MaxGap, progress.Best.Measures.MaxGap, 1e-8);
        Assert.True(method == "greedy" || progress.Best.Merit < progress.StartMaxGap - 0.05,
            $"{progress.StartMaxGap} became {progress.Best.Merit}");
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public async Task Run_OnMoreThreadsOrResumedHalfway_MakesTheSameDecisions(string method)
    {
        LocalSearch first = new(Stack), threaded = new(Stack, threads: 3);
        await first.RunAsync(method, first.Request(4));
        await threaded.RunAsync(method, first.Request(4));
        var resumed = new LocalSearch(Stack, recorded: first.Iterations[..(first.Iterations.Count / 2)]);
        await resumed.RunAsync(method, first.Request(4));

        Assert.Equal(first.Decisions, threaded.Decisions);
        Assert.Equal(first.Decisions, resumed.Decisions);
        Assert.True(resumed.Batches < first.Batches);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public async Task Run_WithASolveBudget_StaysWithinItAndHasAResult(string method)
    {
        foreach (int budget in new[] { 3, 7, 11 })
        {
            var search = new LocalSearch(Stack);

            SearchResult result = await search.RunAsync(method, search.Request(4) with { MaxSolves = budget });

            Assert.Equal(
                (StopReason.SolveBudget, 4, false),
                (result.StopReason, result.Progress.Best!.Layout.Count, result.Conclusion.IsProven));
            Assert.InRange(result.Progress.Solves, 3, budget);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public async Task Run_WithEveryHoleFastened_EndsWithThatLayout(string method)
    {
        var search = new LocalSearch(TestJoint.Random(1, holes: 3));

        Assert.Equal([0, 1, 2], (await search.RunAsync(method, search.Request(3))).Progress.Best!.Layout.Holes);
    }

    [Fact]
    public async Task Run_WithATimeLimit_CutsTheSameSequenceShort()
    {
        LocalSearch whole = new(Stack), cut = new(Stack);
        await whole.RunAsync("local-variations", whole.Request(4));

        SearchResult result = await cut.RunAsync("local-variations", cut.Request(4) with { TimeLimit = TimeSpan.FromHours(2.5) }, new HourPerIteration(cut));

        Assert.Equal(StopReason.TimeLimit, result.StopReason);
        Assert.Equal(whole.Decisions.Take(3), cut.Decisions);
    }

    [Fact]
    public async Task LocalVariations_WithinARange_EndsWhereNoSuchMoveHelps()
    {
        var search = new LocalSearch(Stack);
        double Distance(int from, int to) => Stack.Shape.HoleDistance(from, to);

        BestLayout best =
            (await search.RunAsync("local-variations", search.Request(3) with { Reach = 160 })).Progress.Best!;

        var oracle = new Oracle(Stack);
        Assert.All(
            search.Iterations.Skip(1).SelectMany(iteration => iteration.Trials.Select(trial => trial.Move)),
            move => Assert.InRange(Distance(move.Remove[0], move.Add[0]), 1, 160));
        Assert.All(
            best.Layout.Holes.SelectMany(from => Enumerable.Range(0, 16).Where(to => !best.Layout.Contains(to) && Distance(from, to) <= 160).Select(to => Move.Shift(from, to))),
            move => Assert.True(oracle.Measure(best.Layout.After(move)).MaxGap > best.Merit - 1e-8));
    }

    [Fact]
    public async Task Greedy_AtEachStep_FastensTheHoleWithTheLargestGap()
    {
        var joint = TestJoint.Random(12);
        var search = new LocalSearch(joint);

        await search.RunAsync("greedy", search.Request(4));

        Assert.Equal(5, search.Iterations.Count);
        Assert.All(search.Iterations.Skip(1), iteration =>
        {
            double[] gaps = new Oracle(joint).Solve(iteration.Proposal.Base).Gaps;
            Assert.Equal(
                joint.Shape.HoleNodes.Max(node => gaps[node]),
                gaps[joint.Shape.HoleNodes[iteration.Trials[0].Move.Add[0]]],
                1e-8);
        });
    }

    private sealed class HourPerIteration(LocalSearch search) : TimeProvider
    {
        public override long GetTimestamp() => search.Iterations.Count * 3600 * TimestampFrequency;
    }
}
