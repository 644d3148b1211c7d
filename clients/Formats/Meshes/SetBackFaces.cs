using System.Collections.Concurrent;

namespace FixtureMesh.Formats.Meshes;

/// <summary>A patch of one part and a patch of a later one.</summary>
internal readonly record struct PatchPair((int Part, int Patch) Upper, (int Part, int Patch) Lower)
{
    public static PatchPair Of(Ply ply, Ply other)
    {
        static (int, int) PatchOf(Ply each) => (each.Mesh.Part, each.Layer.Nearest.Face.Patch);
        return ply.Mesh.Part < other.Mesh.Part ? new(PatchOf(ply), PatchOf(other)) : new(PatchOf(other), PatchOf(ply));
    }

    /// <summary>Whether both are of the same two parts, and share one patch.</summary>
    public bool Rivals(PatchPair other) =>
        (Upper.Part, Lower.Part) == (other.Upper.Part, other.Lower.Part)
            && (Upper == other.Upper) != (Lower == other.Lower);
}

/// <summary>Two patches that do not touch, and the node at which they come nearest.</summary>
internal sealed record SetBackFace(PatchPair Pair, double Clearance, string Node)
{
    public bool IsOf(int upper, int lower) => (Pair.Upper.Part, Pair.Lower.Part) == (upper, lower);
}

/// <summary>
/// Finds the faces that lie behind another face of their own section, as a Z stringer's free flange does. The nearer
/// face meets the other part first, so these never touch it, however wide the reach. A hole shows that a face does.
/// </summary>
internal sealed class SetBackFaces
{
    /// <summary>In mm. A smaller step between two faces may be a gap that is to be closed.</summary>
    private const double LeastStep = 5;

    private readonly ConcurrentDictionary<PatchPair, (double Clearance, string Node)> _nearest = [];
    private readonly HashSet<PatchPair> _drilled = [];

    public void Note(Ply ply, Ply other, string node)
    {
        (double, string) found = (ply.Layer.Meshed.ClearanceTo(other.Layer.Meshed), node);
        _nearest.AddOrUpdate(PatchPair.Of(ply, other), found, (_, known) => new[] { known, found }.Min());
    }

    public void NoteHole(Ply[] stack) => _drilled.UnionWith(stack.Zip(stack.Skip(1), PatchPair.Of));

    /// <summary>The nearest first.</summary>
    public SetBackFace[] Find() =>
    [
        .. from pair in _nearest
           where !_drilled.Contains(pair.Key)
           where _nearest.Any(other => other.Key.Rivals(pair.Key)
               && Math.Max(other.Value.Clearance, 0) + LeastStep < pair.Value.Clearance)
           orderby pair.Value
           select new SetBackFace(pair.Key, pair.Value.Clearance, pair.Value.Node),
    ];
}
