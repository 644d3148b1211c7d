using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Formats.Meshes;

/// <summary>A node of a zone that was found from the meshes.</summary>
/// <param name="Normal">Either way up.</param>
/// <param name="Parts">The parts that cover it, in the joint's order.</param>
internal sealed record ZoneNode(string Id, Vector3D Place, Vector3D Normal, int[] Parts)
{
    public Ply[] Plies { get; private init; } = [];

    /// <summary>The middle of its stack.</summary>
    public Vector3D Core { get; init; }

    public double Thickness { get; init; }

    /// <summary>This node, with the parts that lie along its normal.</summary>
    public ZoneNode In(Ply[] stack)
    {
        (double low, double high) = (stack.Min(ply => ply.Layer.Low), stack.Max(ply => ply.Layer.High));
        int[] parts = Array.ConvertAll(stack, ply => ply.Mesh.Part);
        Vector3D core = Place + Normal * ((low + high) / 2);
        return this with { Parts = parts, Plies = stack, Core = core, Thickness = high - low };
    }

    /// <summary>The most empty space beside a shell of its stack, by the thicknesses that the deck gives.</summary>
    public double ShellClearance() => Plies.Zip(Plies.Skip(1), (ply, next) => (Upper: ply.Layer, Lower: next.Layer))
        .Where(pair => pair.Upper.HasFaces && pair.Lower.HasFaces && (pair.Upper.IsShell || pair.Lower.IsShell))
        .Select(pair => pair.Upper.ClearanceTo(pair.Lower))
        .DefaultIfEmpty()
        .Max();

    /// <summary>Whether two of its parts are held there, so that no force between them is determined.</summary>
    public bool IsLocked() => Plies.Count(ply => ply.Mesh.IsFixedAt(ply.Layer.Nearest)) > 1;

    /// <summary>Whether another node is near, on this very stack and not on a flange above or below it.</summary>
    public bool IsWithin(double distance, ZoneNode other) => (other.Place - Place).Across(Normal).Length < distance
        && Math.Abs((other.Core - Core).Dot(Normal)) <= (Thickness + other.Thickness) / 2 + 1 + distance / 4;
}
