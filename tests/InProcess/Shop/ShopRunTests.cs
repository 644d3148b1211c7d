using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Tests.InProcess.Shop;

/// <summary>Drilling and sequences through the services.</summary>
public class ShopRunTests
{
    private const double Thrust = 120;

    private static readonly TestJoint Plain = TestJoint.Random(9, nodes: 30, holes: 15, parts: 3, samples: 3);

    private static int[] StepsOf(Run run) =>
        [.. (run.Sequence.Count > 0 ? run.Sequence : run.Layout).Select(id => int.Parse(id[1..]) - 1)];

    private static RunSpec SpecFor(string modelId, Objective objective) => new()
    {
        ModelId = modelId,
        Criterion = new() { Objective = objective, DrillThrust = Thrust, Tolerance = 0.35, MaxContactForce = 1500 },
        HoldOut = 1,
        Required = { "H14", "H2" },
        Forbidden = { "H7" },
        MinSpacing = 60,
        MaxSolves = 1500,
    };

    [Theory]
    [InlineData(false, Objective.DrillingGap, false, "auto")]
    [InlineData(false, Objective.DrillingGap, true, "auto")]
    [InlineData(false, Objective.DrillingGap, false, "greedy")]
    [InlineData(false, Objective.DrillingGap, false, "mads")]
    [InlineData(false, Objective.DrillingGap, false, "modified-search")]
    [InlineData(false, Objective.DrillingGap, true, "local-variations")]
    [InlineData(false, Objective.MaxGap, false, "relaxation")]
    [InlineData(true, Objective.DrillingGap, false, "auto")]
    [InlineData(true, Objective.DrillingGap, true, "auto")]
    [InlineData(true, Objective.MaxGap, true, "greedy")]
    [InlineData(true, Objective.DefectProbability, false, "auto")]
    public async Task Run_WithRulesAndAHoldOut_AgreesWithTheOracleAndVerifies(
        bool isElastic, Objective objective, bool seeksFewest, string method)
    {
        TestJoint joint = isElastic ? Plain.Elastic(force: 300) : Plain;
        TestMesh mesh = await SharedMesh.GetAsync();
        RunSpec spec = SpecFor(await mesh.StoreAsync(joint), objective);
        (spec.MinFasteners, spec.Fasteners, spec.Method) = (seeksFewest, seeksFewest ? 0 : 5, method);
        spec.Steps = isElastic && method == "auto" ? 8 : 0;

        Run run = await mesh.Client.RunAsync(spec);

        Assert.Equal((RunState.Finished, ""), (run.State, run.Error));
        Dictionary<int, double> gaps = new ShopOracle(joint).Drill(StepsOf(run), Thrust, samples: 2);
        Assert.Equal(gaps.Values.Max(), run.Measures.MaxDrillingGap, 1e-7);
        Assert.Equal(TestJoint.HoleId(gaps.MaxBy(hole => hole.Value).Key), run.Findings.WorstHole);
        TestJoint heldOut = joint with { Gaps = [joint.Gaps[2]] };
        Assert.Equal(
            new ShopOracle(heldOut).MaxDrillingGap(StepsOf(run), Thrust),
            run.Findings.HoldOut.Measures.MaxDrillingGap,
            1e-7);
        double judged = objective == Objective.DrillingGap ? gaps.Values.Max() : run.Measures.MaxGap;
        Assert.Equal((judged <= 0.35, judged <= 0.35), (run.MeetsTolerance, run.Outcome == Outcome.Met));
        Assert.Equal(isElastic ? run.Layout : [], run.Sequence.Distinct());
        Assert.Equal("", (await mesh.Client.VerifyAsync(run.RunId, full: true)).Problem);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Sequence_AfterRestarts_EndsWithTheSameDecisions(bool seeksFewest)
    {
        using var folder = new Scratch();
        RunSpec spec;
        List<IterationDecided> whole;
        await using (TestMesh mesh = await TestMesh.StartAsync(folder.Root))
        {
            spec = SpecFor(await mesh.StoreAsync(Plain.Elastic(force: 300)), Objective.MaxGap);
            (spec.MinFasteners, spec.Fasteners, spec.Steps, spec.MaxSolves) =
                (seeksFewest, seeksFewest ? 0 : 5, 8, 4000);
            spec.Required.Clear();
            whole = await mesh.Client.DecisionsAsync((await mesh.Client.RunAsync(spec, "a")).RunId);
        }

        foreach (int kept in new[] { whole.Count * 3 / 4, whole.Count / 3, 4 })
        {
            Sql.CutBack(folder["history.db"], "a", kept);
            await using TestMesh mesh = await TestMesh.StartAsync(folder.Root);
            Assert.Equal(0, (await mesh.Client.RunAsync(spec, "a")).Leg);
            Assert.Equal(whole, await mesh.Client.DecisionsAsync("a"));
        }
    }

    [Fact]
    public async Task Verify_OfASequenceWhoseOrderIsSwappedThroughout_Fails()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        string modelId = await mesh.StoreAsync(Plain.Elastic());
        var spec = new RunSpec { ModelId = modelId, Fasteners = 3, Start = { "H5", "H7", "H6" }, MaxSolves = 3 };
        List<RunEvent> events = await mesh.Client.EventsAsync((await mesh.Client.RunAsync(spec, "a")).RunId);

        IEnumerable<Layout?> layouts =
            events.SelectMany(each => new[] { each.Iteration?.Base, each.Progress?.Best?.Sequence });
        foreach (Layout layout in layouts.OfType<Layout>())
            (layout.Holes[0], layout.Holes[2]) = (layout.Holes[2], layout.Holes[0]);
        Forgery.Store(Path.Combine(mesh.Data, "history.db"), events);

        Assert.Contains("but solves to", (await mesh.Client.VerifyAsync("a")).Problem);
    }

    [Theory]
    [InlineData(true, "exact", 0, false, "spec.method")]
    [InlineData(true, "mads", 0, false, "spec.method")]
    [InlineData(true, "greedy", 4, false, "spec.method")]
    [InlineData(true, "auto", 2, false, "spec.steps")]
    [InlineData(true, "auto", -1, false, "spec.steps")]
    [InlineData(true, "auto", 2001, false, "spec.steps")]
    [InlineData(false, "auto", 4, false, "spec.steps")]
    [InlineData(false, "relaxation", 0, true, "spec.method")]
    public async Task Run_ThatCannotBeDone_IsRefusedAtOnce(
        bool isElastic, string method, int steps, bool drills, string field)
    {
        TestMesh mesh = await SharedMesh.GetAsync();
        RunSpec spec = SpecFor(await mesh.StoreAsync(isElastic ? Plain.Elastic() : Plain), Objective.MaxGap);
        (spec.Fasteners, spec.Method, spec.Steps) = (3, method, steps);
        spec.Criterion.Objective = drills ? Objective.DrillingGap : Objective.MaxGap;

        await Calls.RefusedAsync(StatusCode.InvalidArgument, field, () => mesh.Client.StartAsync(spec));
    }

    [Fact]
    public async Task Solver_AskedForWhatAJointDoesNotHave_Refuses()
    {
        TestMesh mesh = await SharedMesh.GetAsync();
        (string plain, string elastic) = (await mesh.StoreAsync(Plain), await mesh.StoreAsync(Plain.Elastic()));
        Task ScoreAsync(string modelId, Move move, Criterion? criterion = null) => mesh.Client.Solver
            .ScoreBatchAsync(new() { ModelId = modelId, Moves = { move }, Criterion = criterion }).ResponseAsync;
        const StatusCode Invalid = StatusCode.InvalidArgument;

        await Calls.RefusedAsync(Invalid, "moves[0].steps", () => ScoreAsync(plain, new() { Steps = { 1 } }));
        await Calls.RefusedAsync(Invalid, "moves[0].steps", () => ScoreAsync(elastic, new() { Steps = { 15 } }));
        await Calls.RefusedAsync(Invalid, "moves[0].shares", () =>
            ScoreAsync(elastic, new() { Add = { 1 }, Shares = { 0.5 } }));
        await Calls.RefusedAsync(
            Invalid, "criterion.drill_thrust", () =>
                ScoreAsync(plain, new(), new() { Objective = Objective.DrillingGap }));
        await Calls.RefusedAsync(Invalid, "range", () => mesh.Client.Solver.ScanRangeAsync(
            new() { ModelId = elastic, Range = new() { Holes = { 0, 1 }, Choose = 1, Count = 2 } }).ResponseAsync);
    }
}
