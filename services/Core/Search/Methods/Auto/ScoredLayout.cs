using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Search.Methods.Auto;

/// <summary>A layout that a search stands at, and its value.</summary>
internal sealed record ScoredLayout(Layout Layout, double Value);
