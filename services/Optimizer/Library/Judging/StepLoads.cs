using FixtureMesh.Domain;
using FixtureMesh.Optimizer.Solving;

namespace FixtureMesh.Optimizer.Judging;

/// <summary>Counts each step into the measures of constant forces that are tightened in a given order.</summary>
internal sealed class StepLoads(RemoteScorer scorer, int[] order, CancellationToken cancellation)
{
    /// <param name="measures">Those after the last step, on all samples.</param>
    public async Task<Measures> AddToAsync(Measures measures, Criterion criterion)
    {
        if (criterion.Limits.All.Count == 0 && !criterion.ReadsStrain)
            return measures;
        List<V1.SolveSequenceResponse> steps = await scorer.StepsAsync(order, criterion, cancellation);
        measures = Raised(measures, Measure.MaxStrain, steps.Max(step => step.MaxStrain));
        measures = Raised(measures, Measure.MaxPressure, steps.Max(step => step.MaxPressure));
        if (criterion.Limits.All.OfType<ContactForceLimit>().Any())
            measures = measures.With(Measure.PeakContactForce, steps.Max(step => step.MaxContactForce));
        if (criterion.Limits.Strain is not { } limit)
            return measures;
        V1.SolveStrainResponse strains = await scorer.SolveStrainAsync(order, samples: [], criterion, cancellation);
        return limit.WithStep(measures, strains.Loading.WorstStep.StrainUse);
    }

    private static Measures Raised(Measures measures, Measure measure, double load) =>
        measures.Has(measure) ? measures.With(measure, Math.Max(measures[measure], load)) : measures;
}
