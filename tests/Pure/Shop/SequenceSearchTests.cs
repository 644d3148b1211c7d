using CsCheck;
using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Tests.Pure.Shop;

public class SequenceSearchTests
{
    private static IEnumerable<int[]> Sequences(int[] holes, int steps) => steps == 0
        ? [[]]
        : from start in Sequences(holes, steps - 1) from hole in holes select (int[])[.. start, hole];

    private static void AssertNoIdleStep(TestJoint joint, BestLayout best)
    {
        IReadOnlyList<int> steps = best.Layout.Steps;
        foreach (int step in Enumerable.Range(0, steps.Count).Where(at => steps.Count(hole => hole == steps[at]) > 1))
            Assert.True(new ShopOracle(joint).MaxGap([.. steps.Where((_, at) => at != step)]) > best.Merit + 1e-7);
    }

    [Fact]
    public Task Auto_OnASmallJoint_FindsTheBestHolesAndOrder() => Gen.Int[1, 1000].ForAllAsync(4, async seed =>
    {
        TestJoint joint = TestJoint.Random(seed, nodes: 12, holes: 6).Elastic();
        var search = new LocalSearch(joint);

        SearchResult result = await search.RunAsync("auto", search.Request(3) with { MostSteps = 4 });

        int[] all = [.. Enumerable.Range(0, 6)];
        double least = Sequences(all, 4)
            .Where(steps => steps.Distinct().Count() == 3)
            .Min(new ShopOracle(joint).MaxGap);
        Assert.InRange(result.Progress.Best!.Merit, least - 1e-7, least * 1.0001);
        Assert.False(result.Conclusion.IsProven);
        AssertNoIdleStep(joint, result.Progress.Best);
    });

    [Fact]
    public async Task Auto_WithATemplate_OrdersItAndTightensAgainWhereThatGains()
    {
        TestJoint joint = TestJoint.Random(7, nodes: 12, holes: 6).Elastic(force: 60);
        var search = new LocalSearch(joint);
        int[] template = [0, 2, 3, 5];
        SearchRequest request = search.Request(4);
        request = request with { Rules = Criteria.Rules(request.Joint, new HoleSet(template)) };

        BestLayout once = (await search.RunAsync("auto", request)).Progress.Best!;
        BestLayout again =
            (await new LocalSearch(joint).RunAsync("auto", request with { MostSteps = 6 })).Progress.Best!;

        double least = Sequences(template, 4)
            .Where(steps => steps.Distinct().Count() == 4)
            .Min(new ShopOracle(joint).MaxGap);
        Assert.Equal(least, once.Merit, 1e-7);
        Assert.True(least < new ShopOracle(joint).MaxGap(template) - 1e-4);
        Assert.Equal((0, 2), (once.Layout.Repeats, again.Layout.Repeats));
        Assert.Equal(template, again.Layout.Holes);
        Assert.True(again.Merit < once.Merit);
    }

    [Fact]
    public Task Auto_UnderAnySolveBudget_SpendsNoStepThatGainsNothing() =>
        Gen.Select(Gen.Int[1, 1000], Gen.Int[1, 4000], Gen.Int[3, 10], Gen.Double[100, 900])
            .ForAllAsync(25, async given =>
        {
            (int seed, int budget, int fasteners, double force) = given;
            TestJoint joint = TestJoint.Random(seed, nodes: 40, holes: 20).Elastic(force: force);
            var search = new LocalSearch(joint);

            SearchResult result = await search.RunAsync(
                "auto", search.Request(fasteners) with { MostSteps = 2 * fasteners, MaxSolves = budget });

            Assert.InRange(result.Progress.Solves, Math.Max(1, budget - 200), budget);
            AssertNoIdleStep(joint, result.Progress.Best!);
        });

    [Fact]
    public Task Fewest_UnderAnySolveBudget_SpendsNoStepThatGainsNothing() =>
        Gen.Select(Gen.Int[1, 1000], Gen.Int[200, 2500], Gen.Double[0.1, 0.5]).ForAllAsync(25, async given =>
        {
            TestJoint joint = TestJoint.Random(given.Item1, nodes: 24, holes: 12).Elastic();
            var search = new LocalSearch(joint);
            SearchRequest request = search.Request(0) with { SeeksFewest = true, MostSteps = 14 };

            SearchResult result = await search.RunAsync(
                "auto", request with { MaxSolves = given.Item2, AskedCriterion = new(Objective.MaxGap, given.Item3) });

            AssertNoIdleStep(joint, result.Progress.Best!);
        });

    [Fact]
    public async Task Greedy_AddingToATightenedTemplate_KeepsItsOrder()
    {
        TestJoint joint = TestJoint.Random(7, nodes: 12, holes: 6).Elastic(force: 60);
        var search = new LocalSearch(joint);
        int[] worst = Sequences([0, 2, 3, 5], 4).Where(steps => steps.Distinct().Count() == 4)
            .MaxBy(new ShopOracle(joint).MaxGap)!;
        SearchRequest request = search.Request(0) with { SeeksFewest = true };
        request = request with
        {
            Rules = Criteria.Rules(request.Joint, new Sequence(worst)),
            AskedCriterion = new(Objective.MaxGap, 0.01),
        };

        await search.RunAsync("greedy", request);

        IEnumerable<Layout> tried = search.Iterations
            .Where(iteration => iteration.Proposal.Waived == ShopRule.None)
            .SelectMany(iteration => iteration.Trials, (iteration, trial) => iteration.Proposal.Base.After(trial.Move));
        Assert.All(tried, layout => Assert.Equal(worst, layout.Steps.Take(4)));
    }

    [Fact]
    public async Task Auto_WithFewSequencesToChooseFrom_WritesAShortHistory()
    {
        var search = new LocalSearch(TestJoint.Random(7, nodes: 12, holes: 6).Elastic());
        SearchRequest request = search.Request(3) with { MostSteps = 8 };

        await search.RunAsync("auto", request with { Rules = Criteria.Rules(request.Joint, new HoleSet([0, 5])) });

        Assert.InRange(search.Iterations.Count, 1, 6000);
    }

    [Fact]
    public async Task Fewest_OfElasticFasteners_MeetsTheToleranceWithinTheStepsAndProvesNothing()
    {
        TestJoint joint = TestJoint.Random(7, nodes: 12, holes: 6).Elastic();
        var search = new LocalSearch(joint);
        double Least(int count) => Sequences([0, 1, 2, 3, 4, 5], 3)
            .Where(steps => steps.Distinct().Count() == count)
            .Min(new ShopOracle(joint).MaxGap);
        var criterion = new Criterion(Objective.MaxGap, (Least(1) + Least(2)) / 2);

        SearchResult result = await search.RunAsync(
            "auto", search.Request(0) with { SeeksFewest = true, AskedCriterion = criterion, MostSteps = 3 });

        Assert.Equal(
            (2, new Conclusion(Outcome.Met, IsProven: false)), (result.Progress.Best!.Layout.Count, result.Conclusion));
        Assert.InRange(result.Progress.Best.Layout.Steps.Count, 2, 3);
        AssertNoIdleStep(joint, result.Progress.Best);
    }
}
