using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Uncertain;
using FixtureMesh.Optimizer.Audit;
using FixtureMesh.Optimizer.Findings;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Planning;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.Inspecting;

/// <summary>What a run expects a gauge to show.</summary>
internal static class Predictions
{
    /// <summary>The share of the aircraft on either side of a range.</summary>
    private const double Tail = 0.025;

    /// <summary>The draws of a run's test. If it allows for no error, each of them is the measured aircraft.</summary>
    public static Draws DrawsOf(SearchRequest request) =>
        request.Assurance?.TestDraws(request.Seed, 0, request.Samples.Count)
        ?? new Draws(new Uncertainty(0, WireUncertainty.DefaultCorrelationLength, 0, 0), Seed: 0, 0, Samples: 1);

    public static Task<DrawOutcome[]> SolveAsync(Study study, IEnumerable<GaugePlace> places)
    {
        int count = study.Request.Assurance is null ? 1 : new ConformancePlan(study.Request).DrawsForRanges;
        var batch = new DrawBatch(study.Layout, study.Request.Criterion, DrawsOf(study.Request), First: 0, count);
        return study.Scorer.SolveDrawsAsync(batch with { Places = [.. places] }, study.Cancellation);
    }

    /// <param name="place">Its index among those that were solved for.</param>
    public static V1.PredictedGap At(int place, DrawOutcome[] outcomes)
    {
        double[] gaps = [.. outcomes.Select(outcome => outcome.Gaps[place]).Order()];
        (double mean, int beyond) = (gaps.Average(), (int)(Tail * gaps.Length));
        return new V1.PredictedGap
        {
            Mean = mean,
            Low = gaps[beyond],
            High = gaps[^(beyond + 1)],
            Deviation = Math.Sqrt(gaps.Average(gap => (gap - mean) * (gap - mean))),
        };
    }

    public static bool AreAlike(V1.PredictedGap? recorded, V1.PredictedGap solved) =>
        recorded is not null && Agreement.OnGap(recorded.Mean, solved.Mean) && Agreement.OnGap(recorded.Low, solved.Low)
        && Agreement.OnGap(recorded.High, solved.High) && Agreement.OnGap(recorded.Deviation, solved.Deviation);
}
