using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.InProcess.DrillPlans;

/// <summary>The plans that a run finds, against the independent solver.</summary>
public class PlanSearchTests
{
    private static readonly PlanCase Usual = PlanCase.Usual;

    [Fact]
    public async Task Plan_OfSmallRandomCases_HasTheFewestFasteningsThatAnExhaustiveSearchFinds()
    {
        TestMesh mesh = await SharedMesh.GetAsync();
        List<int?> fewest = [];
        for (int seed = 0; seed < 30; seed++)
        {
            var random = new Random(seed);
            int[] holes = [.. Enumerable.Range(0, 8)];
            random.Shuffle(holes);
            TestJoint joint =
                TestJoint.Random(seed, nodes: 16, holes: 8, parts: 2 + seed % 2, samples: 1 + seed % 3 / 2);
            var asked = new PlanCase(joint, 0.15 + 0.25 * random.NextDouble(), 100, holes[..(2 + seed % 3)])
            {
                Kit = seed % 4 == 1 ? 2 : 0,
                Spacing = seed % 5 == 2 ? 60 : 0,
                Forbidden = seed % 6 == 3 ? [holes[6]] : [],
                Required = seed % 7 == 4 ? [holes[7]] : [],
            };

            Run run = await mesh.Client.RunAsync(await asked.SpecOnAsync(mesh));

            int[] undrilled = asked.RequireSafe(run.DrillPlan, joint.Gaps.Length);
            fewest.Add(asked.FewestByExhaustion());
            Assert.Equal(undrilled.Select(TestJoint.HoleId), run.DrillPlan.Undrilled);
            Assert.Equal((seed, fewest[^1]),
                (seed, run.Assessment.Verdict == RunVerdict.Pass ? run.DrillPlan.Fastenings : null));
        }

        Assert.InRange(fewest.Count(count => count >= 3), 8, 30);
        Assert.Contains(null, fewest);
    }

    [Theory]
    [InlineData("constant")]
    [InlineData("foot")]
    [InlineData("elastic")]
    [InlineData("kit")]
    [InlineData("own thrusts")]
    public async Task Plan_OfALongerJoint_IsSafeAtEveryStep_EasyToFollow_AndVerifies(string kind)
    {
        TestJoint joint = TestJoint.Random(5, nodes: 40, holes: 20, parts: kind == "foot" ? 3 : 2, samples: 2);
        var asked = new PlanCase(joint, 0.3, 100, 1, 6, 10, 14, 18);
        double?[] thrusts = [.. Enumerable.Range(0, 20).Select(hole => hole % 3 == 0 ? 30 : (double?)null)];
        asked = kind switch
        {
            "foot" => asked with { Foot = 150, Tolerance = 0.45 },
            "elastic" => asked with { Joint = joint.Elastic(force: 700), Foot = 50 },
            "kit" => asked with { Kit = 4 },
            "own thrusts" => asked with { Joint = joint with { Shape = joint.Shape with { Thrusts = thrusts } } },
            _ => asked,
        };
        TestMesh mesh = await SharedMesh.GetAsync();

        Run run = await mesh.Client.RunAsync(await asked.SpecOnAsync(mesh));

        Assert.Equal((VerdictCause.Met, Outcome.Met, true), (run.Assessment.Cause, run.Outcome, run.MeetsTarget));
        Assert.Empty(asked.RequireSafe(run.DrillPlan, samples: 2));
        Assert.InRange(run.DrillPlan.Stages, 2, run.DrillPlan.Fastenings);
        var drillsOfStages =
            run.DrillPlan.Steps.Where(step => step.Action == PlanAction.Drill).GroupBy(step => step.Stage);
        Assert.All(
            drillsOfStages.Select(PlanCase.StepsOf), stage => Assert.Equal(stage.OrderBy(step => step.Hole), stage));
        Assert.Equal("", (await mesh.Client.VerifyAsync(run.RunId)).Problem);
    }

    [Fact]
    public async Task Plan_RemovesNoFastenerThatCouldStay()
    {
        TestMesh mesh = await SharedMesh.GetAsync();
        Run run = await mesh.Client.RunAsync(await Usual.SpecOnAsync(mesh));

        Domain.PlanStep[] steps = PlanCase.StepsOf(run.DrillPlan.Steps);
        int[] removals =
            [.. Enumerable.Range(0, steps.Length).Where(step => steps[step].Action == Domain.PlanAction.Remove)];
        Assert.NotEmpty(removals);
        foreach (int removal in removals.Where(
            step => !steps[(step + 1)..].Any(later => later.Hole == steps[step].Hole)))
        {
            Domain.PlanStep[] kept = [.. steps[..removal], .. steps[(removal + 1)..]];
            double[] figures = new ShopOracle(Usual.Joint).Walk(kept, Usual.Thrust);
            Assert.Contains(kept.Zip(figures), step => step.First.Drills && step.Second > Usual.Tolerance);
        }
    }

    [Fact]
    public async Task Plan_WithALoosePart_AgreesWithThatPartOnSoftSprings()
    {
        TestJoint joint = TestJoint.Random(4, nodes: 20, holes: 10, parts: 3);
        joint = joint with { Shape = joint.Shape with { Floating = [1], Y = [.. joint.Shape.X.Select(x => x % 75)] } };
        var asked = new PlanCase(joint, 0.3, 60, 0, 3, 5, 9) { Foot = 40 };
        TestMesh mesh = await SharedMesh.GetAsync();
        RunSpec spec = await asked.SpecOnAsync(mesh);
        JointUpload upload = joint.ToUpload();
        upload.Joint.Parts[1].FreeComplianceArrayId = upload.Joint.Parts[1].ComplianceArrayId;
        spec.ModelId = (await mesh.Client.UploadAsync(upload)).ModelId;

        Run run = await mesh.Client.RunAsync(spec);

        Domain.PlanStep[] steps = PlanCase.StepsOf(run.DrillPlan.Steps);
        double[] truth = new ShopOracle(joint.OnSoftSprings(100)).Walk(steps, 60, foot: 40);
        Assert.Equal(RunVerdict.Pass, run.Assessment.Verdict);
        Close.Within(1e-3, truth.Where((_, step) => steps[step].Drills), run.DrillPlan.Steps.Where(step => step.HasGap)
            .Select(step => step.Gap));
    }

    [Fact]
    public async Task Plan_OfALargeJoint_IsSearchedInPatches_AndHoldsOnTheWholeJoint()
    {
        TestJoint joint = TestJoint.Random(6, nodes: 920, holes: 115);
        int[] pilots = [.. Enumerable.Range(0, 115)];
        TestMesh mesh = await SharedMesh.GetAsync();
        RunSpec spec = await new PlanCase(joint, 0.8, 60, pilots).SpecOnAsync(mesh);

        Run run = await mesh.Client.RunAsync(spec);

        Assert.Equal((RunVerdict.Pass, 115), (run.Assessment.Verdict, run.DrillPlan.Drillings));
        Assert.InRange(run.DrillPlan.Stages, 1, run.DrillPlan.Fastenings / 2);
        List<int> inPlace = [];
        foreach (var stage in run.DrillPlan.Steps.GroupBy(step => step.Stage))
        {
            foreach (Domain.PlanStep change in PlanCase.StepsOf(stage)
                .Where(step => !step.Drills && !inPlace.Remove(step.Hole)))
                inPlace.Add(change.Hole);
            DrillLayoutResponse drilled = await mesh.Client.Solver.DrillLayoutAsync(
                new() { ModelId = spec.ModelId, Criterion = spec.Criterion, Layout = new() { Holes = { inPlace } } });
            Dictionary<string, double> gaps =
                drilled.Holes.ToDictionary(hole => TestJoint.HoleId(hole.Hole), hole => hole.Gap);
            Assert.All(stage.Where(step => step.HasGap), step => Assert.Equal(gaps[step.Hole], step.Gap, 1e-7));
        }
    }

    [Fact]
    public async Task Plan_ThatCannotReachEveryHole_Fails_AndNamesPilotsWithWhichItPasses()
    {
        PlanCase asked = Usual with { Tolerance = 0.05, Pilots = [0] };
        TestMesh mesh = await SharedMesh.GetAsync();

        Run run = await mesh.Client.RunAsync(await asked.SpecOnAsync(mesh));

        Assert.Equal((VerdictCause.HolesUndrilled, RunVerdict.Fail), (run.Assessment.Cause, run.Assessment.Verdict));
        Assert.Equal((false, false, false), (run.MeetsTarget, run.MeetsTolerance, run.Assessment.HasMargin));
        Assert.Equal(asked.RequireSafe(run.DrillPlan).Select(TestJoint.HoleId), run.DrillPlan.Undrilled);
        Assert.Contains(run.DrillPlan.MorePilots[0], run.Assessment.Remedy);
        int[] more = [.. run.DrillPlan.MorePilots.Select(id => int.Parse(id[1..]) - 1)];
        Assert.NotNull((asked with { Pilots = [0, .. more] }).FewestByExhaustion());
        Assert.Equal("", (await mesh.Client.VerifyAsync(run.RunId)).Problem);
    }

    [Theory]
    [InlineData(0.25)]
    [InlineData(0.08)]
    public async Task FewestPilots_AreEnough_AndNoFewerAre(double tolerance)
    {
        var asked = new PlanCase(TestJoint.Random(3, nodes: 16, holes: 8), tolerance, 100);
        TestMesh mesh = await SharedMesh.GetAsync();
        RunSpec spec = await asked.SpecOnAsync(mesh);
        spec.DrillPlan.MinPilots = true;

        Run run = await mesh.Client.RunAsync(spec);

        int[] pilots = [.. run.DrillPlan.Pilots.Select(id => int.Parse(id[1..]) - 1)];
        Assert.Empty((asked with { Pilots = pilots }).RequireSafe(run.DrillPlan));
        IEnumerable<int[]> fewer =
            from set in Enumerable.Range(0, 256)
            where int.PopCount(set) == pilots.Length - 1
            select Enumerable.Range(0, 8).Where(hole => (set >> hole & 1) == 1).ToArray();
        Assert.NotEmpty(fewer);
        Assert.All(fewer, some => Assert.Null((asked with { Pilots = some }).FewestByExhaustion()));
    }

    [Fact]
    public async Task Plan_KeepsTheLimitOnContactForceAfterEveryStep()
    {
        TestMesh mesh = await SharedMesh.GetAsync();
        RunSpec spec = await Usual.SpecOnAsync(mesh);
        double Peak(Run run) =>
            new ShopOracle(Usual.Joint).Walk(PlanCase.StepsOf(run.DrillPlan.Steps), Usual.Thrust).Max();
        spec.Criterion.MaxContactForce = 0.995 * Peak(await mesh.Client.RunAsync(spec));

        Run limited = await mesh.Client.RunAsync(spec);

        Assert.Null(limited.DrillPlan.Fault);
        Assert.InRange(Peak(limited), 1, spec.Criterion.MaxContactForce);
        Assert.Equal(Peak(limited), limited.DrillPlan.Measures.PeakContactForce, 1e-3);
    }

    [Fact]
    public async Task Plan_ThatFailsOnAHeldOutAircraft_NamesItsStep()
    {
        double[] own = Usual.Joint.Gaps[0];
        TestJoint cloud = Usual.Joint with
        {
            Shape = Usual.Joint.Shape with { Samples = 2 },
            Gaps = [own, [.. own.Select(gap => 3 * gap)]],
        };
        TestMesh mesh = await SharedMesh.GetAsync();
        RunSpec spec = await (Usual with { Joint = cloud }).SpecOnAsync(mesh);
        spec.HoldOut = 1;

        Run run = await mesh.Client.RunAsync(spec);

        Domain.PlanStep[] steps = PlanCase.StepsOf(run.DrillPlan.Steps);
        double[] held = new ShopOracle(cloud).Walk(steps, Usual.Thrust, sample: 1);
        int first = Enumerable.Range(0, steps.Length).First(step => steps[step].Drills && held[step] > Usual.Tolerance);
        Assert.Equal(VerdictCause.MissedOnHeldOut, run.Assessment.Cause);
        Assert.Equal((first + 1, "s2", true),
            (run.DrillPlan.Fault.Step, run.DrillPlan.Fault.Sample, run.DrillPlan.Steps[first].OverTolerance));
        Assert.Equal("", (await mesh.Client.VerifyAsync(run.RunId)).Problem);
    }

    [Fact]
    public async Task Plan_UnderAnUncertainty_HoldsOnRealAircraft_WhereTheBarePlanDoesNot()
    {
        var errors = new Domain.Uncertainty(0.03, 100, 0.1, 0.1);
        TestMesh mesh = await SharedMesh.GetAsync();
        RunSpec spec = await Usual.SpecOnAsync(mesh);
        Run bare = await mesh.Client.RunAsync(spec);
        spec.Uncertainty = Wire.WireUncertainty.ToWire(errors);
        double ShareOf(Run run)
        {
            Domain.PlanStep[] steps = PlanCase.StepsOf(run.DrillPlan.Steps);
            bool Holds(ShopOracle real) =>
                steps.Zip(real.Walk(steps, Usual.Thrust)).All(
                    step => !step.First.Drills || step.Second <= Usual.Tolerance);
            return RealAircraft.Of(Usual.Joint, errors).ShareThat(Holds, count: 300);
        }

        Run sure = await mesh.Client.RunAsync(spec);
        spec.DrillPlan.Check.AddRange(bare.DrillPlan.Steps);
        Run bareChecked = await mesh.Client.RunAsync(spec);

        Assert.Equal(
            (VerdictCause.Met, VerdictCause.ConfidenceMissed), (sure.Assessment.Cause, bareChecked.Assessment.Cause));
        Assert.InRange(ShareOf(sure), 0.93, 1);
        Assert.Equal(ShareOf(bare), bareChecked.Findings.Conformance.Probability, 0.09);
        Assert.False(bareChecked.MeetsTarget);
        Assert.Equal("", (await mesh.Client.VerifyAsync(sure.RunId)).Problem);
    }
}
