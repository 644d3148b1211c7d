using CsCheck;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Drilling;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.LooseParts;

namespace FixtureMesh.Tests.Pure.Mechanics;

/// <summary>The oracle knows nothing of rigid motions. It is given the soft springs of the definition.</summary>
public class LoosePartTests
{
    private const double Soft = 300, Tolerance = 2e-4;

    private static readonly double[][] Stacks = [[6, -3], [-2, 6], [6, -1.5, 8], [-2, 4, -2]];

    private static readonly Gen<(TestJoint Joint, int[] Holes)> Cases = Gen.Select(
        Gen.Int[0, Stacks.Length - 1].Select(index => Stacks[index]), Gen.Int[1, 999], Gen.Int[0, 11].Array[0, 6],
        (stack, seed, holes) => (PlateStack.Of(stack, seed), holes.Distinct().ToArray()));

    /// <summary>
    /// With up to two fasteners the part's place is open, and it must stay near where it was measured.
    /// </summary>
    [Fact]
    public Task Solve_WithAnyFasteners_IsTheLimitOfSoftSprings() => Cases.ForAllAsync(25, async given =>
    {
        var layout = new HoleSet(given.Holes);

        ContactField field = await given.Joint.ToScorer().FieldAsync(layout);

        Close.Within(Tolerance, new Oracle(given.Joint.OnSoftSprings(Soft)).Solve(layout).Gaps, field.Gaps);
    });

    [Fact]
    public Task Install_OfElasticFasteners_IsTheLimitOfSoftSprings() => Cases.ForAllAsync(8, async given =>
    {
        (TestJoint joint, int[] steps) = (given.Joint.Elastic(), [0, 11, .. given.Holes, 5]);

        ContactField field = await joint.ToScorer().FieldAsync(new Sequence(steps));

        Close.Within(1e-3, new ShopOracle(joint.OnSoftSprings(Soft / 30)).Install(steps)[^1].Gaps, field.Gaps);
    });

    [Fact]
    public async Task Drill_BetweenFasteners_OpensWhatSoftSpringsGive_AndBeyondThemDropsThePart()
    {
        TestJoint joint = PlateStack.Of([6, -3]);
        var criterion = new Criterion(Objective.DrillingGap, 0.2) { LoadCase = new Drill(200) };
        int[] corners = [0, 1, 10, 11];

        DrilledHole[] held = await joint.ToScorer().DrillAsync(new HoleSet(corners), [0], criterion, default);
        DrilledHole[] loose = await joint.ToScorer().DrillAsync(new HoleSet([0]), [0], criterion, default);

        Dictionary<int, double> expected = new ShopOracle(joint.OnSoftSprings(Soft)).Drill(corners, 200);
        Close.Within(Tolerance, held.Select(hole => expected[hole.Hole]), held.Select(hole => hole.Gap));
        Assert.Equal(FallenParts.Gap, loose[^1].Gap);
    }

    [Theory]
    [InlineData(double.PositiveInfinity, double.PositiveInfinity, 1, 2)]
    [InlineData(double.PositiveInfinity, double.PositiveInfinity, 5, 3)]
    [InlineData(1000, double.PositiveInfinity, 9, 3)]
    [InlineData(500, 500, 9, 3)]
    [InlineData(300, -300, 9, 3)]
    public void RigidMotions_OfAShape_LeaveOutItsSlides(
        double alongRadius, double acrossRadius, int rows, int motions)
    {
        (Place Place, Place Normal)[] nodes =
        [
            .. from column in Enumerable.Range(-6, 13)
               from row in Enumerable.Range(-rows / 2, rows)
               let at = (X: 20.0 * column, Y: 20.0 * row)
               let height = -at.X * at.X / (2 * alongRadius) - at.Y * at.Y / (2 * acrossRadius)
               select (new Place(at.X, at.Y, height), new Place(at.X / alongRadius, at.Y / acrossRadius, 1).Unit),
        ];

        double[][] found =
            RigidMotions.Of([.. nodes.Select(node => node.Place)], [.. nodes.Select(node => node.Normal)]);

        Assert.Equal(motions, found.Length);
        Assert.All(found, motion => Assert.Equal(1, motion.Average(value => value * value), 1e-9));
    }
}
