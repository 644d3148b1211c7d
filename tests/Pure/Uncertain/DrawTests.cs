using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Mechanics.Uncertain;
using MathNet.Numerics.Distributions;

namespace FixtureMesh.Tests.Pure.Uncertain;

public class DrawTests
{
    private static readonly Draws Errors = new(new Uncertainty(0.05, 80, 0.4, 0.3), Seed: 7, 0, Samples: 2);

    [Theory]
    [InlineData(1, 100, true)]
    [InlineData(2, 100, false)]
    [InlineData(3, 15, false)]
    [InlineData(4, 1, true)]
    [InlineData(5, 5000, false)]
    public void Field_AtAnyPlacesInSpace_HasTheStatedCorrelation(int seed, double length, bool isFlat)
    {
        var random = new Random(seed);
        double Anywhere() => 9000 + 300 * random.NextDouble();
        Place[] places =
            [.. Enumerable.Range(0, 40).Select(_ => new Place(Anywhere(), Anywhere(), isFlat ? 5 : Anywhere()))];
        var field = new RandomField(places, length);

        // The field is linear in its normals, so its answers to unit vectors give its covariance exactly.
        double[] WeightsOf(int place) =>
        [
            .. Enumerable.Range(0, field.Normals)
                .Select(normal =>
                    field.At(place, [.. Enumerable.Range(0, field.Normals).Select(at => at == normal ? 1.0 : 0)])),
        ];
        double[][] weights = [.. Enumerable.Range(0, places.Length).Select(WeightsOf)];

        IEnumerable<int> all = Enumerable.Range(0, 40);
        foreach ((int one, int other) in from one in all from other in all select (one, other))
        {
            double expected = Math.Exp(-Math.Pow((places[one] - places[other]).Length / length, 2) / 2);
            Assert.Equal(expected, weights[one].Zip(weights[other], (a, b) => a * b).Sum(), 0.005);
        }
    }

    [Fact]
    public void Field_OfALongJoint_TakesMemoryInProportionToIt()
    {
        Place[] places = [.. Enumerable.Range(0, 20_000).Select(node => new Place(25 * (node / 10), 25 * (node % 10)))];
        long before = GC.GetAllocatedBytesForCurrentThread();

        var field = new RandomField(places, 100);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 5000L * places.Length);
        Assert.InRange(field.Normals, 1, places.Length / 2);
    }

    [Theory]
    [InlineData(1, false, false)]
    [InlineData(2, false, true)]
    [InlineData(3, true, false)]
    [InlineData(4, true, true)]
    public async Task Draw_SolvesAsAJointWithThatComplianceAndThoseForces(int seed, bool isElastic, bool drills)
    {
        const int Count = 12, Thrust = 80;
        TestJoint joint = TestJoint.Random(seed, nodes: 24, holes: 6, parts: 3, samples: 2);
        joint = isElastic ? joint.Elastic() : joint;
        BatchScorer scorer = joint.ToScorer();
        int[] steps = isElastic ? [4, 1, 3, 4] : [1, 3, 4];
        Layout layout = scorer.Condition.Shape.Fasteners.LayoutOf(steps);
        Criterion criterion =
            drills ? new(Objective.DrillingGap, 0.3) { LoadCase = new Drill(Thrust) } : new(Objective.MaxGap, 0.3);
        BatchScorer asSamples = await scorer.Draws.ScorerOfAsync(Errors, [.. Enumerable.Range(2, Count)]);

        DrawResult solved = await scorer.Draws.SolveAsync(new(layout, criterion, Errors, 0, Count), default);
        SampleMeasures[] searched =
            await asSamples.MeasureAsync(layout, [.. Enumerable.Range(0, Count)], criterion, default);

        for (int draw = 0; draw < Count; draw++)
        {
            ShopOracle real = OracleOf(joint, asSamples.Condition, draw);
            Installed last = real.States(steps, 0)[^1];
            foreach (Measures measures in new[] { solved.Outcomes[draw].Measures, searched[draw].Measures })
            {
                Assert.Equal(last.Gaps.Max(), measures.MaxGap, 1e-6);
                Assert.Equal(last.ContactForces.Max(), measures.MaxContactForce, 1e-3);
                Assert.Equal(
                    drills ? real.MaxDrillingGap(steps, Thrust) : double.NaN, measures[Measure.MaxDrillingGap], 1e-6);
            }
        }
    }

    [Fact]
    public async Task Draw_IsTheSameOnAnyThreads_InAnyBatch_AndKeepsItsOtherErrorsWithoutOne()
    {
        TestJoint joint = TestJoint.Random(5, samples: 2);
        var batch = new DrawBatch(new HoleSet([1, 4, 8]), new Criterion(Objective.MaxGap, 0.2), Errors, 0, 200);
        async Task<double[]> GapsUnderAsync(Draws draws) =>
            [.. (await joint.ToScorer().Draws.ScorerOfAsync(draws, [9])).Condition.InitialGaps(0)];

        DrawResult whole = await joint.ToScorer(threads: 1).Draws.SolveAsync(batch, default);
        DrawResult part =
            await joint.ToScorer(threads: 2).Draws.SolveAsync(batch with { First = 77, Count = 90 }, default);

        Assert.Equal(whole.Outcomes[77..167], part.Outcomes);
        Assert.Equal(200, whole.Outcomes.Distinct().Count());
        Assert.Equal(await GapsUnderAsync(Errors), await GapsUnderAsync(Errors.Without(ErrorSource.Forces)));
        Assert.NotEqual(await GapsUnderAsync(Errors), await GapsUnderAsync(Errors with { Seed = 8 }));
    }

    /// <summary>The chance of a PASS is summed exactly, over the counts of failures at every look.</summary>
    [Theory]
    [InlineData(0.8)]
    [InlineData(0.95)]
    public void Test_OfALayoutThatJustMissesTheConfidence_PassesItAtMostOnceInTwenty(double confidence)
    {
        var test = new ConformanceTest(confidence);
        (Dictionary<int, double> undecided, int taken, double passes) = (new() { [0] = 1 }, 0, 0);

        foreach (int count in test.Counts)
        {
            var more = new Binomial(1 - confidence, count - taken);
            (int Failures, double Chance)[] likely =
                [.. Enumerable.Range(0, count - taken + 1).Select(k => (k, more.Probability(k)))
                    .Where(k => k.Item2 > 1e-9)];
            var looks = undecided.SelectMany(
                _ => likely, (before, added) => (before.Key + added.Failures, before.Value * added.Chance))
                .GroupBy(path => path.Item1, path => path.Item2)
                .Select(paths => (Look: ConformanceTest.Of(count - paths.Key, count), Chance: paths.Sum()))
                .ToArray();
            passes += looks.Where(each => each.Look.Low >= confidence).Sum(each => each.Chance);
            undecided = looks.Where(each => each.Look.Low < confidence && !test.IsSettledBy(each.Look))
                .ToDictionary(each => count - each.Look.Conforming, each => each.Chance);
            taken = count;
        }

        Assert.InRange(passes, 0.01, 0.05);
    }

    private static ShopOracle OracleOf(TestJoint joint, ContactCondition drawn, int draw)
    {
        IEnumerable<int> points = Enumerable.Range(0, joint.Shape.Interfaces)
            .SelectMany(face => drawn.Shape.PointsBetween(face, face + 1));
        double[] gaps = [.. points.Select(point => drawn.InitialGaps(draw)[point])];
        double softness = drawn.SoftnessOf(draw);
        return new ShopOracle(
            RealAircraft.Changed(
                OracleJoint.Of(joint), gaps, softness, hole => drawn.StrengthOf(draw, hole) / softness));
    }
}
