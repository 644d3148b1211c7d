namespace FixtureMesh.Mechanics.Scoring;

/// <summary>A layout's quality over all nodes, interfaces and gap samples.</summary>
public readonly record struct Measures(double MaxGap, double DefectProbability, double AssemblyFailureRate, double MaxContactForce);

/// <summary>What the solver found for one layout. If it was abandoned, every figure is a lower bound.</summary>
/// <param name="Value">The objective, lower being better.</param>
/// <param name="Guide">A smooth stand-in for the objective, which still slopes where the objective is flat.</param>
/// <param name="Solves">The gap samples that were solved.</param>
public readonly record struct Score(double Value, double Guide, Measures Measures, int Solves, bool IsAbandoned);
