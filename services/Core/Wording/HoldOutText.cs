using FixtureMesh.Domain;

namespace FixtureMesh.Wording;

/// <summary>Says how a layout does on the aircraft that its search did not see.</summary>
internal static class HoldOutText
{
    /// <summary>Below this count, the interval is wide enough to say why.</summary>
    private const int ManyAircraft = 100;

    public static string Of(V1.Run run, Assessment judged, string noun = "layout")
    {
        if (run.Spec.HoldOut == 0)
            return "no aircraft were held out";
        if (judged.HeldOut is not { } measures)
            return $"{run.Spec.HoldOut:N0} held-out aircraft could not be tested";

        (Criterion criterion, V1.HoldOut held) = (judged.Target.Criterion, run.Findings.HoldOut);
        string reached = MeasureText.Objective(measures, criterion) + MeasureText.Loads(measures, criterion);
        int failures = (int)Math.Round(measures[criterion.Objective.Gap.FailureRate] * held.Samples);
        List<string> sentences =
        [
            $"{(judged.MeetsTargetHeldOut ? "passed" : "FAILED")}: {reached}",
            Count(failures, held.Samples),
            Outlook(failures, held),
        ];
        if (criterion.Limits.ViolationIn(measures) is { } violation)
            sentences.Insert(1, $"The {violation.Limit.Measure.Noun()} is over its limit");
        if (judged.HeldOutConformance is not null)
            sentences.Add($"With the errors, {UncertaintyText.Of(run.Findings?.HoldOut?.Conformance, noun: noun)}");
        if (held is { Overfitted: true, HasPValue: true })
            sentences.Add($"The {noun} is OVERFITTED: it fails more often on these aircraft than on its own");
        else if (held.Overfitted)
            sentences.Add("Release 1.0 flagged the layout as overfitted, perhaps by chance");
        return string.Join(". ", sentences);
    }

    private static string Count(int failures, int aircraft) => (failures, aircraft) switch
    {
        (0, 1) => "The one held-out aircraft is within the tolerance",
        (_, 1) => "The one held-out aircraft is over the tolerance",
        (0, _) => $"None of the {aircraft:N0} held-out aircraft is over the tolerance",
        (1, _) => $"One of the {aircraft:N0} held-out aircraft is over the tolerance",
        _ => $"{failures:N0} of the {aircraft:N0} held-out aircraft are over the tolerance",
    };

    /// <summary>The interval is rounded outward.</summary>
    private static string Outlook(int failures, V1.HoldOut held)
    {
        double step = held.FailureRateHigh < 0.1 ? 0.001 : 0.01;
        string low = Words.Percent(step * Math.Floor(held.FailureRateLow / step));
        string high = Words.Percent(step * Math.Ceiling(held.FailureRateHigh / step));
        if (failures > 0)
            return $"With 95% confidence, the true failure rate is {low} to {high}";
        string lead = held.Samples < ManyAircraft ? "With so few, the" : "The";
        return $"{lead} true failure rate could still be up to {high}";
    }
}
