using FixtureMesh.Hosting.Calls;
using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Wire;

/// <summary>Converts between the API's messages and the mechanics' own types, which know nothing of protobuf.</summary>
public static class WireTypes
{
    private const double DefaultTolerance = 0.2;

    public static JointShape ToShape(this V1.Joint joint) => new(
        [.. joint.Nodes.Select(ToPlace)],
        new V1.JointStack(joint).PartsAt,
        joint.Holes.Select(hole => (hole.Node, hole.Force > 0 ? hole.Force : joint.FastenerForce)),
        joint.Samples.Count,
        joint.ToleranceZone.Count > 0 ? joint.ToleranceZone : null,
        joint.Nodes[0].Place is null ? null : [.. joint.Nodes.Select(node => new Place(node.X, node.Y))]);

    public static Place ToPlace(this V1.Node node) =>
        node.Place is { } place ? new Place(place.X, place.Y, place.Z) : new Place(node.X, node.Y);

    public static V1.Layout ToWire(this Layout layout) => new() { Holes = { layout.Holes }, Shares = { layout.Shares } };

    public static Layout ToLayout(this V1.Layout? layout) => layout is null ? Layout.Empty : new(layout.Holes, layout.Shares);

    public static V1.Move ToWire(this Move move)
    {
        var wire = new V1.Move();
        wire.Remove.AddRange(move.Remove);
        wire.Add.AddRange(move.Add);
        wire.Shares.AddRange(move.Shares);
        return wire;
    }

    public static Move ToMove(this V1.Move? move) => move is null ? Move.None : new(ToArray(move.Remove), ToArray(move.Add), ToArray(move.Shares));

    public static V1.LayoutRange ToWire(this LayoutRange range) =>
        new() { Holes = { range.Holes }, Choose = range.Choose, First = range.First, Count = range.Count, MinSpacing = range.MinSpacing };

    public static LayoutRange ToRange(this V1.LayoutRange range) => new(range.Holes, range.Choose, range.First, range.Count, range.MinSpacing);

    public static V1.Measures ToWire(this Measures measures) => new()
    {
        MaxGap = measures.MaxGap,
        DefectProbability = measures.DefectProbability,
        AssemblyFailureRate = measures.AssemblyFailureRate,
        MaxContactForce = measures.MaxContactForce,
    };

    public static Measures ToMeasures(this V1.Measures? measures) =>
        measures is null ? default : new(measures.MaxGap, measures.DefectProbability, measures.AssemblyFailureRate, measures.MaxContactForce);

    public static V1.Score ToWire(this Score score) =>
        new() { Value = score.Value, Guide = score.Guide, Measures = score.Measures.ToWire(), Solves = score.Solves, Abandoned = score.IsAbandoned };

    public static Score ToScore(this V1.Score score) => new(score.Value, score.Guide, score.Measures.ToMeasures(), score.Solves, score.Abandoned);

    public static V1.Criterion ToWire(this Criterion criterion) => new()
    {
        Objective = criterion.Objective == Objective.MaxGap ? V1.Objective.MaxGap : V1.Objective.DefectProbability,
        Tolerance = criterion.Tolerance,
        MaxContactForce = double.IsFinite(criterion.MaxContactForce) ? criterion.MaxContactForce : 0,
    };

    /// <summary>Checks a criterion and fills in its defaults.</summary>
    public static Criterion ToCriterion(this V1.Criterion? criterion, string field)
    {
        criterion ??= new();
        Criterion filled = criterion.ToUncheckedCriterion();
        Refusal.Unless(filled.Tolerance is >= 1e-9 and <= 1e9, field + ".tolerance", "must be a gap in mm, above 0");
        Refusal.Unless(Enum.IsDefined(criterion.Objective), field + ".objective", "is not a known objective");
        Refusal.Unless(criterion.MaxContactForce is 0 or (>= 1e-9 and < 1e18), field + ".max_contact_force", "must be a force in N, above 0");
        return filled;
    }

    public static Criterion ToUncheckedCriterion(this V1.Criterion? criterion) => new(
        criterion?.Objective == V1.Objective.DefectProbability ? Objective.DefectProbability : Objective.MaxGap,
        criterion?.HasTolerance == true ? criterion.Tolerance : DefaultTolerance,
        criterion?.MaxContactForce > 0 ? criterion.MaxContactForce : double.PositiveInfinity);

    /// <summary>A batch holds thousands of short lists, and this is several times as quick as enumerating them.</summary>
    private static T[] ToArray<T>(Google.Protobuf.Collections.RepeatedField<T> field)
    {
        T[] values = field.Count == 0 ? [] : new T[field.Count];
        field.CopyTo(values, 0);
        return values;
    }
}
