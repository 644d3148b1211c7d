using CsCheck;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Patches;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Tests.Pure.Search;

public class AnnealingTests
{
    private static readonly TestJoint Long = TestJoint.Random(6, nodes: 180, holes: 60, samples: 2);

    [Fact]
    public async Task Auto_WithManyFasteners_BeatsLocalVariationsAndRepeatsOnMoreThreadsOrResumed()
    {
        LocalSearch auto = new(Long), threaded = new(Long, threads: 3), local = new(Long);
        SearchRequest request = auto.Request(12) with { MaxSolves = 40_000 };

        SearchResult found = await auto.RunAsync("auto", request);
        await threaded.RunAsync("auto", request);
        var resumed = new LocalSearch(Long, recorded: auto.Iterations[..9]);
        await resumed.RunAsync("auto", request);

        Assert.True(
            found.Progress.Best!.Merit < (await local.RunAsync("local-variations", request)).Progress.Best!.Merit);
        Assert.Equal(new Oracle(Long).Measure(found.Progress.Best.Layout).MaxGap, found.Progress.Best.Merit, 1e-8);
        Assert.InRange(found.Progress.Solves, 35_000, 40_000);
        Assert.Equal(auto.Decisions, threaded.Decisions);
        Assert.Equal(auto.Decisions, resumed.Decisions);
    }

    [Fact]
    public Task Cut_UnderTheLayoutItWasCutFrom_HasTheWholeJointsGaps() => Gen.Select(Gen.Int[0, 9999], Gen.Int[2, 3]).ForAllAsync(8, async drawn =>
    {
        var joint = TestJoint.Random(drawn.Item1, nodes: 90, holes: 30, parts: drawn.Item2);
        (BatchScorer whole, Layout layout) = (joint.ToScorer(), new HoleSet([2, 8, 13, 16, 22, 27]));
        ContactField[] fields = await whole.SolveAsync(layout, [0], default);
        ContactCondition patch =
            PatchModel.Cut(whole.Condition, layout, fields, [11, 12, 13, 14, 15, 16, 17], margin: 200);

        double[] gaps = (await patch.ToScorer().SolveAsync(new HoleSet([2, 5]), [0], default))[0].Gaps;

        double[] expected = new Oracle(joint).Solve(layout, 0).Gaps;
        Assert.InRange(patch.Shape.Nodes.Length, 20, 50);
        foreach ((var point, double gap) in patch.Shape.Points.Zip(gaps))
            Assert.Equal(expected[point.Upper * 90 + Array.IndexOf(joint.Shape.X, point.Place.X)], gap, 1e-7);
    });
}
