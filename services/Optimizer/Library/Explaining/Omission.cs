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
        Totals[] totals = Array.ConvertAll(fasteners, _ => new Totals(request));
        foreach (int sample in request.Samples.Where(_ => moves.Length > 0))
        {
            var batch = new Batch(result.Layout, moves, request.Criterion, [sample]);
            foreach ((Totals total, Score score) in totals.Zip(await result.Scorer.ScoreAsync(batch, cancellation)))
                total.Add(sample, score.Measures);
        }

        List<Omission> omissions = [];
        foreach ((int hole, Totals total) in fasteners.Zip(totals))
        {
            V1.WorstGap? worst = await result.Scorer.LocateWorstAsync(
                result.Layout.After(Move.Free(hole)), [total.WorstSample], request.Criterion, cancellation);
            omissions.Add(new Omission(hole, total.Measures, worst));
        }

        return omissions;
    }

    /// <summary>Adds up single samples. It keeps counts, so that the shares come out as the solver's own do.</summary>
    private sealed class Totals(SearchRequest request)
    {
        private Measures _most;
        private double _defects, _failures, _drillingFailures, _widest = -1;

        public int WorstSample { get; private set; }

        public Measures Measures => _most with
        {
            DefectProbability = _defects / request.Pairs,
            AssemblyFailureRate = _failures / request.Samples.Count,
            DrillingFailureRate =
                request.Criterion.MinimizesDrillingGap ? _drillingFailures / request.Samples.Count : null,
        };

        public void Add(int sample, Measures one)
        {
            static double? Larger(double? a, double? b) => a > b ? a : b;
            if ((one.MaxDrillingGap ?? one.MaxGap) is var judged && judged > _widest)
                (_widest, WorstSample) = (judged, sample);
            _defects += Math.Round(one.DefectProbability * request.Joint.ZonePoints.Length);
            _failures += one.AssemblyFailureRate;
            _drillingFailures += one.DrillingFailureRate ?? 0;
            _most = new Measures
            {
                MaxGap = Math.Max(_most.MaxGap, one.MaxGap),
                MaxContactForce = Math.Max(_most.MaxContactForce, one.MaxContactForce),
                MaxDrillingGap = Larger(_most.MaxDrillingGap, one.MaxDrillingGap),
                PeakContactForce = Larger(_most.PeakContactForce, one.PeakContactForce),
            };
        }
    }
}
