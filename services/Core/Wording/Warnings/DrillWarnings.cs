namespace FixtureMesh.Wording.Warnings;

/// <summary>What a fitter should know of the gap under the drill.</summary>
internal static class DrillWarnings
{
    public static IEnumerable<string> Of(Subject subject)
    {
        if (subject.Findings is not { HasMaxDrillingGap: true } findings)
            yield break;
        double heldOut = findings.HoldOut?.Measures?.MaxDrillingGap ?? 0;
        double widest = Math.Max(heldOut, findings.MaxDrillingGap);
        string where = heldOut > findings.MaxDrillingGap ? "on a held-out aircraft" : $"at hole {findings.WorstHole}";
        string size = new Gauge(subject.Criterion.Tolerance).Read(widest);
        if (subject.Criterion.ReportsAnotherGap && subject.Criterion.IsOpen(widest))
            yield return $"the verdict is for the gap at rest; under the drill it opens to {size}, {where}";
    }
}
