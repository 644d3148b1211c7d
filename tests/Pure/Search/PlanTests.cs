using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Tests.Pure.Search;

/// <summary>The plan on each side of its thresholds. It needs a joint's sizes, and no matrix.</summary>
public class PlanTests
{
    private static readonly Criterion Drilling = new(Objective.DrillingGap, 0.2) { LoadCase = new Drill(100) };

    [Theory]
    [InlineData(false, null, false, 1)]
    [InlineData(false, null, true, 61)]
    [InlineData(true, null, false, 5)]
    [InlineData(true, 8, true, 68)]
    public void States_AreTheStepsAndTheDrilledHoles(bool isElastic, int? steps, bool drills, int states)
    {
        SearchRequest request = Request(5, isElastic: isElastic, drills: drills) with { MostSteps = steps };

        Assert.Equal(states, Plan(request).Cost.States);
    }

    [Theory]
    [InlineData(2, 648, 1, Strategy.Proof)]
    [InlineData(2, 649, 1, Strategy.Flooding)]
    [InlineData(2, 458, 4, Strategy.Proof)]
    [InlineData(2, 459, 4, Strategy.Flooding)]
    [InlineData(7, 60, 1, Strategy.Flooding)]
    [InlineData(8, 60, 1, Strategy.Annealing)]
    [InlineData(10, 60, 1, Strategy.Annealing)]
    [InlineData(11, 60, 1, Strategy.Levelling)]
    public void Strategy_FollowsTheLayoutsAndTheFasteners(int fasteners, int holes, int samples, Strategy strategy) =>
        Assert.Equal(strategy, Plan(Request(fasteners, points: 700, holes, samples)).Strategy);

    [Fact]
    public void Strategy_CountsNoRequiredFastener_AndLevelsDefectsToo()
    {
        SearchRequest request = Request(11);
        var fourRequired = Criteria.Rules(request.Joint, required: new HoleSet([0, 1, 2, 3]));
        var defects = new Criterion(Objective.DefectProbability, 0.2);

        Assert.Equal(Strategy.Flooding, Plan(request with { Rules = fourRequired }).Strategy);
        Assert.Equal(Strategy.Levelling, Plan(request with { AskedCriterion = defects }).Strategy);
    }

    [Theory]
    [InlineData(Approach.Fixed, 59, false, Strategy.Fixed)]
    [InlineData(Approach.Fixed, 60, false, Strategy.Proof)]
    [InlineData(Approach.Fixed, 60, true, Strategy.Fixed)]
    [InlineData(Approach.Adaptive, 60, true, Strategy.Sequencing)]
    [InlineData(Approach.Exhaustive, 30, false, Strategy.Proof)]
    public void Strategy_FollowsTheApproach_UnlessOneLayoutIsLeft(
        Approach approach, int fasteners, bool isElastic, Strategy strategy) =>
        Assert.Equal(strategy, Plan(Request(fasteners, isElastic: isElastic), approach).Strategy);

    [Fact]
    public void Proof_IsDueOnceTheRoundsHaveCostAThirdOfIt()
    {
        const long ThirdOfTheLayouts = 5_461_512 / 3;
        RoundsPlan rounds = Plan(Request(5)).Rounds;

        Assert.False(rounds.IsProofDue(ThirdOfTheLayouts - 70_001));
        Assert.True(rounds.IsProofDue(ThirdOfTheLayouts - 70_000));
        Assert.Equal([1, 2, 4, 8, 8], new long[] { 0, 1, 2, 3, 4 }.Select(RoundsPlan.LengthAfter));
    }

    [Theory]
    [InlineData(500, Strategy.Flooding, 20_000, 0)]
    [InlineData(501, Strategy.Annealing, 200, 75)]
    public void Drilling_PastItsWork_SweepsInPlaceOfFloods(int points, Strategy strategy, long warmUp, long swept)
    {
        SearchPlan plan = Plan(Request(5, points, samples: 10, drills: true));

        Assert.Equal((strategy, warmUp, swept), (plan.Strategy, plan.Scan.WarmUpLayouts, plan.Polish.SweepLayouts(1)));
        Assert.Equal(swept == 0, plan.Polish.FloodLayouts(round: 1, length: 1) > 0);
    }

    [Theory]
    [InlineData(false, false, 1.5, true, 0)]
    [InlineData(false, true, 1.1, false, 40)]
    [InlineData(true, false, 1.5, true, 40)]
    public void Flood_OfLayoutsWithManyStates_IsMoreSparing(
        bool isElastic, bool drills, double worsening, bool triesMoves, int charged)
    {
        FloodPlan flood = Plan(Request(5, isElastic: isElastic, drills: drills)).Flood;

        Assert.Equal(
            (worsening, triesMoves, charged),
            (flood.MostWorsening, flood.TriesMovesOfFreshStarts, flood.LeastLayoutsCharged));
    }

    [Theory]
    [InlineData(3000, 2, false, true)]
    [InlineData(2999, 2, false, false)]
    [InlineData(3000, 1, false, false)]
    [InlineData(3000, 2, true, false)]
    public void Levelling_OfALargeCloudAtRest_SparesTheWholeJoint(int points, int samples, bool drills, bool spares)
    {
        LevellingPlan plan = Plan(Request(20, points, samples: samples, drills: drills)).Levelling;

        Assert.Equal((spares, spares), (plan.StartsEven, plan.ScoresOneCandidate));
        Assert.Equal(spares ? (0.75, 0.9) : (0.85, 0.96), (plan.LeastPeakAfter(0), plan.LeastPeakAfter(1)));
    }

    [Theory]
    [InlineData(16, false)]
    [InlineData(17, true)]
    public void Fasteners_PastOneStretch_AreRelievedFirstAndNeverWalked(int fasteners, bool isLong)
    {
        SearchPlan plan = Plan(Request(fasteners));

        Assert.Equal((isLong, isLong), (plan.Levelling.OpensWithRelief, plan.Polish.WalkLayouts(round: 2) == 0));
        Assert.Equal(0, plan.Polish.WalkLayouts(round: 1));
    }

    [Theory]
    [InlineData(5024, 1, false, 204, 1006)]
    [InlineData(5025, 1, false, 205, 1006)]
    [InlineData(410, 16, false, 864, 2096)]
    [InlineData(410, 16, true, 864, 596)]
    public void Patches_GetSolvesByTheCost(int points, int samples, bool drills, int annealed, int relieved)
    {
        SearchPlan plan = Plan(Request(20, points, samples: samples, drills: drills));

        Assert.Equal((annealed, relieved), (plan.Annealing.SolvesPerPatch, plan.Levelling.SolvesPerPatch(4)));
    }

    [Fact]
    public void Annealing_OfAHundredFasteners_HasOneWalk() =>
        Assert.Equal((2, 1), (AnnealingPlan.WalksFor(99), AnnealingPlan.WalksFor(100)));

    [Theory]
    [InlineData(1000, 10, null, true)]
    [InlineData(1001, 10, null, false)]
    [InlineData(1001, 10, 5000L, true)]
    public void Polish_FollowsLevellingOfASmallJoint_OrUnderABudget(int points, int samples, long? solves, bool does)
    {
        SearchRequest request = Request(30, points, samples: samples) with { MaxSolves = solves };

        Assert.Equal(does, Plan(request).Polish.FollowsLevelling);
    }

    [Theory]
    [InlineData(400, 35_000)]
    [InlineData(401, 34_912)]
    [InlineData(10_000, 1400)]
    [InlineData(10_001, 0)]
    public void Polish_FloodsLessOnALargerJoint(int points, long layouts) =>
        Assert.Equal(layouts, Plan(Request(30, points)).Polish.FloodLayouts(round: 1, length: 1));

    [Theory]
    [InlineData(205, false, 2_000_000)]
    [InlineData(410, false, 1_000_000)]
    [InlineData(820, false, 250_000)]
    [InlineData(410, true, 100_000)]
    public void CheapScan_ShrinksWithThePointsAndThenWithTheirSquare(int points, bool drills, long layouts) =>
        Assert.Equal(layouts, Plan(Fewest(points, drills: drills)).Scan.CheapLayouts);

    [Theory]
    [InlineData(Approach.Adaptive, null, 1, false, 5)]
    [InlineData(Approach.Adaptive, null, 6, false, 6)]
    [InlineData(Approach.Exhaustive, null, 6, false, 8)]
    [InlineData(Approach.Exhaustive, 100L, 1, false, 20)]
    [InlineData(Approach.Adaptive, null, 1, true, 0)]
    public void Scans_CoverTheLowestCountsThatCanBeAfforded(
        Approach approach, long? solves, long rounds, bool isElastic, int counts)
    {
        ScanPlan scans = Plan(Fewest(isElastic: isElastic) with { MaxSolves = solves }, approach).Scan;

        Assert.Equal(Enumerable.Range(0, counts), scans.Affordable(Enumerable.Range(0, 20), rounds));
    }

    [Theory]
    [InlineData(7, 386_206_920)]
    [InlineData(8, 50_000)]
    public void Scan_OfOverABillionLayouts_EndsByTheBudget(int fasteners, long layouts) =>
        Assert.Equal(layouts, Plan(Request(fasteners)).Scan.LayoutsWithin(solves: 500));

    [Theory]
    [InlineData(100, 64)]
    [InlineData(8000, 1000)]
    [InlineData(5_000_000, 48_780)]
    public void Range_IsAnEighthOfTheScan_WithinLimits(long layouts, int length) =>
        Assert.Equal(length, Plan(Request(5)).Scan.RangeLength(layouts));

    [Theory]
    [InlineData(60, 1_430_000)]
    [InlineData(410, 230_000)]
    [InlineData(1081, 74)]
    [InlineData(1082, -1)]
    public void Fewest_WithNoBudget_OpensSubSearchesUpToSoManySolves(int points, long solves)
    {
        FewestPlan plan = Plan(Fewest(points)).Fewest;

        Assert.Equal(solves >= 0, plan.AllowsSubSearchAfter(Math.Max(solves, 0)));
        Assert.False(plan.AllowsSubSearchAfter(solves + 1));
    }

    [Theory]
    [InlineData(Approach.Adaptive, null, true, false, true)]
    [InlineData(Approach.Adaptive, 100L, false, true, true)]
    [InlineData(Approach.Fixed, null, false, false, false)]
    [InlineData(Approach.Fixed, 100L, false, false, false)]
    public void Fewest_AdaptsToTheBudgetAndReorders_OnlyForTheDefaultMethod(
        Approach approach, long? solves, bool isThrifty, bool spendsAll, bool reorders)
    {
        FewestPlan plan = Plan(Fewest(points: 2000, isElastic: true) with { MaxSolves = solves }, approach).Fewest;

        Assert.Equal((isThrifty, spendsAll, reorders), (plan.IsThrifty, plan.SpendsWholeBudget, plan.Reorders));
        Assert.Equal(!isThrifty, plan.AllowsSubSearchAfter(solves: 0));
    }

    [Fact]
    public void Fewest_SizesItsClimbAndItsTrimmingByTheFastenersPlaced()
    {
        Assert.Equal((1, 2), (FewestPlan.StrideAfter(63), FewestPlan.StrideAfter(64)));
        Assert.Equal(1200, Plan(Request(0, samples: 4) with { SeeksFewest = true }).Fewest.TrimLayouts(placed: 10));
    }

    [Theory]
    [InlineData(8, true, 900)]
    [InlineData(9, false, 300)]
    [InlineData(16, false, 300)]
    [InlineData(17, false, 0)]
    public void Sequence_WithMoreFasteners_AnnealsAndFloodsLess(int fasteners, bool scouts, long flooded)
    {
        SearchPlan plan = Plan(Request(fasteners, isElastic: true));

        Assert.Equal((scouts, flooded), (plan.Sequence.Scouts, plan.Sequence.FloodLayouts(ofRound: 900)));
        Assert.Equal(scouts ? 0 : 20, plan.Sequence.AnnealingSweepsOf(round: 0, long.MaxValue, plan.Annealing));
    }

    [Theory]
    [InlineData(205, false, 150_000)]
    [InlineData(410, false, 150_000)]
    [InlineData(820, false, 37_500)]
    [InlineData(8200, false, 2500)]
    [InlineData(410, true, 50_000)]
    public void Sequence_GetsLayoutsByTheirCost(int points, bool drills, long layouts)
    {
        SequencePlan plan = Plan(Request(6, points, isElastic: true, drills: drills)).Sequence;

        Assert.Equal(layouts, plan.LayoutsOf(round: 0, unspent: long.MaxValue));
    }

    [Theory]
    [InlineData(5, null, 1, 0)]
    [InlineData(7, null, 2, 0)]
    [InlineData(7, 1000L, 9, 12)]
    [InlineData(7, 10L, 9, 5)]
    public void Sequence_WithSpareSteps_HasASecondRoundAndKeepsSolvesBack(int steps, long? solves, int rounds, int kept)
    {
        SequencePlan plan = Plan(Request(5, isElastic: true) with { MostSteps = steps, MaxSolves = solves }).Sequence;

        Assert.Equal(rounds, Enumerable.Range(0, 9).Count(round => plan.HasRound(round, spent: 0)));
        Assert.Equal(kept, plan.SolvesKeptBack);
    }

    private static SearchPlan Plan(SearchRequest request, Approach approach = Approach.Adaptive) =>
        new(request, approach);

    private static SearchRequest Fewest(int points = 410, bool isElastic = false, bool drills = false) =>
        Request(0, points, isElastic: isElastic, drills: drills) with { SeeksFewest = true };

    private static SearchRequest Request(
        int fasteners, int points = 410, int holes = 60, int samples = 1, bool isElastic = false, bool drills = false)
    {
        double[] x = [.. Enumerable.Range(0, points).Select(node => 25.0 * node)];
        int[] holeNodes = [.. Enumerable.Range(0, holes)];
        var shape = new FlatShape(x, new double[points], holeNodes, new double[holes], Parts: 2, samples)
        {
            Stiffnesses = isElastic ? [.. holeNodes.Select(_ => 1e4)] : null,
        };
        return new SearchRequest(shape.ToJointShape(), fasteners, drills ? Drilling : new(Objective.MaxGap, 0.2));
    }
}
