using CsCheck;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Tests.InProcess.Results;

public class ExplanationTests
{
    private static int IndexOf(string hole) => int.Parse(hole[1..]) - 1;

    [Fact]
    public async Task Reasons_OnRandomJointsWithRules_AreTheOracles()
    {
        TestMesh mesh = await SharedMesh.GetAsync();
        var cases = Gen.Select(Gen.Int[1, 999], Gen.Int[2, 3], Gen.Int[1, 3], Gen.Bool, Gen.Bool);
        await cases.ForAllAsync(20, async drawn =>
        {
            (int seed, int parts, int samples, bool hasRules, bool countsDefects) = drawn;
            TestJoint joint = TestJoint.Random(seed, parts: parts, samples: samples);
            var spec = new RunSpec { ModelId = await mesh.StoreAsync(joint), Fasteners = 3, Method = "greedy" };
            Objective objective = countsDefects ? Objective.DefectProbability : Objective.MaxGap;
            spec.Criterion = new Criterion { Tolerance = 0.5, Objective = objective };
            if (hasRules)
                spec.MergeFrom(new RunSpec { Required = { "H2" }, Forbidden = { "H7" }, MinSpacing = 150 });
            Run run = await mesh.Client.RunAsync(spec);
            int[] layout = [.. run.Layout.Select(IndexOf)];
            var oracle = new Oracle(joint);
            double ValueOf(IEnumerable<int> holes) => countsDefects
                ? oracle.Measure(new Domain.HoleSet(holes), 0.5).DefectProbability
                : oracle.Measure(new Domain.HoleSet(holes), 0.5).MaxGap;

            // The holes are 100 mm apart, so the spacing rules out a fastener's neighbours.
            bool Fits(int hole, int[] beside) => !layout.Contains(hole)
                && !(hasRules && (hole == 6 || beside.Any(other => Math.Abs(other - hole) == 1)));

            ExplainRunResponse reasons = await mesh.Client.ExplainAsync(run.RunId);

            Assert.Equal(run.Layout, reasons.Holes.Select(fastener => fastener.Hole));
            foreach (FastenerReason fastener in reasons.Holes)
            {
                int[] rest = [.. layout.Except([IndexOf(fastener.Hole)])];
                int[] others = [.. Enumerable.Range(0, 10).Where(hole => Fits(hole, rest))];
                var without = oracle.Measure(new Domain.HoleSet(rest), 0.5);
                Assert.Equal(without.MaxGap, fastener.MaxGapWithout, 1e-7);
                Assert.Equal(without.MaxGap, fastener.Opens.Gap, 1e-7);
                Assert.Equal(without.DefectProbability, fastener.Without.DefectProbability, 1e-12);
                Assert.Equal(without.AssemblyFailureRate == 0, fastener.MeetsTargetWithout);
                Assert.Equal(hasRules && fastener.Hole == "H2", fastener.Required);
                Assert.Equal(others.Length, fastener.OtherHoles);
                double best = others.Min(other => ValueOf([.. rest, other]));
                Assert.Equal(best, ValueOf([.. rest, IndexOf(fastener.BestOther)]), 1e-7);
                Measures moved = fastener.WithBestOther;
                Assert.Equal(best, countsDefects ? moved.DefectProbability : moved.MaxGap, 1e-7);
            }

            Assert.Equal(7, reasons.FreeHoles.Count);
            foreach (FreeHoleReason free in reasons.FreeHoles)
            {
                int hole = IndexOf(free.Hole);
                if (Fits(hole, layout))
                    Assert.Equal(ValueOf(layout) - ValueOf([.. layout, hole]), free.Gain, 1e-7);
                else
                    Assert.Equal(hole == 6 ? ShopRule.Forbidden : ShopRule.MinSpacing, free.ForbiddenBy);
            }
        });
    }

    [Fact]
    public async Task Reasons_OfASequenceUnderTheDrill_LeaveOutEveryStepOfTheFastener()
    {
        TestMesh mesh = await SharedMesh.GetAsync();
        TestJoint joint = TestJoint.Random(7, nodes: 12, holes: 6, samples: 2).Elastic(force: 60);
        var criterion = new Criterion { Objective = Objective.DrillingGap, DrillThrust = 80, Tolerance = 0.5 };
        var spec = new RunSpec { Fasteners = 3, Steps = 4, Criterion = criterion, MaxSolves = 800 };
        Run run = await mesh.Client.RunAsync(new RunSpec(spec) { ModelId = await mesh.StoreAsync(joint) });
        (int[] steps, var oracle) = ([.. run.Sequence.Select(IndexOf)], new ShopOracle(joint));

        ExplainRunResponse reasons = await mesh.Client.ExplainAsync(run.RunId);

        Assert.Equal((4, 3, 3), (steps.Length, reasons.Holes.Count, reasons.FreeHoles.Count));
        foreach (FastenerReason fastener in reasons.Holes)
        {
            int[] rest = [.. steps.Where(hole => hole != IndexOf(fastener.Hole))];
            Assert.Equal(oracle.MaxGap(rest), fastener.MaxGapWithout, 1e-6);
            Assert.Equal(oracle.MaxDrillingGap(rest, 80), fastener.Without.MaxDrillingGap, 1e-6);
            Assert.Equal(oracle.Drill(rest, 80)[IndexOf(fastener.Opens.Hole)], fastener.Without.MaxDrillingGap, 1e-6);
        }

        Assert.All(reasons.FreeHoles, free =>
            Assert.Equal(oracle.MaxDrillingGap([.. steps, IndexOf(free.Hole)], 80), free.With.MaxDrillingGap, 1e-6));
    }

    [Fact]
    public async Task Reasons_UnderALimitOnForce_OfferNoHoleThatBreaksIt()
    {
        TestMesh mesh = await SharedMesh.GetAsync();
        TestJoint joint = TestJoint.Random(4);
        var spec = new RunSpec { ModelId = await mesh.StoreAsync(joint), Fasteners = 3 };
        double limit = (await mesh.Client.RunAsync(spec)).Measures.MaxContactForce;
        Run run = await mesh.Client.RunAsync(new RunSpec(spec) { Criterion = new() { MaxContactForce = limit } });
        bool PressesTooHard(IEnumerable<string> holes) =>
            new Oracle(joint).Measure(new Domain.HoleSet(holes.Select(IndexOf))).MaxContactForce > limit * (1 + 1e-6);

        ExplainRunResponse reasons = await mesh.Client.ExplainAsync(run.RunId);

        Assert.Contains(reasons.FreeHoles, free => free.Reason.Contains("limit on contact force"));
        Assert.All(reasons.FreeHoles, free =>
            Assert.Equal(PressesTooHard([.. run.Layout, free.Hole]), free.ForbiddenBy == ShopRule.MaxContactForce));
        Assert.All(reasons.Holes.Where(fastener => fastener.BestOther != ""), fastener =>
            Assert.False(PressesTooHard([.. run.Layout.Except([fastener.Hole]), fastener.BestOther])));
        await Calls.RefusedAsync(StatusCode.InvalidArgument, "hole_id", () => mesh.Client.ExplainAsync(run.RunId, "X"));
    }
}
