namespace FixtureMesh.Domain;

/// <summary>
/// The merit of a layout that a search has tried on draws: minus the probability that it has shown. So it sorts before
/// every layout that is only known to meet the target as measured. Only this type knows that scale.
/// </summary>
public static class Chance
{
    /// <summary>The most that the tie-break adds. One failure in the longest trial costs more.</summary>
    public const double TieBreak = 1e-6;

    /// <param name="use">
    /// Of two layouts that fail equally often, the one that uses less of its limits is better.
    /// </param>
    public static double MeritOf(double shown, double use) => -shown - TieBreak / (1 + use);

    /// <summary>Null for the merit of a layout that was not tried on draws.</summary>
    public static double? At(double merit) => merit < 0 ? -merit : null;
}
