using FixtureMesh.Domain;

namespace FixtureMesh.Wording.Warnings;

/// <summary>Says what the widest gap of all stands for.</summary>
internal static class FallingWarnings
{
    public static IEnumerable<string> Of(Subject subject) =>
        Of([subject.Measures.MaxGap, subject.Findings?.MaxDrillingGap ?? 0]);

    public static IEnumerable<string> Of(double[] gaps)
    {
        if (gaps.Contains(FallenParts.Gap))
        {
            yield return $"a gap of {FallenParts.Gap:N0} mm means that a floating part tips or falls "
                + "away: these fasteners cannot balance its loads or the drill's thrust";
        }
    }
}
