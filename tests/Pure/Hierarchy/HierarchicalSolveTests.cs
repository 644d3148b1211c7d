using CsCheck;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Contact.Structures;
using FixtureMesh.Mechanics.Drilling;
using FixtureMesh.Mechanics.Hierarchy;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.LocalMoves;
using FixtureMesh.Mechanics.Scoring;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Tests.Pure.Hierarchy;

/// <summary>The contact solver on a hierarchical M, against the oracle and against a dense M.</summary>
public class HierarchicalSolveTests
{
    private static readonly Criterion AtRest = new(Objective.MaxGap, 0.2);

    [Fact]
    public Task Drill_OnAnyStackAndFasteners_GivesTheOraclesGaps() =>
        Gen.Select(Gen.Int[1, 1000], Gen.Int[2, 3], Gen.Bool, Gen.Int[0, 9].Array[0, 6]).ForAllAsync(12, async given =>
        {
            (int seed, int parts, bool isElastic, int[] steps) = given;
            TestJoint joint = TestJoint.Random(seed, nodes: 40, parts: parts);
            (joint, Layout layout) = isElastic
                ? (joint.Elastic(), new Sequence(steps))
                : (joint, new(steps.Distinct()));
            var drilling = new Criterion(Objective.DrillingGap, 0.2) { LoadCase = new Drill(250) };

            DrilledHole[] holes =
                await joint.ToHierarchical(leafNodes: 6).ToScorer().DrillAsync(layout, [0], drilling, default);

            Close.Within(1e-7, new ShopOracle(joint).Drill(layout.Steps, 250).Values, holes.Select(hole => hole.Gap));
        });

    [Fact]
    public Task Solve_WithHundredsOfTouchingPoints_AgreesWithTheDenseSolver() =>
        Gen.Select(Gen.Int[1, 1000], Gen.Int[2, 3], Gen.Bool).ForAllAsync(4, async given =>
        {
            (int seed, int parts, bool isElastic) = given;
            TestJoint joint = Tight(TestJoint.Random(seed, nodes: 320, holes: 40, parts: parts));
            IEnumerable<int> holes = Enumerable.Range(0, 20).Select(hole => 2 * hole);
            (joint, Layout layout) = isElastic ? (joint.Elastic(), new Sequence([.. holes])) : (joint, new(holes));
            Move[] moves = [Move.Shift(4, 5), Move.Free(20), Move.Fasten(31)];
            (BatchScorer dense, BatchScorer hierarchical) = (joint.ToScorer(), joint.ToHierarchical(40).ToScorer());

            ContactField field = await hierarchical.FieldAsync(layout);
            Score[] scores = await hierarchical.ScoreAsync(new Batch(layout, moves, AtRest, [0]), default);

            Assert.InRange(field.ContactForces.Count(force => force > 0), 100, 1000);
            Close.Within(1e-7, (await dense.FieldAsync(layout)).Gaps, field.Gaps);
            Close.Within(
                1e-7,
                (await dense.ScoreAsync(new Batch(layout, moves, AtRest, [0]), default)).Select(score => score.Value),
                scores.Select(score => score.Value));
        });

    [Fact]
    public async Task Solve_AfterOtherLayoutsAndOnOtherThreads_GivesTheSameBits()
    {
        ContactCondition condition = Tight(TestJoint.Random(5, nodes: 320, holes: 40)).ToHierarchical(leafNodes: 40);
        var layout = new HoleSet(Enumerable.Range(0, 20).Select(hole => 2 * hole));
        var batch = new Batch(layout, [.. layout.Holes.Select(hole => Move.Shift(hole, hole + 1))], AtRest, [0]);
        BatchScorer used = condition.ToScorer(threads: 3);
        await used.FieldAsync(layout.After(Move.Shift(8, 9)));

        Assert.Equal(await condition.ToScorer().ScoreAsync(batch, default), await used.ScoreAsync(batch, default));
    }

    [Fact]
    public async Task Moves_SolvedLocally_AgreeWithTheWholeJointAndAreNotAllSolvedOnIt()
    {
        const int Nodes = LocalSolver.LeastPoints + 45, Holes = Nodes / 8 + 1;
        var shape = new FlatShape(
            [.. Enumerable.Range(0, Nodes).Select(node => 25.0 * node)], new double[Nodes],
            [.. Enumerable.Range(0, Holes).Select(hole => 8 * hole)], [.. Enumerable.Repeat(1000.0, Holes)],
            Parts: 2, Samples: 1).ToJointShape();
        var partition = Partition.Along(shape.Map);
        HierarchicalMatrix beam = Peeling.Build(partition, BendOfAnEndlessBeam, threads: 2, _ => { });
        var structure = new HierarchicalStructure(HierarchicalSum.Of(shape, partition, [beam, null], 2), shape);
        BatchScorer scorer =
            structure.With(shape, [.. shape.Nodes.Select(at => 1 + 0.3 * Math.Sin(at.X / 170))]).ToScorer();
        var layout = new HoleSet(Enumerable.Range(0, Nodes / 24).Select(fastener => 3 * fastener));

        // At both ends, to a neighbour, to the far end, to a hole whose window overlaps, and in three places at once.
        // The last hole lies beyond the last window.
        Move[] moves =
        [
            Move.Free(0), Move.Free(layout.Holes[^1]), Move.Shift(300, 301), Move.Shift(30, 700), Move.Shift(300, 340),
            Move.Fasten(Holes - 1), new([30, 300, 600], [], []),
        ];
        var batch = new Batch(layout, moves, AtRest, [0]);
        Score[] whole = await scorer.ScoreAsync(batch, default);
        Score[] local =
            await scorer.ScoreAsync(batch with { Criterion = AtRest with { AllowsLocalSolves = true } }, default);

        Close.Within(1e-5, whole.Select(score => score.Value), local.Select(score => score.Value));
        Close.Within(
            0.1, whole.Select(at => at.Measures.MaxContactForce), local.Select(at => at.Measures.MaxContactForce));
        Assert.NotEqual(whole[..4], local[..4]);
        Assert.Equal(whole[^1], local[^1]);
    }

    [Theory]
    [InlineData(6, -3, 8)]
    [InlineData(-3, 6, -4)]
    public async Task Solve_WithLooseParts_AgreesWithTheDenseSolver(double top, double middle, double bottom)
    {
        TestJoint joint = PlateStack.Of([top, middle, bottom]);
        var layout = new HoleSet([0, 3, 4, 7, 10, 11]);

        ContactField field = await joint.ToHierarchical(leafNodes: 8).ToScorer().FieldAsync(layout);

        Close.Within(1e-6, (await joint.ToScorer().FieldAsync(layout)).Gaps, field.Gaps);
    }

    [Fact]
    public void Sum_OfPartsThatCoverSomeNodesUnderSpringsWithFeet_HasEveryTermOfTheDenseOne()
    {
        const int Nodes = 96;
        var random = new Random(1);
        int[][] covers =
            [[.. Enumerable.Range(0, Nodes)], [.. Enumerable.Range(20, 30)], [.. Enumerable.Range(0, Nodes)]];
        Matrix<double>[] parts =
            [.. covers.Select(nodes => BeddedBeam.Compliance([.. Enumerable.Range(0, nodes.Length)], random))];

        // The leaves have 12 nodes, so these feet reach over cuts of every level, and two meet across one.
        int[] holes = [5, 11, 24, 35, 47, 48, 72];
        var shape = new JointShape(
            [.. Enumerable.Range(0, Nodes).Select(node => new Place(25 * node, 0))],
            node => covers[1].Contains(node) ? [0, 1, 2] : [0, 2],
            holes.Select(node => (node, 100.0)),
            samples: 1,
            toolingAt: hole => new Tooling(1000 + hole, null),
            footAt: hole => [(holes[hole] - 1, 0.2), (holes[hole], 0.5), (holes[hole] + 1, 0.3)]);
        ContactStructure dense =
            Conditions.Assemble(shape, (part, node) => parts[part].Row(Array.IndexOf(covers[part], node)).ToArray());
        double[][] gaps = [new double[shape.Points.Length]];

        ContactStructure sum = new TestJoint(null!, parts, gaps).ToHierarchical(leafNodes: 12, shape).Structure;

        int[] rows = [.. Enumerable.Range(0, shape.Rows)];
        double[] forces = Array.ConvertAll(rows, _ => random.NextDouble());
        (double[] expected, double[] found) = (new double[32], new double[32]);
        dense.AddRows(expected, rows, forces, from: dense.Length - 32);
        sum.AddRows(found, rows, forces, from: dense.Length - 32);
        Close.Within(1e-10, expected, found);
        Close.Within(
            1e-11,
            rows.SelectMany(_ => rows, (row, column) => dense[row, column]),
            rows.SelectMany(_ => rows, (row, column) => sum[row, column]));
    }

    /// <summary>On an elastic bed.</summary>
    private static Panel BendOfAnEndlessBeam(Panel loads)
    {
        const int Reach = 120;
        double[] bends = [.. Enumerable.Range(0, Reach).Select(at => 0.25 * at)
            .Select(x => 1e-3 * Math.Exp(-x) * (Math.Cos(x) + Math.Sin(x)))];
        var moved = new Panel(loads.Rows, loads.Columns);
        for (int row = 0; row < loads.Rows; row++)
        {
            for (int other = Math.Max(0, row + 1 - Reach); other < Math.Min(loads.Rows, row + Reach); other++)
                Simd.AddScaled(moved[row], bends[Math.Abs(row - other)], loads[other], loads.Width);
        }

        return moved;
    }

    /// <summary>Parts that interfere touch all along.</summary>
    private static TestJoint Tight(TestJoint joint) =>
        joint with { Gaps = [.. joint.Gaps.Select(gaps => Array.ConvertAll(gaps, gap => 0.01 * gap - 1))] };
}
