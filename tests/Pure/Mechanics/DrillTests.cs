using CsCheck;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Drilling;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Tests.Pure.Mechanics;

public class DrillTests
{
    private const double Thrust = 250;

    private static readonly Criterion Drilling = new(Objective.DrillingGap, 0.2) { LoadCase = new Drill(Thrust) };

    [Fact]
    public Task Drill_OnAnyLayout_GivesTheOraclesGapAtEveryFreeHole() =>
        Gen.Select(Gen.Int[1, 1000], Gen.Int[2, 3], Gen.Bool, Gen.Int[0, 9].Array[0, 6]).ForAllAsync(24, async given =>
        {
            (int seed, int parts, bool isElastic, int[] steps) = given;
            TestJoint joint = TestJoint.Random(seed, nodes: 24, parts: parts, samples: 2);
            joint = joint with { Shape = joint.Shape with { Thrusts = [0, 90, .. new double?[8]] } };
            (joint, Layout layout) = isElastic
                ? (joint.Elastic(), new Sequence(steps))
                : (joint, new(steps.Distinct()));

            DrilledHole[] holes = await joint.ToScorer().DrillAsync(layout, [0, 1], Drilling, default);

            Dictionary<int, double> expected = new ShopOracle(joint).Drill(layout.Steps, Thrust);
            Assert.Equal(expected.Keys, holes.Select(hole => hole.Hole));
            Close.Within(1e-7, expected.Values, holes.Select(hole => hole.Gap));
        });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Score_UnderACutoff_AbandonsOnlyWorseLayoutsAndIsTheSameOnAnyThreads(bool isElastic)
    {
        TestJoint joint = TestJoint.Random(8, nodes: 30, holes: 12, samples: 2);
        (joint, Layout from) = isElastic ? (joint.Elastic(), new Sequence([9, 1, 5])) : (joint, new([1, 5, 9]));
        Move[] moves = [Move.None, .. Enumerable.Range(0, 12).Except(from.Holes).Select(to => Move.Shift(5, to))];
        double[] truth =
            Array.ConvertAll(moves, move => new ShopOracle(joint).MaxDrillingGap(from.After(move).Steps, Thrust));
        var batch = new Batch(from, moves, Drilling, [0, 1]) { Cutoff = truth.Order().ElementAt(3) + 1e-6 };

        Score[] scores = await joint.ToScorer().ScoreAsync(batch, default);

        Assert.Equal(scores, await joint.ToScorer(threads: 3).ScoreAsync(batch, default));
        Assert.Contains(scores, score => score.IsAbandoned);
        Assert.All(scores.Zip(truth), pair => Assert.InRange(
            pair.First.Value, pair.First.IsAbandoned ? batch.Cutoff : pair.Second - 1e-7, pair.Second + 1e-7));
    }
}
