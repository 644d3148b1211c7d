using CsCheck;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Scoring;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Tests.Pure.Mechanics;

public class ContactSolverTests
{
    private static readonly Criterion MaxGap = new(Objective.MaxGap, 0.2);

    [Fact]
    public Task Solve_OnRandomStacks_AgreesWithTheOracle() =>
        Gen.Select(Gen.Int[0, 9999], Gen.Int[12, 70], Gen.Int[2, 4], Gen.Int[0, 12]).ForAllAsync(60, async drawn =>
        {
            (int seed, int nodes, int parts, int fasteners) = drawn;
            var joint = TestJoint.Random(seed, nodes, holes: 12, parts, samples: 2);
            var layout =
                new HoleSet(new Random(seed).GetItems<int>([.. Enumerable.Range(0, 12)], fasteners).Distinct());

            ContactField field = await joint.ToScorer().FieldAsync(layout, 1);

            (double[] gaps, double[] forces) = new Oracle(joint).Solve(layout, 1);
            Close.Within(1e-8, gaps, field.Gaps);
            Close.Within(1e-3, forces, field.ContactForces);
        });

    [Fact]
    public Task Score_OfMovesOnLongJoints_AgreesWithTheOracle() => Gen.Int[0, 9999].ForAllAsync(4, async seed =>
    {
        var joint = TestJoint.Random(seed, nodes: 260, holes: 50, samples: 2);
        var layout = new HoleSet(Enumerable.Range(0, 16).Select(i => 3 * i + 1));
        Move[] moves = [Move.None, Move.Shift(4, 5), Move.Shift(22, 48), Move.Free(1), Move.Fasten(0), new([7, 10], [7, 8], [0.25, 0.5])];

        Score[] scores = await joint.ToScorer().ScoreAsync(new Batch(layout, moves, MaxGap, [0, 1]), default);

        var oracle = new Oracle(joint);
        foreach ((Move move, Score score) in moves.Zip(scores))
        {
            Measures expected = oracle.Measure(layout.After(move));
            Assert.Equal(expected.MaxGap, score.Value, 1e-8);
            Assert.Equal(expected.DefectProbability, score.Measures.DefectProbability, 1e-12);
            Assert.Equal(expected.AssemblyFailureRate, score.Measures.AssemblyFailureRate);
            Assert.Equal(expected.MaxContactForce, score.Measures.MaxContactForce, 1e-3);
        }
    });

    [Fact]
    public async Task Score_AfterOtherWorkAndOnMoreThreads_GivesTheSameBits()
    {
        var joint = TestJoint.Random(3, nodes: 200, holes: 60, samples: 3);
        var layout = new HoleSet(Enumerable.Range(0, 12).Select(i => 5 * i));
        var batch = new Batch(
            layout, [.. Enumerable.Range(0, 60).Where(hole => !layout.Contains(hole)).Select(hole => Move.Shift(25, hole))], MaxGap, [0, 1, 2]);
        BatchScorer used = joint.ToScorer(threads: 3);
        await used.ScoreAsync(batch with { Base = layout.After(Move.Free(10)) }, default);

        Assert.Equal(await joint.ToScorer().ScoreAsync(batch, default), await used.ScoreAsync(batch, default));
    }

    [Fact]
    public async Task Score_WithACutoff_AbandonsOnlyLayoutsAboveIt()
    {
        BatchScorer scorer = TestJoint.Random(4, samples: 6).ToScorer();
        var batch =
            new Batch(new HoleSet([1, 8]), [.. Enumerable.Range(2, 6).Select(Move.Fasten)], MaxGap, [0, 1, 2, 3, 4, 5]);
        Score[] whole = await scorer.ScoreAsync(batch, default);
        double cutoff = whole.Min(score => score.Value) + 1e-6;

        Score[] cut = await scorer.ScoreAsync(batch with { Cutoff = cutoff }, default);

        Assert.Contains(cut, score => score.IsAbandoned);
        Assert.All(whole.Zip(cut), pair => Assert.InRange(pair.Second.Value, pair.Second.IsAbandoned ? cutoff : pair.First.Value, pair.First.Value));
    }

    [Theory]
    [InlineData(-6, 3)]
    [InlineData(6, 0)]
    [InlineData(0, 0)]
    public async Task Solve_WithOneNode_GivesTheForceThatClosesAnInterference(double gap, double force)
    {
        Matrix<double> one = Matrix<double>.Build.DenseIdentity(1);
        var joint = new TestJoint(new FlatShape([0], [0], [0], [1], 2, 1), [one, one], [[gap]]);

        Assert.Equal(force, (await joint.ToScorer().SolveAsync(Layout.Empty, [0], default))[0].ContactForces[0], 1e-12);
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e9)]
    public async Task Solve_WithStiffnessAndForceScaled_GivesTheSameGaps(double scale)
    {
        var joint = TestJoint.Random(5);
        TestJoint scaled = joint with
        {
            Shape = joint.Shape with { HoleForces = [.. joint.Shape.HoleForces.Select(force => force * scale)] },
            Compliances = [.. joint.Compliances.Select(c => c / scale)],
        };
        var layout = new HoleSet([1, 4, 8]);

        Close.Within(1e-8, new Oracle(joint).Solve(layout).Gaps, (await scaled.ToScorer().FieldAsync(layout)).Gaps);
    }

    [Fact]
    public async Task Solve_WithStiffAndSoftNodes_AcceptsNoPenetration()
    {
        Matrix<double> half = Matrix<double>.Build.DenseOfDiagonalArray([0.5e-9, 0.5e6]);
        var joint = new TestJoint(new FlatShape([0, 25], [0, 0], [1], [1000], 2, 1), [half, half], [[-1e-7, 1]]);

        ContactField field = await joint.ToScorer().FieldAsync(new HoleSet([0]));

        Close.Within(1e-6, [100, 1000 - 1e-6], field.ContactForces);
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e-10)]
    public async Task Solve_OnANearlySingularJointThatTouchesWidely_MeetsTheOptimalityConditions(double nugget)
    {
        const int Nodes = 150;
        Matrix<double> c = Matrix<double>.Build.Dense(Nodes, Nodes, (i, j) => 1e-3 * (Math.Exp(-Math.Pow((i - j) / 9.0, 2)) + (i == j ? nugget : 0)));
        var joint = TestJoint.Random(6, Nodes, holes: 30) with { Compliances = [c, c], Gaps = [[.. Enumerable.Range(0, Nodes).Select(i => 0.3 + 0.1 * Math.Sin(i / 20.0))]] };
        var layout = new HoleSet(Enumerable.Range(0, 30));

        ContactField field = await joint.ToScorer().FieldAsync(layout);

        Vector<double> net = Vector<double>.Build.Dense(Nodes, i => field.ContactForces[i] - (joint.Shape.HoleNodes.Contains(i) ? 1000 : 0));
        Close.Within(1e-7, Vector<double>.Build.Dense(joint.Gaps[0]) + 2 * c * net, field.Gaps);
        Assert.All(field.Gaps.Zip(field.ContactForces), pair => Assert.Equal(0, Math.Min(pair.First, pair.Second)));
    }

    [Fact]
    public void Solve_FromAnAnchor_AllocatesNothing()
    {
        var workspace = new Workspace(TestJoint.Random(7, nodes: 200, holes: 40).ToCondition());
        var layout = new HoleSet([2, 10, 18, 26, 34]);
        ContactState anchor = workspace.AnchorAt(layout, 0);
        Move[] moves = [.. Enumerable.Range(0, 20).Select(i => Move.Shift(18, 2 * i + 1))];
        Array.ForEach(moves, move => workspace.Solve(anchor, layout, move));

        long before = GC.GetAllocatedBytesForCurrentThread();
        foreach (Move move in moves)
            workspace.Solve(anchor, layout, move);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void Solve_WhenTheUpdatesRunOut_RefactorsAndStaysRight()
    {
        var joint = TestJoint.Random(8, nodes: 300, holes: 100);
        var workspace = new Workspace(joint.ToCondition());
        var all = new HoleSet(Enumerable.Range(0, 100));

        workspace.Solve(workspace.AnchorAt(Layout.Empty, 0), Layout.Empty, Layout.Empty.MoveTo(all));

        Assert.True(workspace.Solver.Refactorizations > 0);
        Assert.Equal(new Oracle(joint).Measure(all).MaxGap, workspace.Measure(MaxGap).Totals[Measure.MaxGap], 1e-8);
    }
}
