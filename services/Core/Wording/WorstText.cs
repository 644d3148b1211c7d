using FixtureMesh.V1;

namespace FixtureMesh.Wording;

/// <summary>Says where the gap is widest, and how the rest of the joint compares.</summary>
public static class WorstText
{
    /// <summary>The wider of the searched samples' worst gap and the held-out ones'.</summary>
    public static WorstGap? WorstOfAll(this Findings findings) =>
        findings.HoldOut?.Worst?.Gap > findings.Worst?.Gap ? findings.HoldOut!.Worst : findings.Worst;

    public static string Of(WorstGap? worst) => worst switch
    {
        null => "none: no hole is left to drill",
        { Gap: < Domain.Criterion.GapSlack } => "none: the gap is closed",
        _ => Words.Where(worst),
    };

    internal static string Of(Run run, Findings? solvedSince)
    {
        if (solvedSince is not null)
            return Of(solvedSince.Worst) + (run.Spec.HoldOut > 0 ? ", of the searched samples" : "");
        if (run.Findings is not { Worst: not null } findings)
            return "not recorded";
        return Of(findings.WorstOfAll()) + (findings.WorstOfAll() == findings.Worst ? "" : ", which is held out");
    }

    internal static string Elsewhere(Findings? findings)
    {
        if (findings is not { Bottleneck: { } bottleneck, Worst: { } worst })
            return "";
        string among = findings.HoldOut is null ? "" : ", in the searched samples";

        // The worst place that is named beside this line may be another, in a held-out sample.
        string own = findings.WorstOfAll() == worst ? "" : $" with its {worst.Gap:F4} mm";
        double less = Math.Max(0, 1 - bottleneck.GapElsewhere / worst.Gap);
        return $"up to {bottleneck.GapElsewhere:F4} mm ({100 * less:F0}% less) beyond {bottleneck.Radius:F0} mm from "
            + $"node {worst.Node?.Id}{own}, and {bottleneck.TypicalGap:F4} mm around a typical fastener{among}";
    }
}
