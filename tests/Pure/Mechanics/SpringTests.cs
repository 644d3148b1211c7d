using CsCheck;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Fastening;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Tests.Pure.Mechanics;

public class SpringTests
{
    private static readonly Criterion AtRest = new(Objective.MaxGap, 0.2);

    private static readonly Gen<(int Seed, int Parts, double Power, int[] Steps)> Cases =
        Gen.Select(Gen.Int[1, 1000], Gen.Int[2, 3], Gen.Double[1, 6], Gen.Int[0, 9].Array[1, 14]);

    [Fact]
    public Task Install_OfAnySequence_GivesTheOraclesGapsAndForcesAfterEveryStep() =>
        Cases.ForAllAsync(40, async given =>
    {
        TestJoint joint = TestJoint.Random(given.Seed, nodes: 24, parts: given.Parts)
            .Elastic(Math.Pow(10, given.Power));
        List<Installed> expected = new ShopOracle(joint).Install(given.Steps);
        BatchScorer scorer = joint.ToScorer();

        StepTable table = await scorer.InstallAsync(given.Steps, [0], default);
        Score score = (await scorer.ScoreAsync(new(new Sequence(given.Steps), [Move.None], AtRest, [0]), default))[0];

        Close.Within(1e-7, expected[^1].Gaps, (await scorer.FieldAsync(new Sequence(given.Steps))).Gaps);
        Close.Within(1e-7, expected.Select(step => step.Gaps.Max()), table.Steps.Select(step => step.MaxGap));
        foreach ((Installed step, StepResult found) in expected.Zip(table.Steps))
            Close.Within(
                1e-2, given.Steps.Distinct().Take(step.Pulls.Count).Select(hole => step.Pulls[hole]), found.Forces);
        Assert.Equal(expected[^1].ContactForces.Max(), score.Measures.MaxContactForce, 1e-2);
        Assert.Equal(expected.Max(step => step.ContactForces.Max()), score.Measures[Measure.PeakContactForce], 1e-2);
    });

    [Fact]
    public async Task Install_OfMoreStepsThanTheSolverHasUpdates_StillAgrees()
    {
        TestJoint joint = TestJoint.Random(3, nodes: 60, holes: 30).Elastic();
        var random = new Random(1);
        int[] steps = [.. Enumerable.Range(0, 150).Select(_ => random.Next(30))];

        var field = await joint.ToScorer().FieldAsync(new Sequence(steps));

        Close.Within(1e-7, new ShopOracle(joint).Install(steps)[^1].Gaps, field.Gaps);
    }

    [Fact]
    public async Task Install_WithVerySoftSprings_IsTheLayoutOfConstantForces()
    {
        TestJoint joint = TestJoint.Random(4).Elastic(stiffness: 1e-3);

        var field = await joint.ToScorer().FieldAsync(new Sequence([7, 2, 4]));

        Close.Within(1e-5, new Oracle(joint).Solve(new HoleSet([2, 4, 7])).Gaps, field.Gaps);
    }

    [Fact]
    public async Task Score_WithALimitThatOnlyAnEarlierStepPasses_IsAPenalty()
    {
        (TestJoint joint, int[] steps, double last, double peak) = (
            from seed in Enumerable.Range(1, 50)
            let tried = TestJoint.Random(seed).Elastic(force: 400)
            let order = new[] { 3, 4, 2, 5 }
            let forces = new ShopOracle(tried).Install(order).ConvertAll(step => step.ContactForces.Max())
            where forces.Max() > 1.2 * forces[^1]
            select (tried, order, forces[^1], forces.Max())).First();
        Criterion criterion = AtRest.WithForceLimit((last + peak) / 2);

        Score[] scores = await joint.ToScorer()
            .ScoreAsync(new(new Sequence(steps), [Move.None], criterion, [0]), default);

        Assert.Equal(new Violation(criterion.Limits.All[0], peak).Merit, scores[0].Merit, 1e-2);
    }

    [Fact]
    public Task MoveTo_BetweenAnySequences_LeadsThere() =>
        Gen.Select(Gen.Int[0, 6].Array[0, 9], Gen.Int[0, 6].Array[0, 9]).ForAll(300, pair =>
        {
            (Layout from, Layout to) = (new Sequence(pair.Item1), new Sequence(pair.Item2));
            Assert.Equal(pair.Item2, from.After(from.MoveTo(to)).Steps);
        });
}
