using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Tests.InProcess.DrillPlans;

/// <summary>A plan as a run: its request, its history and its check.</summary>
public class PlanRecordTests
{
    private static readonly PlanCase Usual = PlanCase.Usual;

    [Theory]
    [InlineData("fasten H2, fasten H3", StepFaultKind.NoHoleYet, 2)]
    [InlineData("fasten H2, drill H2", StepFaultKind.Occupied, 2)]
    [InlineData("fasten H2, fasten H2", StepFaultKind.Occupied, 2)]
    [InlineData("remove H2", StepFaultKind.Empty, 1)]
    [InlineData("fasten H11", StepFaultKind.Forbidden, 1)]
    [InlineData("fasten H6, fasten H7", StepFaultKind.TooClose, 2)]
    [InlineData("fasten H2, fasten H7, fasten H12", StepFaultKind.KitEmpty, 3)]
    [InlineData("drill H4, remove H2", StepFaultKind.GapOpen, 1)]
    public async Task Check_NamesTheFirstStepThatMustNotBeDone(string steps, StepFaultKind kind, int step)
    {
        TestMesh mesh = await SharedMesh.GetAsync();
        PlanCase asked = Usual with { Pilots = [1, 5, 6, 10, 11], Forbidden = [10], Spacing = 60, Kit = 2 };
        RunSpec spec = await asked.SpecOnAsync(mesh);
        spec.DrillPlan.Check.AddRange(PlanCase.Steps(steps));

        Run run = await mesh.Client.RunAsync(spec);

        Assert.Equal((kind, step, RunVerdict.Fail),
            (run.DrillPlan.Fault.Kind, run.DrillPlan.Fault.Step, run.Assessment.Verdict));
        Assert.StartsWith($"step {step} ", run.Assessment.Summary);
        Assert.Equal("", (await mesh.Client.VerifyAsync(run.RunId)).Problem);
    }

    [Fact]
    public async Task Check_OfASoundPlanThatIsSpoiledAtItsEnd_Fails()
    {
        TestMesh mesh = await SharedMesh.GetAsync();
        RunSpec spec = await Usual.SpecOnAsync(mesh);
        PlanStep[] sound = [.. (await mesh.Client.RunAsync(spec)).DrillPlan.Steps];
        async Task<(VerdictCause, bool)> CheckAsync(PlanStep[] steps, params string[] required)
        {
            var check = new RunSpec(spec) { Required = { required } };
            check.DrillPlan.Check.AddRange(steps);
            Run run = await mesh.Client.RunAsync(check);
            return (run.Assessment.Cause, run.MeetsTarget);
        }

        Assert.Equal((VerdictCause.Met, true), await CheckAsync(sound));
        Assert.Equal((VerdictCause.HolesUndrilled, false), await CheckAsync(sound[..^1]));
        Assert.Equal((VerdictCause.RuleBroken, false), await CheckAsync([.. sound, sound[^1]]));
        Assert.Equal((VerdictCause.RuleBroken, false), await CheckAsync(sound, required: sound[^1].Hole));
    }

    [Fact]
    public async Task Request_ThatCannotBeAPlan_IsRefusedAtOnce()
    {
        TestMesh mesh = await SharedMesh.GetAsync();
        RunSpec good = await Usual.SpecOnAsync(mesh);
        Task RefusedAsync(string field, Action<RunSpec> spoil)
        {
            RunSpec spec = good.Clone();
            spoil(spec);
            return Calls.RefusedAsync(StatusCode.InvalidArgument, field, () => mesh.Client.StartAsync(spec));
        }

        await RefusedAsync("spec.drill_plan.pilots", spec => spec.DrillPlan.Pilots.Clear());
        await RefusedAsync("spec.drill_plan.pilots", spec => spec.DrillPlan.Pilots.Add("H99"));
        await RefusedAsync("spec.drill_plan.check", spec => spec.DrillPlan.Check.Add(PlanCase.Steps("drill H99")));
        await RefusedAsync("spec.criterion.drill_thrust", spec => spec.Criterion = new());
        await RefusedAsync("spec.criterion.objective", spec => spec.Criterion.Objective = Objective.MaxGap);
        await RefusedAsync("spec.method", spec => spec.Method = "greedy");
        await RefusedAsync("spec.max_solves", spec => spec.MaxSolves = 100);
        await RefusedAsync(
            "spec.allowed", spec => spec.MergeFrom(new RunSpec { Allowed = { "H1" }, Forbidden = { "H1" } }));
    }

    [Fact]
    public async Task Plan_AfterRestartsAndOnOtherThreads_HasTheSameIterations()
    {
        using var folder = new Scratch();
        RunSpec spec;
        static async Task<PlanTried[]> TriedAsync(TestMesh mesh) =>
            [.. (await mesh.Client.EventsAsync("a")).Select(happened => happened.PlanTried).OfType<PlanTried>()];
        PlanTried[] whole;
        await using (TestMesh mesh = await TestMesh.StartAsync(folder.Root, ("THREADS", 3)))
        {
            spec =
                await new PlanCase(TestJoint.Random(5, nodes: 32, holes: 16), 0.3, 100, 1, 6, 10, 14).SpecOnAsync(mesh);
            await mesh.Client.RunAsync(spec, "a");
            whole = await TriedAsync(mesh);
        }

        foreach (int kept in new[] { whole.Length, whole.Length / 2, 3 })
        {
            Sql.CutBack(folder["history.db"], "a", kept);
            await using TestMesh mesh = await TestMesh.StartAsync(folder.Root, ("THREADS", 1));
            await mesh.Client.RunAsync(spec, "a");
            Assert.Equal(whole, await TriedAsync(mesh));
            Assert.Equal("", (await mesh.Client.VerifyAsync("a")).Problem);
        }
    }

    [Theory]
    [InlineData("drills first", "step 1 of its plan")]
    [InlineData("drops a step", "does not solve to")]
    [InlineData("adds a pilot", "not an event of a drill plan")]
    [InlineData("keeps a worse plan", "not the best so far")]
    [InlineData("narrows a gap", "its findings")]
    public async Task Verify_OfAPlanThatWasChangedThroughout_Fails(string forgery, string problem)
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        await mesh.Client.RunAsync(await Usual.SpecOnAsync(mesh), "a");
        List<RunEvent> events = await mesh.Client.EventsAsync("a");
        foreach (PlanStanding plan in events.SelectMany(
            each => new[] { each.PlanTried?.Scored, each.Progress?.DrillPlan }).OfType<PlanStanding>())
        {
            (IList<PlanAction> actions, IList<int> holes) = (plan.Steps.Actions, plan.Steps.Holes);
            if (forgery == "drills first")
                (actions[0], holes[0], actions[^1], holes[^1]) = (actions[^1], holes[^1], actions[0], holes[0]);
            if (forgery == "drops a step")
                plan.Steps = new PlanSteps { Actions = { actions.SkipLast(1) }, Holes = { holes.SkipLast(1) } };
            if (forgery == "adds a pilot")
                plan.Pilots.Add(11);
        }

        if (forgery == "keeps a worse plan")
            events[^1].Progress.DrillPlan.Iteration--;
        if (forgery == "narrows a gap")
            events[^1].Finished.Findings.DrillPlan.Worst.Figure /= 2;
        Forgery.Store(Path.Combine(mesh.Data, "history.db"), events);

        Assert.Contains(problem, (await mesh.Client.VerifyAsync("a")).Problem);
    }

    [Fact]
    public async Task Cancel_KeepsTheBestPlan_WhichHasNotPassedItsHoldOutTest()
    {
        TestMesh mesh = await SharedMesh.GetAsync();
        RunSpec spec = await new PlanCase(
            TestJoint.Random(5, nodes: 40, holes: 20, samples: 2), 0.3, 100, 1, 6, 10, 14, 18).SpecOnAsync(mesh);
        (spec.HoldOut, spec.TimeLimitSeconds) = (1, 3000);
        string runId = (await mesh.Client.StartAsync(spec)).RunId;
        await mesh.Client.WatchAsync(runId).FirstAsync(run => run.DrillPlan is not null);

        await mesh.Client.Runs.CancelRunAsync(new() { RunId = runId });

        Run run = await mesh.Client.ResultAsync(runId);
        Assert.Equal((RunState.Cancelled, VerdictCause.HoldOutNotTested, 20),
            (run.State, run.Assessment.Cause, run.DrillPlan.Drillings));
        Assert.Equal("", (await mesh.Client.VerifyAsync(runId)).Problem);
    }
}
