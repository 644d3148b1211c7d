using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Gaps;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Optimizer.Audit;
using FixtureMesh.Search.Engine;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.Findings;

/// <summary>The layout on the samples that the search did not see.</summary>
internal sealed class HoldOutFinding : IFinding
{
    private const string Differs = "its held-out result is not the one that its layout solves to";

    public async Task AddToAsync(V1.Findings findings, Study study)
    {
        if (BatchOf(study) is not Batch heldOut)
            return;
        Score score = (await study.Scorer.ScoreAsync(heldOut, study.Cancellation))[0];
        findings.HoldOut = StatisticsOf(score.Measures, study.Measures, study.Request);
        findings.HoldOut.Worst = await WorstPlaceFinding.LocateAsync(heldOut.Samples, study);
    }

    public async Task<string?> ProblemOfAsync(V1.Findings recorded, Study study)
    {
        Batch? heldOut = BatchOf(study);
        if (heldOut is null || recorded.HoldOut?.Measures is null)
            return heldOut is null && recorded.HoldOut is null ? null : Differs;

        Measures measures = recorded.HoldOut.Measures.ToMeasures();
        var agreement = new Agreement(heldOut.Criterion, study.Request.Joint.PairsIn(heldOut.Samples.Count));
        string? ProblemOf(Solved[] solved) => Agreement.OnMeasures(measures, solved[0]) ? null : Differs;
        if (await agreement.CheckAsync(study.Scorer, heldOut, ProblemOf, study.Cancellation) is string problem)
            return problem;

        V1.HoldOut expected = StatisticsOf(measures, study.Measures, study.Request);
        if (!AreAlike(recorded.HoldOut, study.Format == 1 ? FormatOne.Judged(expected, study.Measures) : expected))
            return Differs;
        return await WorstPlaceFinding.ProblemOfAsync(recorded.HoldOut.Worst, heldOut.Samples, study);
    }

    /// <summary>Null if the search saw every sample.</summary>
    private static Batch? BatchOf(Study study)
    {
        int[] heldOut = [.. Enumerable.Range(0, study.Request.Joint.Samples).Except(study.Request.Samples)];
        return heldOut.Length > 0 ? new Batch(study.Layout, [Move.None], study.Request.AskedCriterion, heldOut) : null;
    }

    public static V1.HoldOut StatisticsOf(Measures heldOut, Measures onSearched, SearchRequest request)
    {
        Measure failureRate = request.Criterion.Objective.Gap.FailureRate;
        int searched = request.Samples.Count, held = request.Joint.Samples - searched;
        int searchedFailures = (int)Math.Round(onSearched[failureRate] * searched);
        int heldFailures = (int)Math.Round(heldOut[failureRate] * held);
        (double low, double high) = FailureInterval.Of(heldFailures, held);
        double pValue = Overfitting.PValue(searchedFailures, searched, heldFailures, held);
        return new V1.HoldOut
        {
            Samples = held,
            Measures = heldOut.ToWire(),
            FailureRateLow = low,
            FailureRateHigh = high,
            PValue = pValue,
            Overfitted = Overfitting.IsShownBy(pValue),
        };
    }

    private static bool AreAlike(V1.HoldOut recorded, V1.HoldOut expected)
    {
        static bool AreClose(double a, double b) => Math.Abs(a - b) <= 1e-6;
        return (recorded.Samples, recorded.Overfitted) == (expected.Samples, expected.Overfitted)
            && AreClose(recorded.FailureRateLow, expected.FailureRateLow)
            && AreClose(recorded.FailureRateHigh, expected.FailureRateHigh)
            && recorded.HasPValue == expected.HasPValue
            && AreClose(recorded.PValue, expected.PValue);
    }
}
