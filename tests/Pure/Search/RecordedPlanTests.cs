using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Tests.Pure.Search;

public class RecordedPlanTests
{
    private static readonly TestJoint Joint = TestJoint.Random(31, nodes: 18, holes: 6, samples: 2);

    [Fact]
    public async Task Fewest_RecordsItsOwnPlanAndThatOfEachSubSearch()
    {
        var search = new LocalSearch(Joint);

        await FewestAsync(search, "greedy");

        PlanSummary PlanOf(Iteration iteration) => search.Iterations[(int)iteration.PlanIteration - 1].NewPlan!;
        ILookup<string, Iteration> byPhase = search.Iterations.ToLookup(iteration => iteration.Proposal.Phase);
        Assert.Equal(["fewest"], byPhase["climb"].Concat(byPhase["trim"]).Select(PlanOf).Distinct().Select(Name));
        Assert.Equal(["fixed"], byPhase["inspect"].Select(PlanOf).Select(Name).Distinct());
        Assert.Contains("scan", byPhase["range"].Select(PlanOf).Select(Name));
        Assert.All(byPhase["range"], scan =>
            Assert.Equal(((RangeProposal)scan.Proposal).Range.Choose, PlanOf(scan).Fasteners));
        Assert.All(byPhase["climb"], climb => Assert.Null(climb.NewPlan));
    }

    [Fact]
    public async Task Run_ResumedAtAnyPoint_RecordsTheSamePlans()
    {
        var first = new LocalSearch(Joint);
        await FewestAsync(first);

        foreach (int kept in Enumerable.Range(1, first.Iterations.Count))
        {
            var resumed = new LocalSearch(Joint, recorded: first.Iterations[..kept]);
            await FewestAsync(resumed);
            Assert.Equal(Plans(first), Plans(resumed));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Run_ResumedOnNoPlanOrAnother_GoesOnInTheSameLegAndRecordsItsOwn(bool hasPlan)
    {
        var first = new LocalSearch(Joint);
        await first.RunAsync("greedy", first.Request(4));
        PlanSummary own = first.Iterations[0].NewPlan!;
        Iteration start = first.Iterations[0] with
        {
            NewPlan = hasPlan ? own with { Strategy = "another" } : null,
            PlanIteration = hasPlan ? 1 : 0,
        };

        var resumed = new LocalSearch(Joint, recorded: [start]);
        await resumed.RunAsync("greedy", first.Request(4));

        Assert.Equal(first.Decisions, resumed.Decisions);
        Assert.Equal([(own, 2), (null, 2), (null, 2), (null, 2)], Plans(resumed).Skip(1));
    }

    private static string Name(PlanSummary plan) => plan.Strategy;

    private static IEnumerable<(PlanSummary?, long)> Plans(LocalSearch search) =>
        search.Iterations.Select(iteration => (iteration.NewPlan, iteration.PlanIteration));

    private static Task<SearchResult> FewestAsync(LocalSearch search, string method = "auto") => search.RunAsync(
        method, search.Request(0) with { SeeksFewest = true, AskedCriterion = new Criterion(Objective.MaxGap, 0.3) });
}
