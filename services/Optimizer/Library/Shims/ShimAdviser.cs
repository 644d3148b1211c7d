using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Optimizer.Judging;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Shimming;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.Shims;

/// <summary>Works out what shims would do for a layout that misses its target. Nothing of it is recorded.</summary>
internal static class ShimAdviser
{
    /// <summary>Null if the layout needs no shims, has some already, or the gaps do not show its forces.</summary>
    /// <param name="measures">The layout's own, on the request's samples.</param>
    /// <param name="steps">Null unless constant forces are tightened in a given order.</param>
    public static async Task<V1.ShimAdvice?> AdviseAsync(
        SearchRequest request, V1.Joint joint, Layout layout, Measures measures, RemoteScorer scorer,
        CancellationToken cancellation, StepLoads? steps = null)
    {
        Target target = request.AsMeasured().Target with { Criterion = request.Criterion };
        if (target.IsMetBy(measures) || request.Criterion.Shimming is not null || joint.MeasuredWith.Count > 0)
            return null;

        var advice = new V1.ShimAdvice { Layout = { layout.Steps.Select(hole => joint.Holes[hole].Id) } };
        foreach (double force in new CheckForces(request).LadderFor(layout))
        {
            Criterion shimming = request.Criterion with { Shimming = new Shimming(force) };
            var batch = new Batch(layout, [Move.None], shimming, request.Samples);
            Measures shimmed = (await scorer.ScoreAsync(batch, cancellation))[0].Measures;
            if (steps is not null && target.IsMetBy(shimmed))
                shimmed = await steps.AddToAsync(shimmed, shimming);
            if (target.IsMetBy(shimmed))
                return new V1.ShimAdvice(advice) { Measures = shimmed.ToWire() };
        }

        return advice;
    }
}
