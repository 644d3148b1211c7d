namespace FixtureMesh.Domain;

/// <summary>What the solver found for one layout. If it was abandoned, every figure is a lower bound.</summary>
/// <param name="Violation">The load limit that it exceeds most, if it exceeds any.</param>
/// <param name="Value">The objective, whether or not a limit is exceeded. Lower is better.</param>
/// <param name="Guide">A smooth stand-in for the merit, which still slopes where the merit is flat.</param>
/// <param name="Solves">The gap samples that were solved.</param>
public readonly record struct Score(
    Violation? Violation, double Value, double Guide, Measures Measures, int Solves, bool IsAbandoned)
{
    /// <summary>The one number by which a search sorts layouts: any violation is worse than any value.</summary>
    public double Merit => Violation?.Merit ?? Value;
}
