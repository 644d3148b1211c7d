using FixtureMesh.Domain;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Patches;

namespace FixtureMesh.Wire;

/// <summary>
/// Converts layouts, and the ways in which a search changes them. The API calls a force fraction a share.
/// </summary>
public static class WireLayouts
{
    public static V1.Layout ToWire(this Layout layout) =>
        new() { Holes = { layout.Steps }, Shares = { layout.ForceFractions }, Ordered = layout is Sequence };

    public static Layout ToLayout(this V1.Layout? layout) => layout switch
    {
        null => Layout.Empty,
        { Ordered: true } => new Sequence(layout.Holes),
        _ => RelaxedLayout.Of(layout.Holes, layout.Shares),
    };

    /// <summary>
    /// The layout of a best result. Its holes are in ascending order, so a sequence is given beside them.
    /// </summary>
    public static Layout ToLayout(this V1.Standing best) => best.Sequence?.ToLayout() ?? new HoleSet(best.Holes);

    /// <inheritdoc cref="ToLayout(V1.Standing)"/>
    public static V1.Standing ToStanding(this Layout layout) =>
        new() { Holes = { layout.Holes }, Sequence = (layout as Sequence)?.ToWire() };

    /// <summary>Checks holes that are named by their ids, each at most once.</summary>
    public static Layout ToLayout(this V1.Joint joint, IEnumerable<string> holeIds, string field) =>
        Checked(joint, index => index.Find(holeIds), field);

    /// <summary>The same for steps, in which a hole may recur where the order counts.</summary>
    public static Layout ToSteps(this V1.Joint joint, IEnumerable<string> holeIds, string field) =>
        Checked(joint, index => index.FindSteps(holeIds), field);

    public static V1.Move ToWire(this Move move)
    {
        var wire = new V1.Move();
        wire.Remove.AddRange(move.Remove);
        wire.Add.AddRange(move.Add);
        wire.Shares.AddRange(move.ForceFractions);
        wire.Steps.AddRange(move.Steps);
        return wire;
    }

    public static Move ToMove(this V1.Move? move) => move is null
        ? Move.None
        : new(ToArray(move.Remove), ToArray(move.Add), ToArray(move.Shares)) { Steps = ToArray(move.Steps) };

    public static V1.Patch ToWire(this Patch patch) =>
        new() { Holes = { patch.Holes }, Change = patch.Change, Attempt = patch.Attempt };

    /// <summary>Release 1.0 gives no peaks, and release 1.1 no changes of the defects.</summary>
    public static IEnumerable<PatchMove> ToPatchMoves(this V1.SearchPatchesResponse found) =>
        found.Moves.Select((move, i) =>
            new PatchMove(move.ToMove(), found.Peaks.ElementAtOrDefault(i), found.DefectChanges.ElementAtOrDefault(i)));

    public static V1.LayoutRange ToWire(this LayoutRange range) => new()
    {
        Holes = { range.Holes },
        Choose = range.Choose,
        First = range.First,
        Count = range.Count,
        MinSpacing = range.MinSpacing,
    };

    public static LayoutRange ToRange(this V1.LayoutRange range) =>
        new(range.Holes, range.Choose, range.First, range.Count, range.MinSpacing);

    private static Layout Checked(V1.Joint joint, Func<V1.HoleIndex, int[]> find, string field)
    {
        try
        {
            return joint.ToFastenerKind().LayoutOf(find(new V1.HoleIndex(joint)));
        }
        catch (FormatException failure)
        {
            throw Refusal.Invalid(field, failure.Message);
        }
    }

    /// <summary>
    /// A batch holds thousands of short lists, and this is several times as quick as enumerating them.
    /// </summary>
    private static T[] ToArray<T>(Google.Protobuf.Collections.RepeatedField<T> field)
    {
        T[] values = field.Count == 0 ? [] : new T[field.Count];
        field.CopyTo(values, 0);
        return values;
    }
}
