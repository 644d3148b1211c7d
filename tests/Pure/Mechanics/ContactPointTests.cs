using CsCheck;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Patches;
using FixtureMesh.Mechanics.Scoring;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Tests.Pure.Mechanics;

public class ContactPointTests
{
    private const int Nodes = 48;

    /// <summary>
    /// Between two skins on a helix, a doubler covers some nodes. Elsewhere the skins touch each other.
    /// </summary>
    [Fact]
    public Task Solve_OnACurvedJointWithAShortDoubler_MeetsTheOptimalityConditions() =>
        Gen.Select(Gen.Int[0, 9999], Gen.Int[0, 30], Gen.Int[1, 18]).ForAllAsync(12, async drawn =>
        {
            (int seed, int first, int covered) = drawn;
            int[] all = [.. Enumerable.Range(0, Nodes)];
            int[][] covers = [all, all[first..(first + covered)], all];
            Matrix<double> ComplianceOn(int[] nodes, int part) => TestJoint.Random(seed + part, Nodes).Compliances[0]
                .SubMatrix(nodes[0], nodes.Length, nodes[0], nodes.Length);
            Matrix<double>[] parts = [.. covers.Select(ComplianceOn)];
            var shape = new JointShape(
                [.. covers[0].Select(node =>
                    new Place(100 * Math.Cos(0.2 * node), 100 * Math.Sin(0.2 * node), 10 * node))],
                node => covers[1].Contains(node) ? [0, 1, 2] : [0, 2],
                Enumerable.Range(0, 8).Select(hole => (6 * hole + 1, 900.0)),
                samples: 1);
            ContactStructure structure =
                Conditions.Assemble(shape, (part, node) => [.. parts[part].Row(node - covers[part][0])]);
            var condition = new ContactCondition(structure, shape);
            Vector<double> initial =
                Vector<double>.Build.Dense(shape.Points.Length, point => 0.4 + 0.1 * Math.Sin(point));
            initial.ToArray().CopyTo(condition.InitialGaps(0));
            var layout = new HoleSet([0, 2, 3, 6]);

            ContactField field = (await condition.ToScorer().SolveAsync(layout, [0], default))[0];

            bool IsFastened(int point) => layout.Holes.Any(hole => 6 * hole + 1 == shape.Points[point].Node);
            Vector<double> net = Vector<double>.Build.Dense(initial.Count, point =>
                field.ContactForces[point] - (IsFastened(point) ? 900 : 0));
            Vector<double> expected = initial;
            foreach ((int part, Matrix<double> compliance) in parts.Index())
            {
                Matrix<double> sides = Matrix<double>.Build.Dense(initial.Count, compliance.RowCount, (point, column) =>
                    shape.Points[point].Node != covers[part][column] ? 0
                    : shape.Points[point].Upper == part ? 1 : shape.Points[point].Lower == part ? -1 : 0);
                expected += sides * (compliance * sides.TransposeThisAndMultiply(net));
            }

            Assert.Equal(Nodes + covered, shape.Points.Length);
            Close.Within(1e-7, expected, field.Gaps);
            Assert.All(field.Gaps.Zip(field.ContactForces), pair => Assert.Equal(0, Math.Min(pair.First, pair.Second)));
            ContactCondition patch =
                PatchModel.Cut(condition, layout, [field], [.. Enumerable.Range(0, 8)], margin: 1e9);
            Close.Within(1e-7, field.Gaps, (await patch.ToScorer().SolveAsync(layout, [0], default))[0].Gaps);
        });

    [Fact]
    public async Task Score_OfConditionsThatTakeTurnsOnOneStructure_GivesEachTheBitsThatItGivesAlone()
    {
        var joint = TestJoint.Random(1, nodes: 90, holes: 20, samples: 12);
        ContactStructure structure = joint.ToCondition().Structure;
        var workspaces = new WorkspacePool(structure, new SolverThreads(2), new AnchorMemory(long.MaxValue));
        TestJoint[] aircraft = [.. joint.Gaps.Select((gaps, i) => joint with
        {
            Shape = joint.Shape with { Samples = 1, HoleForces = [.. joint.Shape.HoleForces.Select(f => f + 50 * i)] },
            Gaps = [gaps],
        })];
        BatchScorer[] shared = [.. aircraft.Select(one =>
            new BatchScorer(structure.With(one.Shape.ToJointShape(), one.Gaps), workspaces))];
        var batch = new Batch(
            new HoleSet([2, 9, 16]), [Move.None, Move.Shift(9, 10), Move.Fasten(5)], new(Objective.MaxGap, 0.2), [0]);

        foreach (int turn in Enumerable.Range(0, 30).Select(turn => 5 * turn % 12))
            Assert.Equal(
                await aircraft[turn].ToScorer().ScoreAsync(batch, default),
                await shared[turn].ScoreAsync(batch, default));
    }
}
