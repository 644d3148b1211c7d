using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Tests.Pure.Mechanics;

public class LargeJointTests
{
    private const int Nodes = ContactGuess.LeastPoints + 77;

    /// <summary>An endless beam on an elastic bed.</summary>
    private static readonly double[] Deflections = [.. Enumerable.Range(0, Nodes).Select(apart => 0.25 * apart).Select(x => 1e-3 * Math.Exp(-Math.Min(x, 99)) * (Math.Cos(x) + Math.Sin(x)))];

    private static readonly double[] Gaps = [.. Enumerable.Range(0, Nodes).Select(node => 0.5 + 0.3 * Math.Sin(0.21 * node) * Math.Cos(0.013 * node))];

    [Fact]
    public async Task Guess_OnARing_FindsTheContactsAtTheCutAsElsewhere()
    {
        int[] nodes = [.. Enumerable.Range(0, Nodes)], holeNodes = [.. nodes.Where(node => node % 17 == 1)];
        Place OnRing(int node) =>
            double.SinCosPi(2.0 * node / Nodes) is var (y, z) ? new(0, 1e4 * y, 1e4 * z) : default;
        var shape = new JointShape(
            [.. nodes.Select(OnRing)], _ => [0, 1], holeNodes.Select(node => (node, 1000.0)), 1,
            unrolled: [.. nodes.Select(node => new Place(node, 0))]);
        double[] RowOf(int part, int node) => part == 0
            ? [.. nodes.Select(other => Deflections[Math.Min(Math.Abs(node - other), Nodes - Math.Abs(node - other))])]
            : [];

        // Interfering parts touch all along, so each window's forces depend on those beyond its ends.
        ContactCondition condition = Conditions.Assemble(shape, RowOf).With(shape, [.. Gaps.Select(gap => gap - 0.7)]);
        var loads = new PointLoads();
        Enumerable.Range(0, holeNodes.Length).ToList().ForEach(hole => loads.AddFastener(condition, 0, hole, 1));

        int[] guessed = new ContactGuess().Touching(condition, 0, loads);

        var all = new HoleSet(Enumerable.Range(0, holeNodes.Length));
        double[] forces = (await condition.ToScorer().SolveAsync(all, [0], default))[0].ContactForces;
        static bool IsAtCut(int point) => point is < 40 or > Nodes - 40;
        Assert.Equal(nodes.Where(point => IsAtCut(point) && forces[point] > 0), guessed.Where(IsAtCut));
    }

    [Fact]
    public async Task Solve_FromAGuess_MeetsTheOptimalityConditionsWhateverCameBefore()
    {
        int[] holeNodes = [.. Enumerable.Range(0, Nodes / 5).Select(hole => 5 * hole)];
        JointShape shape = new FlatShape(
            [.. Enumerable.Range(0, Nodes).Select(node => 25.0 * node)], new double[Nodes], holeNodes,
            [.. holeNodes.Select(_ => 1000.0)], 2, 1).ToJointShape();
        double[] RowOf(int part, int node) =>
            part == 0 ? [.. Enumerable.Range(0, Nodes).Select(other => Deflections[Math.Abs(node - other)])] : [];
        ContactCondition condition = Conditions.Assemble(shape, RowOf).With(shape, Gaps);
        BatchScorer fresh = condition.ToScorer(), used = condition.ToScorer();
        var layout = new HoleSet(Enumerable.Range(0, holeNodes.Length / 4).Select(i => 4 * i));
        await used.SolveAsync(layout.After(Move.Shift(8, 9)), [0], default);

        ContactField field = (await fresh.SolveAsync(layout, [0], default))[0];

        Assert.Equal(field.Gaps, (await used.SolveAsync(layout, [0], default))[0].Gaps);
        Assert.True(field.ContactForces.Count(force => force > 0) > 100);
        double[] net = [.. field.ContactForces.Select((force, node) => force - (node % 5 == 0 && layout.Contains(node / 5) ? 1000 : 0))];
        for (int node = 0; node < Nodes; node++)
        {
            Assert.Equal(Gaps[node] + net.Select((force, other) => force * Deflections[Math.Abs(node - other)]).Sum(), field.Gaps[node], 1e-7);
            Assert.Equal(0, Math.Min(field.Gaps[node], field.ContactForces[node]));
        }
    }
}
