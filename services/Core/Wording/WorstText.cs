using FixtureMesh.V1;

namespace FixtureMesh.Wording;

/// <summary>Says where the gap is widest, and how the rest of the joint compares.</summary>
public static class WorstText
{
    /// <summary>A joint is level if the gap away from the worst place reaches this share of the worst.</summary>
    private const double Level = 0.8;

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
            return Of(solvedSince.Worst) + (run.Spec.HoldOut > 0 ? ", of those that the search saw" : "");
        if (run.Findings is not { Worst: not null } findings)
            return "not recorded";
        return Of(findings.WorstOfAll()) + (findings.WorstOfAll() == findings.Worst ? "" : ", which is held out");
    }

    internal static string Elsewhere(Findings? findings, Domain.Criterion criterion)
    {
        if (findings is not { Bottleneck: { } bottleneck, Worst: { } worst } || criterion.Shimming is not null)
            return "";
        string among = findings.HoldOut is null ? "" : $"{Words.OnTheSearched}, ";
        if (bottleneck.GapElsewhere >= Level * worst.Gap)
            return $"{among}the gap is about as wide in other places, so one more fastener or shim would gain little";

        // The worst place that is named beside this line may be another, on a held-out aircraft.
        string rest = new Gauge(criterion.Tolerance).Read(bottleneck.GapElsewhere);
        return $"{among}the gap is at most {rest} beyond {bottleneck.Radius:F0} mm from node {worst.Node?.Id}, so a "
            + "fastener or a shim near that node may help";
    }

    /// <summary>Says where the tolerance applies. Empty if that is everywhere.</summary>
    public static string Zone(Joint joint)
    {
        (int judged, int all) = (joint.ToleranceZone.Count, joint.Nodes.Count);
        return judged > 0 && judged < all
            ? $"the tolerance applies at {judged:N0} of the joint's {all:N0} nodes; the gap may be wider at the others"
            : "";
    }
}
