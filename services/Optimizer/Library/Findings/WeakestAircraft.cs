using FixtureMesh.Domain;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Optimizer.Findings;

/// <summary>
/// A cloud's draws fall on each aircraft too seldom to show one that is likely to fail. So the aircraft with the least
/// margin get draws of their own.
/// </summary>
internal static class WeakestAircraft
{
    /// <summary>Null for one aircraft.</summary>
    public static async Task<V1.SampleConformance?> FindAsync(IDrawnSubject study, Draws draws)
    {
        if (draws.Samples == 1)
            return null;
        (Criterion criterion, var plan) = (study.Request.Criterion, new ConformancePlan(study.Request));
        int[] samples = [.. Enumerable.Range(draws.FirstSample, draws.Samples)];
        IEnumerable<int> tightestFirst =
            from result in await study.MeasureAsync(samples)
            orderby result.UseUnder(criterion) descending
            select result.Sample;
        List<V1.SampleConformance> tested = [];
        foreach (int sample in tightestFirst.Take(plan.AircraftTestedAlone))
        {
            Draws own = draws with { FirstSample = sample, Samples = 1 };
            DrawOutcome[] outcomes = await study.SolveDrawsAsync(own, plan.DrawsOfOneAircraft);
            tested.Add(new V1.SampleConformance
            {
                Sample = study.Joint.Samples[sample],
                Count = outcomes.Length,
                Conforming = outcomes.Count(outcome => outcome.Meets(study.Request.Target)),
            });
        }

        return tested.MinBy(each => each.Conforming);
    }
}
