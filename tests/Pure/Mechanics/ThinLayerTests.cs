using CsCheck;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Scoring;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Tests.Pure.Mechanics;

/// <summary>Joints whose touching points make a matrix with a condition number of 1e10 or more.</summary>
public class ThinLayerTests
{
    private static readonly Criterion MaxGap = new(Objective.MaxGap, 0.2);
    private static readonly double[][] Shimmed = [[6, 0.1, 8], [6, 0.05, 0.1, 8]];
    private static readonly double[][] Soft = [[0.3, 0.3], [6, 0.1, 8], [6, -0.1, 8], [6, -0.05, -0.1, 8]];
    private static readonly Gen<int[]> Holes = Gen.Int[0, 11].Array[1, 6].Select(holes => holes.Distinct().ToArray());

    /// <summary>The optimality conditions have one solution, and are checked with the oracle's own matrix.</summary>
    [Fact]
    public Task Solve_WithShimsBetweenThickPlates_MeetsTheOptimalityConditions() =>
        Gen.Select(Gen.Int[0, Shimmed.Length - 1].Select(index => Shimmed[index]), Gen.Int[1, 999], Holes, Holes)
            .ForAllAsync(20, async given =>
        {
            TestJoint joint = PlateStack.Of(given.Item1, given.Item2);
            (Layout from, Layout to) = (new HoleSet(given.Item3), new HoleSet(given.Item4));

            ContactField field = await joint.ToScorer().FieldAsync(to);
            Score[] moved = await joint.ToScorer().ScoreAsync(new Batch(from, [from.MoveTo(to)], MaxGap, [0]), default);

            bool IsFastened(int point) =>
                given.Item4.Any(hole => joint.Shape.HoleNodes[hole] == point % joint.Shape.Nodes);
            Vector<double> net = Vector<double>.Build
                .Dense(field.Gaps.Length, point => field.ContactForces[point] - (IsFastened(point) ? 1000 : 0));
            Close.Within(
                2e-5, Vector<double>.Build.Dense(joint.Gaps[0]) + new Oracle(joint).Compliance * net, field.Gaps);
            Assert.All(field.Gaps.Zip(field.ContactForces), pair => Assert.Equal(0, Math.Min(pair.First, pair.Second)));
            Assert.Equal(field.Gaps.Max(), moved[0].Value, 2e-5);
        });

    /// <summary>A fastener that closes its own gap keeps its force, whatever its stiffness.</summary>
    [Fact]
    public Task Install_OfStiffFastenersOnSoftParts_KeepsTheForcesOfThoseThatCloseTheirGap() =>
        Gen.Select(Gen.Int[0, Soft.Length - 1].Select(index => Soft[index]), Gen.Int[1, 999], Holes)
            .ForAllAsync(20, async given =>
        {
            TestJoint constant = PlateStack.Of(given.Item1, given.Item2, waviness: 0.02);
            TestJoint elastic =
                constant with { Shape = constant.Shape with { Stiffnesses = [.. Enumerable.Repeat(5e6, 12)] } };

            ContactField field = await elastic.ToScorer().FieldAsync(new Sequence(given.Item3));

            Close.Within(1e-3, (await constant.ToScorer().FieldAsync(new HoleSet(given.Item3))).Gaps, field.Gaps);
        });

    [Fact]
    public async Task Score_OfALayoutThatCannotBeSolved_FailsAloudAndGivesNoFigure()
    {
        TestJoint joint = PlateStack.Of([6, 0.1, 8]);
        joint.Compliances[1] *= 1e12;
        var batch = new Batch(Layout.Empty, [new Move([], [0, 5, 11], [])], MaxGap, [0]);

        await Assert.ThrowsAsync<ContactBreakdownException>(() => joint.ToScorer().ScoreAsync(batch, default));
    }
}
