using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Fastening;
using FixtureMesh.Mechanics.Inspecting;
using FixtureMesh.Mechanics.Uncertain;
using MathNet.Numerics.Distributions;

namespace FixtureMesh.Tests.Pure.Uncertain;

/// <summary>Readings of a joint with a loose part, against the same part on very soft springs.</summary>
public class LoosePartReadingTests
{
    private static readonly int[] Holes = [0, 2, 3, 5];
    private static readonly TestJoint Joint = Loose(TestJoint.Random(3, nodes: 24, holes: 6));
    private static readonly TestJoint OnSprings = Joint.OnSoftSprings(1e2);

    [Fact]
    public async Task Probability_AfterAReading_IsThatOfBayessRule()
    {
        var errors = new Uncertainty(0.02, 70, 0.15, 0.1);
        double[] predicted = GapsOf(new ShopOracle(OnSprings), Holes);
        (int node, double tolerance) = (predicted.IndexOf(predicted.Max()), 1.1 * predicted.Max());
        var reading = new Reading(new(0, [node], [1]), 0.95 * tolerance, Bound.None, Uncertainty: 0.02);
        var draws = new Draws(errors, 1, 0, 1) { Observed = [new([.. Holes], [reading])] };
        DrawScorer scorer = Joint.ToScorer().Draws;

        DrawResult solved =
            await scorer.SolveAsync(new(new HoleSet(Holes), new(Objective.MaxGap, 1), draws, 0, 1000), default);

        (RealAircraft real, Random random) = (RealAircraft.Of(OnSprings, errors), new Random(1));
        double[][] all = [.. Enumerable.Range(0, 1500).Select(_ => GapsOf(real.Draw(random), Holes))];
        double WeightOf(double[] gaps) => Normal.PDF(gaps[node], reading.Uncertainty, reading.Gap);
        double truth = all.Where(gaps => gaps.Max() <= tolerance).Sum(WeightOf) / all.Sum(WeightOf);
        Assert.Equal(truth, solved.Outcomes.Average(draw => draw.Measures.MaxGap <= tolerance ? 1 : 0), 0.06);
        Assert.True((await scorer.WeighAsync(draws, [], default)).IsExplained);
    }

    [Fact]
    public async Task Gaps_MeasuredWithFastenersInPlace_BoundTheGapWithMore()
    {
        var real = new ShopOracle(OnSprings);
        ContactCondition condition = (Joint with { Gaps = [GapsOf(real, Holes)] }).ToCondition();

        Assert.True(new Unfastening(condition, new HoleSet(Holes)).TryFree(0));

        foreach (int[] holes in (int[][])[Holes, [.. Holes, 1], [.. Holes, 4], [.. Holes, 1, 4]])
        {
            ContactField[] cases =
                await condition.WithExtremes!.ToScorer().SolveAsync(new HoleSet(holes), [0, 1, 2], default);
            double widest = cases.Max(field => field.Gaps[..condition.Shape.Points.Length].Max());
            Assert.InRange(widest - GapsOf(real, holes).Max(), -0.003, holes == Holes ? 0.003 : 0.1);
        }
    }

    private static TestJoint Loose(TestJoint joint) =>
        joint with { Shape = joint.Shape with { Y = [.. joint.Shape.X.Select(x => 3 * x % 40)], Floating = [0] } };

    private static double[] GapsOf(ShopOracle real, int[] holes) => real.States(holes, 0)[^1].Gaps;
}
