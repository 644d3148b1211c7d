using CsCheck;
using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Tests.Pure.Shop;

public class DrillingSearchTests
{
    private const double Thrust = 300;

    private static SearchRequest RequestOf(LocalSearch search, int fasteners, double tolerance = 0.2) =>
        search.Request(fasteners) with
        {
            AskedCriterion = new(Objective.DrillingGap, tolerance) { LoadCase = new Drill(Thrust) },
        };

    private static double Least(TestJoint joint, int fasteners) => Oracle.Combinations(joint.Shape.Holes, fasteners)
        .Min(holes => new ShopOracle(joint).MaxDrillingGap(holes, Thrust));

    [Fact]
    public Task Exact_OnAnyJoint_ProvesTheOraclesOptimum() =>
        Gen.Select(Gen.Int[1, 1000], Gen.Int[2, 3], Gen.Int[1, 2]).ForAllAsync(6, async given =>
        {
            TestJoint joint = TestJoint.Random(given.Item1, nodes: 16, holes: 8, given.Item2, given.Item3);
            var search = new LocalSearch(joint);

            SearchResult result = await search.RunAsync("exact", RequestOf(search, 3));

            Assert.True(result.Conclusion.IsProven);
            Assert.Equal(Least(joint, 3), result.Progress.Best!.Merit, 1e-7);
        });

    /// <summary>
    /// No hole is drilled near the widest gap at rest, so a bound on that gap would exclude the optimum.
    /// </summary>
    [Fact]
    public async Task Exact_WhereTheGapAtRestIsWiderThanAnyUnderTheDrill_StillFindsTheOptimum()
    {
        TestJoint joint = TestJoint.Random(2, nodes: 28, holes: 14);
        joint = joint with { Shape = joint.Shape with { Thrusts = [.. new double?[9], 0, 0, 0, 0, 0] } };
        var search = new LocalSearch(joint);

        BestLayout best = (await search.RunAsync("exact", RequestOf(search, 3))).Progress.Best!;

        Assert.True(best.Measures.MaxGap > 1.2 * best.Merit);
        Assert.Equal(Least(joint, 3), best.Merit, 1e-7);
    }

    [Fact]
    public async Task Fewest_UnderTheDrill_IsTheOraclesLeastCount()
    {
        TestJoint joint = TestJoint.Random(6, nodes: 24, holes: 8);
        var search = new LocalSearch(joint);
        double tolerance = (Least(joint, 2) + Least(joint, 3)) / 2;

        SearchResult result =
            await search.RunAsync("auto", RequestOf(search, 0, tolerance) with { SeeksFewest = true });

        Assert.Equal(
            (3, new Conclusion(Outcome.Met, IsProven: true)), (result.Progress.Best!.Layout.Count, result.Conclusion));
    }

    [Fact]
    public async Task Auto_ByPatches_BeatsTheBestLayoutAtRestAndResumesExactly()
    {
        TestJoint joint = TestJoint.Random(5, nodes: 120, holes: 40, samples: 2);
        var whole = new LocalSearch(joint);
        SearchRequest request = RequestOf(whole, 12) with { MaxSolves = 15_000 };
        BestLayout best = (await whole.RunAsync("auto", request)).Progress.Best!;
        var resumed = new LocalSearch(joint, threads: 2, whole.Iterations.Take(whole.Iterations.Count / 2));
        await resumed.RunAsync("auto", request);
        SearchResult atRest = await new LocalSearch(joint)
            .RunAsync("auto", whole.Request(12) with { MaxSolves = 15_000 });

        Assert.Contains(whole.Iterations, iteration => iteration.Proposal is PatchProposal);
        Assert.Equal(new ShopOracle(joint).MaxDrillingGap(best.Layout.Holes, Thrust), best.Merit, 1e-7);
        Assert.True(best.Merit < new ShopOracle(joint).MaxDrillingGap(atRest.Progress.Best!.Layout.Holes, Thrust));
        Assert.Equal(whole.Decisions, resumed.Decisions);
    }
}
