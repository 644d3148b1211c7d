namespace FixtureMesh.Mechanics.Scoring;

/// <summary>A layout on one sample, and where the gap that the tolerance applies to is widest.</summary>
/// <param name="WorstPoint">The contact point of the widest gap at rest, within the tolerance zone.</param>
/// <param name="WorstHole">The hole of the widest drilling gap, or null if none is drilled.</param>
public readonly record struct SampleMeasures(Measures Measures, int WorstPoint, int? WorstHole);
