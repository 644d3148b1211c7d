using CsCheck;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods;

namespace FixtureMesh.Tests.Pure.Search;

public class ExactMethodTests
{
    private static readonly Gen<Objective> AtRest =
        Gen.Int[0, Objective.All.Count - 1].Select(at => Objective.All[at]).Where(each => each.IsJudgedAtRest);

    [Fact]
    public Task Exact_OnRandomSmallJoints_ProvesWhatEnumerationFinds() =>
        Gen.Select(Gen.Int[0, 9999], Gen.Int[1, 4], Gen.Int[2, 3], Gen.Int[1, 3], AtRest).ForAllAsync(30, async drawn =>
        {
            (int seed, int fasteners, int parts, int samples, Objective objective) = drawn;
            var joint = TestJoint.Random(seed, nodes: 27, holes: 9, parts, samples);
            var search = new LocalSearch(joint);

            SearchResult result = await search.RunAsync("exact", search.Request(fasteners, objective));

            var oracle = new Oracle(joint);
            double Of(Measures measures) => objective == Objective.MaxGap ? measures.MaxGap : measures.DefectProbability;
            Assert.True(result.Conclusion.IsProven);
            Assert.Equal(Oracle.Combinations(9, fasteners).Min(holes => Of(oracle.Measure(new HoleSet(holes)))),
                Of(result.Progress.Best!.Measures), 1e-8);
        });

    [Fact]
    public Task Scan_WithACutoffJustAboveALayout_NeverPrunesIt() => Gen.Int[0, 9999].ForAllAsync(5, async seed =>
    {
        BatchScorer scorer = TestJoint.Random(seed, nodes: 60, holes: 14).ToScorer();
        var whole = new RangeScan(Layout.Empty, new LayoutRange([.. Enumerable.Range(0, 14)], 4, 0, 1001), new Criterion(Objective.MaxGap, 0.2), [0], 0);
        var order = new Combinations(4, 1001);
        for (int first = 0; first < 1000; first += 20)
        {
            Move[] moves = [.. Enumerable.Range(first, 20).Select(rank => new Move([], Unranked(order, rank, 4), []))];
            double least = (await scorer.ScoreAsync(new Batch(Layout.Empty, moves, whole.Criterion, [0]), default)).Min(score => score.Value);

            RangeResult found = await scorer.ScanAsync(whole with { Range = whole.Range with { First = first, Count = 20 }, Cutoff = least + 1e-7 }, default);

            Assert.Equal(least, found.Best!.Value.Score.Value, 1e-7);
        }
    });

    [Fact]
    public Task Scan_OfARangeLongEnoughForCuts_FindsWhatScoringEveryLayoutFinds() =>
        Gen.Select(Gen.Int[0, 9999], Gen.Int[2, 3], Gen.Bool).ForAllAsync(12, async drawn =>
    {
        var joint = TestJoint.Random(drawn.Item1, nodes: 64, holes: 16, parts: drawn.Item2, samples: 2);
        BatchScorer scorer = (drawn.Item3 ? joint with { Shape = joint.Shape with { ZoneNodes = [.. Enumerable.Range(0, 50)] } } : joint).ToScorer();
        (Layout required, Criterion criterion) = (new HoleSet([15]), new(Objective.MaxGap, 0.2));
        Move[] moves = [.. Oracle.Combinations(15, 4).Select(holes => new Move([], holes, []))];
        double least = (await scorer.ScoreAsync(new Batch(required, moves, criterion, [0, 1]), default)).Min(score => score.Value);

        RangeResult found = await scorer.ScanAsync(
            new RangeScan(required, new LayoutRange([.. Enumerable.Range(0, 15)], 4, 0, moves.Length), criterion, [0, 1], least + 1e-7), default);

        Assert.Equal(least, found.Best!.Value.Score.Value, 1e-7);
    });

    [Theory]
    [InlineData(1, 1)]
    [InlineData(9, 1)]
    [InlineData(9, 4)]
    [InlineData(9, 9)]
    public void Unrank_OverAllRanks_GivesEachCombinationOnceAndOneSwapApart(int items, int choose)
    {
        int count = (int)Combinations.Count(items, choose);
        int[][] all = [.. Enumerable.Range(0, count).Select(rank => Unranked(new Combinations(choose, rank + 1), rank, choose))];

        Assert.Equal(Oracle.Combinations(items, choose).Select(Key).Order(), all.Select(Key).Order());
        Assert.All(all.Zip(all.Skip(1)), pair => Assert.Single(pair.First.Except(pair.Second)));
    }

    [Fact]
    public async Task Exact_OnAHugeSpace_IsRefusedWithItsSizeUnlessItHasABudget()
    {
        var search = new LocalSearch(TestJoint.Random(1, nodes: 100, holes: 100));

        SearchResult cut = await search.RunAsync("exact", search.Request(40) with { MaxSolves = 30_000 });

        Assert.Contains("1.4e28 layouts", SearchMethods.ByName["exact"].Objection!(search.Request(40)));
        Assert.Equal((StopReason.SolveBudget, false), (cut.StopReason, cut.Conclusion.IsProven));
        Assert.InRange(cut.Progress.Solves, 1, 30_000);
    }

    [Fact]
    public async Task Auto_FromEveryStartOfTwoInSixHoles_EndsOnTheOptimum()
    {
        var joint = TestJoint.Random(5, nodes: 24, holes: 6);
        double optimum = new Oracle(joint).LeastMaxGap(2);
        foreach (int[] start in Oracle.Combinations(6, 2))
        {
            var search = new LocalSearch(joint);
            Assert.Equal(optimum, (await search.RunAsync("auto", search.Request(2) with { Start = new HoleSet(start) }))
                .Progress.Best!.Merit, 1e-8);
        }
    }

    private static string Key(int[] items) => string.Join(",", items);

    private static int[] Unranked(Combinations order, long rank, int choose)
    {
        int[] items = new int[choose];
        order.Unrank(rank, items);
        return items;
    }
}
