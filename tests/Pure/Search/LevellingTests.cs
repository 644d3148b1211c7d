using CsCheck;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Patches;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Tests.Pure.Search;

public class LevellingTests
{
    private static readonly TestJoint Long = TestJoint.Random(6, nodes: 240, holes: 80);

    [Theory]
    [InlineData(-1)]
    [InlineData(0)]
    [InlineData(1)]
    public Task PeakWalk_OnAPatchOfTheWholeJoint_FindsTheOptimumOfItsCount(int change) =>
        Gen.Select(Gen.Int[0, 9999], Gen.Int[1, 4]).ForAllAsync(4, async drawn =>
        {
            var joint = TestJoint.Random(drawn.Item1, nodes: 30, holes: 8, samples: drawn.Item2);
            var start = new HoleSet([0, 1, 2]);

            PatchMove found = (await WalkAsync(joint, start, change, solves: 3000)).Moves.Single();

            (Oracle oracle, Layout reached) = (new(joint), start.After(found.Move));
            Assert.Equal(3 + change, reached.Count);
            Assert.Equal(oracle.Measure(reached).MaxGap, found.Peak, 1e-7);
            Assert.InRange(found.Peak / oracle.LeastMaxGap(reached.Count), 1 - 1e-6, 1.001);
        });

    [Fact]
    public Task PeakWalk_WithAnyBudget_KeepsIt() =>
        Gen.Select(Gen.Int[1, 200], Gen.Int[1, 9]).ForAllAsync(40, async drawn =>
        {
            var joint = TestJoint.Random(drawn.Item1, nodes: 30, holes: 10, samples: drawn.Item2);

            PatchResult found = await WalkAsync(joint, new HoleSet([0, 1, 2, 3]), change: 0, solves: drawn.Item1);

            Assert.InRange(found.Solves, 0, drawn.Item1);
        });

    [Theory]
    [InlineData(-1)]
    [InlineData(0)]
    [InlineData(1)]
    public Task DefectWalk_OnAPatchOfTheWholeJoint_FindsTheFewestOfItsCount_AndSaysWhatThatSaves(int change) =>
        Gen.Select(Gen.Int[0, 9999], Gen.Int[1, 3]).ForAllAsync(3, async drawn =>
        {
            var joint = TestJoint.Random(drawn.Item1, nodes: 30, holes: 8, samples: drawn.Item2);
            (Oracle oracle, HoleSet start) = (new(joint), new([0, 1, 2]));
            double DefectsOf(Layout layout) => oracle.Measure(layout).DefectProbability * 30 * drawn.Item2;

            PatchMove found = (await WalkAsync(joint, start, change, 3000, PatchAim.FewestDefects)).Moves.Single();

            double fewest = Oracle.Combinations(8, 3 + change).Min(holes => DefectsOf(new HoleSet(holes)));
            double expectedChange = fewest - DefectsOf(start);
            Assert.Equal(fewest, DefectsOf(start.After(found.Move)), 1e-9);
            Assert.Equal(expectedChange, found.DefectChange, 0.5 + 0.1 * Math.Abs(expectedChange));
        });

    [Fact]
    public Task DefectWalk_WithAnyBudget_KeepsIt() =>
        Gen.Select(Gen.Int[1, 60], Gen.Int[1, 9], Gen.Int[-1, 1]).ForAllAsync(40, async drawn =>
        {
            var joint = TestJoint.Random(drawn.Item1, nodes: 30, holes: 10, samples: drawn.Item2);

            PatchResult found =
                await WalkAsync(joint, new HoleSet([0, 1, 2, 3]), drawn.Item3, drawn.Item1, PatchAim.FewestDefects);

            Assert.InRange(found.Solves, 0, drawn.Item1);
        });

    [Fact]
    public async Task Auto_ForTheFewestDefects_CarriesFasteners_AndResumesAsBefore()
    {
        var first = new LocalSearch(Long);
        var start = new HoleSet([.. Enumerable.Range(0, 16), 45, 75]);
        SearchRequest request = first.Request(18, Objective.DefectProbability) with { Start = start };

        SearchResult found = await first.RunAsync("auto", request);
        int carried = first.Iterations.FindIndex(step => step.Proposal.Phase == "carry" && HasMoved(step));
        var resumed = new LocalSearch(Long, threads: 2, recorded: first.Iterations[..(carried + 1)]);
        await resumed.RunAsync("auto", request);

        Assert.True(carried >= 0, "No fastener was carried.");
        Assert.Equal(first.Decisions, resumed.Decisions);
        double defects = new Oracle(Long).Measure(found.Progress.Best!.Layout).DefectProbability;
        Assert.Equal(defects, found.Progress.Best.Merit, 0.5 / 240);
    }

    [Fact]
    public async Task Auto_WithElasticFasteners_RelievesTheJointWithinItsSteps()
    {
        var search = new LocalSearch(Long.Elastic(force: 1000));

        await search.RunAsync("auto", search.Request(20) with { MostSteps = 22, MaxSolves = 220_000 });

        Assert.Contains(search.Iterations, step => step.Proposal.Phase == "relieve" && HasMoved(step));
        Assert.All(search.Iterations, step => Assert.InRange(step.Taken?.Steps.Count ?? 20, 20, 22));
        Assert.All(search.Iterations, step => Assert.Equal(20, step.Taken?.Count ?? 20));
    }

    [Fact]
    public async Task Auto_FromACrowdedStart_CarriesFastenersAndEndsWhereOtherStartsDo()
    {
        LocalSearch crowded = new(Long), spread = new(Long);
        SearchRequest request = crowded.Request(20);
        var start = new HoleSet([.. Enumerable.Range(0, 16), 30, 45, 60, 75]);

        SearchResult found = await crowded.RunAsync("auto", request with { Start = start });
        SearchResult other = await spread.RunAsync("auto", request with { Seed = 2 });

        Assert.Contains(crowded.Iterations, iteration => iteration is { Proposal.Phase: "carry", Taken: not null });
        Assert.All(crowded.Iterations, iteration => Assert.Equal(20, iteration.Taken?.Count ?? 20));
        Assert.Equal(new Oracle(Long).Measure(found.Progress.Best!.Layout).MaxGap, found.Progress.Best.Merit, 1e-8);
        Assert.InRange(found.Progress.Best.Merit / other.Progress.Best!.Merit, 0.98, 1.02);
    }

    [Fact]
    public async Task Auto_WhereTheGapCloses_Ends()
    {
        var search = new LocalSearch(TestJoint.Random(6, nodes: 120, holes: 60) with { Gaps = [new double[120]] });

        SearchResult found = await search.RunAsync("auto", search.Request(20));

        Assert.InRange(found.Progress.Best!.Merit, 0, Criterion.GapSlack);
        Assert.DoesNotContain(search.Iterations, iteration => iteration.Proposal.Phase is "anneal" or "splice");
    }

    [Fact]
    public async Task Auto_ResumedAfterEachKindOfStep_DecidesAsBefore()
    {
        var first = new LocalSearch(Long);
        SearchRequest request = first.Request(18);
        await first.RunAsync("auto", request);

        foreach (string step in (string[])["relieve", "carry", "anneal", "splice"])
        {
            int index = first.Iterations.FindIndex(iteration => iteration.Proposal.Phase == step);
            Assert.True(index >= 0, $"The search has no step {step}.");
            var resumed = new LocalSearch(Long, threads: 2, recorded: first.Iterations[..(index + 1)]);
            await resumed.RunAsync("auto", request);
            Assert.Equal(first.Decisions, resumed.Decisions);
        }
    }

    private static bool HasMoved(Iteration step) => step.Taken?.Equals(step.Proposal.Base) == false;

    private static Task<PatchResult> WalkAsync(
        TestJoint joint, Layout start, int change, int solves, PatchAim aim = PatchAim.LowestPeak)
    {
        Objective objective = aim == PatchAim.FewestDefects ? Objective.DefectProbability : Objective.MaxGap;
        var patch = new Patch([.. Enumerable.Range(0, joint.Shape.Holes)], change);
        var plan = new PatchPlan([patch], Margin: 10_000, Heat: 0.3, solves, Seed: 1) { Aim = aim };
        int[] samples = [.. Enumerable.Range(0, joint.Shape.Samples)];
        var search = new PatchSearch(start, plan, new Criterion(objective, 0.2), samples);
        return joint.ToScorer().SearchPatchesAsync(search, default);
    }
}
