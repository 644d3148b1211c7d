namespace FixtureMesh.Mechanics.Scoring;

/// <summary>A layout's quality over all nodes, interfaces and gap samples.</summary>
public readonly record struct Measures(
    double MaxGap, double DefectProbability, double AssemblyFailureRate, double MaxContactForce)
{
    /// <summary>Null unless the holes were drilled.</summary>
    public double? MaxDrillingGap { get; init; }

    /// <summary>The share of the samples with a drilling gap over the tolerance, if that is the objective.</summary>
    public double? DrillingFailureRate { get; init; }

    /// <summary>The largest contact force after any step, if there are steps.</summary>
    public double? PeakContactForce { get; init; }

    /// <summary>The share of the samples that fail in the gap that the tolerance applies to.</summary>
    public double FailureRate => DrillingFailureRate ?? AssemblyFailureRate;

    /// <summary>The force that the limit on contact force applies to.</summary>
    public double HardestPress => PeakContactForce ?? MaxContactForce;
}

/// <summary>What the solver found for one layout. If it was abandoned, every figure is a lower bound.</summary>
/// <param name="Value">The objective, lower being better.</param>
/// <param name="Guide">A smooth stand-in for the objective, which still slopes where the objective is flat.</param>
/// <param name="Solves">The gap samples that were solved.</param>
public readonly record struct Score(double Value, double Guide, Measures Measures, int Solves, bool IsAbandoned);
