using FixtureMesh.Search.Engine;
using FixtureMesh.V1;
using Criterion = FixtureMesh.Domain.Criterion;
using Objective = FixtureMesh.Domain.Objective;

namespace FixtureMesh.Tests.InProcess.Line;

/// <summary>The default search for the fewest, on a joint too large for it to run a whole method unasked.</summary>
public class FewestEffortTests
{
    private const double Tolerance = 0.45;

    private static readonly TestJoint Joint = TestJoint.Random(5, nodes: 1100, holes: 550);

    private static Task<SearchResult> FewestAsync(LocalSearch search, string method = "auto") => search.RunAsync(
        method,
        search.Request(0) with { SeeksFewest = true, AskedCriterion = new Criterion(Objective.MaxGap, Tolerance) });

    [Fact]
    public async Task Auto_WithNoBudget_MeetsTheTargetPastALongPlateauInFewSolvesAndResumesExactly()
    {
        var whole = new LocalSearch(Joint);
        SearchResult result = await FewestAsync(whole);
        int trimAt = whole.Iterations.FindIndex(iteration => iteration.Proposal.Phase == "trim");
        var resumed = new LocalSearch(Joint, threads: 2, whole.Iterations.Take((trimAt + whole.Iterations.Count) / 2));
        await FewestAsync(resumed);

        var best = result.Progress.Best!;
        Assert.InRange(best.Layout.Count, 41, whole.Iterations[trimAt].Proposal.Base.Count);
        Assert.InRange(best.Merit, 0, Tolerance);
        Assert.InRange(result.Progress.Solves, 1, 300 * best.Layout.Count);
        Assert.False(result.Conclusion.IsProven);
        Assert.Equal(whole.Decisions, resumed.Decisions);
    }

    [Fact]
    public async Task Auto_WithATargetOutOfReach_GivesUpAfterFewStepsInVain()
    {
        var search = new LocalSearch(Joint with
        {
            Shape = Joint.Shape with { HoleForces = [.. new double[550]], Samples = 2 },
            Gaps = [Joint.Gaps[0], [.. Joint.Gaps[0].Reverse()]],
        });

        SearchResult result = await FewestAsync(search);

        Assert.Equal(FixtureMesh.Search.Engine.Outcome.NotFound, result.Conclusion.Outcome);
        Assert.InRange(search.Iterations.Count(iteration => iteration.Proposal.Phase == "climb"), 1, 12);
    }

    [Fact]
    public async Task Run_AfterOtherAircraft_DecidesAsOnAFreshSolver()
    {
        TestJoint[] aircraft =
            [.. Enumerable.Range(1, 3).Select(seed => TestJoint.Random(seed, nodes: 200, holes: 50))];
        async Task<List<IterationDecided>> LastDecisionsAsync(TestJoint[] line)
        {
            await using TestMesh mesh = await TestMesh.StartAsync();
            var spec = new RunSpec { ModelId = await mesh.StoreAsync(aircraft[0]), MinFasteners = true };
            (spec.MaxSolves, spec.Criterion) = (1500, new V1.Criterion { Tolerance = Tolerance });
            spec.Required.AddRange(Enumerable.Range(0, 10).Select(hole => TestJoint.HoleId(5 * hole)));
            Run run = new();
            foreach (TestJoint next in line)
                run = await mesh.Client.OptimizeAircraftAsync(spec, new() { Name = "a", Gaps = { next.Gaps[0] } });
            return await mesh.Client.DecisionsAsync(run.RunId);
        }

        List<IterationDecided> alone = await LastDecisionsAsync([aircraft[2]]);

        Assert.True(alone.Count > 10);
        Assert.Equal(alone, await LastDecisionsAsync(aircraft));
    }
}
