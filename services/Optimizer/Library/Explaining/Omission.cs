using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Optimizer.Explaining;

/// <summary>A run's layout with one fastener left out.</summary>
internal sealed record Omission(int Hole, Measures Measures, V1.WorstGap? Worst)
{
    /// <summary>
    /// Goes sample by sample, which tells each fastener's worst. Only that one is then solved for its whole field,
    /// which on a long joint costs thirty times as much as a score.
    /// </summary>
    public static async Task<List<Omission>> OfAsync(RunResult result, int[] fasteners, CancellationToken cancellation)
    {
        SearchRequest request = result.Request;
        Move[] moves = Array.ConvertAll(fasteners, Move.Free);
        Samples[] samples = Array.ConvertAll(fasteners, _ => new Samples(request));
        foreach (int sample in request.Samples.Where(_ => moves.Length > 0))
        {
            var batch = new Batch(result.Layout, moves, request.Criterion, [sample]);
            foreach ((Samples sum, Score score) in samples.Zip(await result.Scorer.ScoreAsync(batch, cancellation)))
                sum.Add(sample, score.Measures);
        }

        List<Omission> omissions = [];
        foreach ((int hole, Samples sum) in fasteners.Zip(samples))
        {
            V1.WorstGap? worst = await result.Scorer.LocateWorstAsync(
                result.Layout.After(Move.Free(hole)), [sum.Worst], request.Criterion, cancellation);
            omissions.Add(new Omission(hole, sum.Measures, worst));
        }

        return omissions;
    }

    /// <summary>Adds up single samples as the solver does, and keeps the worst.</summary>
    private sealed class Samples(SearchRequest request)
    {
        private Totals _totals;
        private double _widest = -1;

        public int Worst { get; private set; }

        public Measures Measures => _totals.ToMeasures(request.Pairs, request.Samples.Count);

        public void Add(int sample, Measures one)
        {
            if (one[request.Criterion.Objective.Gap.Largest] is var judged && judged > _widest)
                (_widest, Worst) = (judged, sample);
            _totals += Totals.OfSample(one, request.Joint.ZonePoints.Length);
        }
    }
}
