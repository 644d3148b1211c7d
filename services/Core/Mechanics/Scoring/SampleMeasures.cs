using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Scoring;

/// <summary>Where the gap that the tolerance applies to is widest.</summary>
/// <param name="Point">Null for a gap that belongs to all the pairs of parts at the node.</param>
public readonly record struct WidestGap(double Gap, int Node, ContactPoint? Point);

/// <summary>A layout on one sample.</summary>
/// <param name="Widest">Null if the layout leaves no place at which that gap is taken.</param>
public readonly record struct SampleMeasures(Measures Measures, WidestGap? Widest);
