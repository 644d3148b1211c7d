using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Formats.Straining;

/// <summary>The share of a force at a node of the zone that one FE node takes.</summary>
/// <param name="Normal">The zone's normal times that share, in the basic axes.</param>
internal readonly record struct FeShare(int FeNode, Vector3D Normal);

/// <summary>How the forces at a part's nodes reach the plant's own FE model of it.</summary>
/// <param name="Shares">By the nodes that the part covers. Null if those are that model's own nodes.</param>
/// <param name="Units">Those of that model.</param>
internal sealed record LoadPath(Lazy<FeShare[][]>? Shares, Units Units)
{
    /// <summary>Whether a *TRANSFORM turns the loads at an FE node.</summary>
    public Func<int, bool> IsTransformed { get; init; } = _ => false;
}
