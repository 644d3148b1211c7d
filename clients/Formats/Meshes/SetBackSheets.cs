using System.Collections.Concurrent;

namespace FixtureMesh.Formats.Meshes;

/// <summary>A sheet of one part and a sheet of a later one.</summary>
internal readonly record struct SheetPair((int Part, int Sheet) Upper, (int Part, int Sheet) Lower)
{
    public static SheetPair Of(Ply ply, Ply other)
    {
        static (int, int) SheetOf(Ply each) => (each.Mesh.Part, each.Layer.Nearest.Face.Sheet);
        return ply.Mesh.Part < other.Mesh.Part ? new(SheetOf(ply), SheetOf(other)) : new(SheetOf(other), SheetOf(ply));
    }

    /// <summary>Whether both are of the same two parts, and share one sheet.</summary>
    public bool Rivals(SheetPair other) =>
        (Upper.Part, Lower.Part) == (other.Upper.Part, other.Lower.Part)
            && (Upper == other.Upper) != (Lower == other.Lower);
}

/// <summary>
/// Finds the faces that lie behind another face of their own section, as a Z stringer's free flange does. The nearer
/// face meets the other part first, so these never touch it, however wide the reach. A hole shows that a face does.
/// </summary>
internal sealed class SetBackSheets
{
    /// <summary>In mm. A smaller step between two faces may be a gap that is to be closed.</summary>
    private const double LeastStep = 5;

    private readonly ConcurrentDictionary<SheetPair, (double Clearance, string Node)> _nearest = [];
    private readonly HashSet<SheetPair> _drilled = [];

    public void Note(Ply ply, Ply other, string node)
    {
        (double, string) found = (ply.Layer.ClearanceTo(other.Layer), node);
        _nearest.AddOrUpdate(SheetPair.Of(ply, other), found, (_, known) => new[] { known, found }.Min());
    }

    public void NoteHole(Ply[] stack) => _drilled.UnionWith(stack.Zip(stack.Skip(1), SheetPair.Of));

    /// <summary>Each such pair, with the node at which it comes nearest.</summary>
    public (SheetPair Pair, double Clearance, string Node)[] Find() =>
    [
        .. from pair in _nearest
           where !_drilled.Contains(pair.Key)
           where _nearest.Any(other => other.Key.Rivals(pair.Key)
               && Math.Max(other.Value.Clearance, 0) + LeastStep < pair.Value.Clearance)
           orderby pair.Value
           select (pair.Key, pair.Value.Clearance, pair.Value.Node),
    ];
}
