using FixtureMesh.Domain;
using FixtureMesh.Wire;

namespace FixtureMesh.Wording;

/// <summary>Says which errors a verdict allows for, and how probably a layout holds under them.</summary>
public static class UncertaintyText
{
    public const string NoError = "no error of the gaps, the forces or the model was allowed for";

    /// <summary>An error that adds less than this share of the tolerance is not worth ranking.</summary>
    private const double Negligible = 0.025;

    public static string Of(Assurance? assurance)
    {
        if (assurance?.Uncertainty is not { } errors)
            return NoError;
        string length = $"{errors.CorrelationLength:G6} mm";
        string?[] allowed =
        [
            errors.HasFitError ? "gaps as the scan's fit gives them" : null,
            errors.Gap > 0 ? $"gaps {errors.Gap:G6} mm, with a correlation length of {length}" : null,
            errors.Force > 0 ? $"forces {Words.Percent(errors.Force)}" : null,
            errors.Stiffness > 0 ? $"stiffness {Words.Percent(errors.Stiffness)}" : null,
        ];
        string[] exact = [.. Enum.GetValues<ErrorSource>().Except(errors.Sources).Select(Noun)];
        string rest = exact.Length > 0 ? $"; left out: {string.Join(" and ", exact)}" : "";
        return $"standard deviations: {string.Join("; ", allowed.OfType<string>())}{rest}";
    }

    /// <summary>For a list.</summary>
    public static string InBrief(Assurance? assurance, V1.Findings? findings)
    {
        if (assurance is null)
            return "no error allowed for";
        return findings?.Conformance is { } test
            ? Shown(Math.Min(test.Low, findings.HoldOut?.Conformance?.Low ?? 1))
            : "not tested with its errors";
    }

    /// <summary>The clause that a target gets.</summary>
    public static string Clause(Assurance? assurance) =>
        assurance is null ? "" : $", with a probability of at least {Words.Percent(assurance.Confidence)}";

    /// <summary>Rounded down, so that it never seems to reach a confidence that it misses.</summary>
    public static string AtLeast(double probability) =>
        Words.Percent(Math.Floor(probability * Steps(probability)) / Steps(probability));

    /// <summary>What a search's own draws have shown.</summary>
    public static string Shown(double probability) => $"probability at least {AtLeast(probability)}";

    /// <param name="heldOut">The test around the held-out aircraft, if there are any.</param>
    public static string Of(V1.Conformance? test, V1.Conformance? heldOut = null, string noun = "layout")
    {
        if (test is null)
            return "";
        string high = Words.Percent(Math.Ceiling(test.High * Steps(test.High)) / Steps(test.High));
        string share = test.Conforming == test.Count ? "all" : $"{AtLeast(test.Probability)} of";
        int measured = test.Draws?.Samples ?? 1;
        string around = measured > 1 ? $", drawn around {measured:N0} measured ones" : "";
        string held = heldOut is null ? "" : $". Around the held-out aircraft it is {AtLeast(heldOut.Probability)}";
        return $"the {noun} meets the target on {share} {test.Count:N0} simulated aircraft{around}; "
            + $"with these errors its probability is between {AtLeast(test.Low)} and {high}{held}";
    }

    public static string Missed(Assessment judged, string noun)
    {
        (Conformance test, double confidence) = (judged.Conformance!.Value, judged.Target.Assurance!.Confidence);
        string needed = Words.Percent(confidence), found = AtLeast(test.Probability);
        return test.Probability < confidence
            ? $"the {noun} meets its target as measured, but with the errors its probability is only {found}, "
                + $"and {needed} is needed"
            : $"the {noun}'s probability of {found} is too near the {needed} that is needed to be sure of it";
    }

    /// <param name="fasteners">Those of the layout, if they are the fewest that reach the confidence.</param>
    public static string Costliest(
        V1.Findings? findings, Criterion criterion, V1.FewestWithout? without = null, int? fasteners = null)
    {
        if (findings?.ErrorCosts is not [V1.ErrorCost first, ..] costs)
            return "";
        var gauge = new Gauge(criterion.Tolerance);
        string loads = criterion.Limits.All.Count > 0 ? ". A simulated aircraft also fails if it exceeds a limit" : "";
        if (costs.All(cost => cost.Gap < Negligible * criterion.Tolerance) && without is null)
            return "no error adds much to the widest gap" + loads;
        string Cost(V1.ErrorCost cost) => gauge.Step(Math.Max(0, cost.Gap));
        string lead = costs.Count > 1 ? $"{Noun(first)} costs most: it adds" : $"{Noun(first)} adds";
        string others = string.Join(" and ", costs.Skip(1).Select(cost => $"{Noun(cost)} adds {Cost(cost)}"));
        string text = $"{lead} {Cost(first)} to the widest gap{(costs.Count > 1 ? $", while {others}" : "")}{loads}";
        if (without?.Source.ToSource() is { } source)
            return $"{text}. Without {Noun(source)}, {Fewer(without.Fasteners, fasteners)}";
        double percent = Math.Floor(100 * first.ProbabilityWithout);
        return findings.Conformance?.Probability < first.ProbabilityWithout - 0.02
            ? $"{text}. Without {Noun(first)}, the probability would be about {percent}%"
            : text;
    }

    /// <summary>Leads a decision that was not taken on the measured aircraft alone.</summary>
    public static string Aircraft(V1.IterationDecided iteration)
    {
        string without = iteration.Scenario?.Without.ToSource() is { } source ? $", without {Noun(source)}" : "";
        if (iteration.TriedOn is { } draws)
            return $"on {draws.Count:N0} simulated aircraft{without}: ";
        return iteration.Scenario is { } scenario
            ? $"on {scenario.Samples.Count} of the worst simulated aircraft{without}: "
            : "";
    }

    public static string Noun(this ErrorSource source) => source switch
    {
        ErrorSource.Gaps => "the error of the gaps",
        ErrorSource.Forces => "the scatter of the forces",
        _ => "the error of the stiffness",
    };

    private static string Noun(V1.ErrorCost cost) => Noun(cost.Source.ToSource() ?? default);

    private static string Fewer(int without, int? with) => without >= with
        ? "the search found no way to save a fastener"
        : $"about {Words.Count(without, "fastener")} would do";

    private static double Steps(double probability) => probability > 0.99 ? 10_000 : 1000;
}
