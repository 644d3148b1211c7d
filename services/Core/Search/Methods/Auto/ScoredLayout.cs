using FixtureMesh.Domain;

namespace FixtureMesh.Search.Methods.Auto;

/// <summary>A layout that a search stands at, and its merit.</summary>
internal sealed record ScoredLayout(Layout Layout, double Merit);
