using FixtureMesh.Domain;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Search.Engine;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.Explaining;

/// <summary>A run's layout with one fastener left out.</summary>
internal sealed record Omission(int Hole, Measures Measures, V1.WorstGap? Worst)
{
    public static async Task<Omission> OfAsync(
        RunResult result, int hole, Criterion criterion, CancellationToken cancellation)
    {
        SearchRequest request = result.Request;
        IList<V1.SampleResult> samples = await result.Scorer.MeasureAsync(
            result.Layout, request.Samples, criterion, cancellation, Move.Free(hole));
        Totals totals = samples
            .Select(sample => Totals.OfSample(sample.Measures.ToMeasures(), request.Joint.ZonePoints.Length))
            .Aggregate((sum, one) => sum + one);
        return new Omission(hole, totals.ToMeasures(request.Pairs, request.Samples.Count), samples.Worst());
    }
}
