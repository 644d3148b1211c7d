using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>Whether an event's layouts and moves are possible on a joint at all.</summary>
internal sealed class EventForm(JointShape joint)
{
    public bool Fits(V1.RunEvent happened)
    {
        bool hasTime = happened.Progress?.ElapsedSeconds is null or (>= 0 and < 1e9);
        if (!hasTime || !IsBestLayout(happened.Progress?.Best) || StoresAViolation(happened))
            return false;
        V1.Layout layout = happened.Iteration?.Base ?? new();
        return happened.Iteration is not { } iteration
            || (IsLayout(layout) && iteration.Candidates.All(tried => IsMove(tried.Move ?? new(), layout)));
    }

    /// <summary>A violation is worked out when an event is shown. One that is stored could say anything.</summary>
    private static bool StoresAViolation(V1.RunEvent happened) =>
        happened.Progress?.Best?.Violation is not null
        || happened.Progress?.Curve.Any(point => point.Violation is not null) == true
        || (happened.Iteration?.ThresholdViolation ?? happened.Iteration?.BaseViolation) is not null
        || happened.Iteration?.Candidates.Any(tried => tried.Violation is not null) == true;

    private static bool FractionsFit(int fractions, int holes) => fractions == 0 || fractions == holes;

    private static bool DescribesItsSteps(V1.Move move, V1.Layout layout) =>
        move.Steps.ToHashSet().SetEquals(layout.Holes.Except(move.Remove).Concat(move.Add));

    private bool AreSteps(IReadOnlyList<int> holes) => holes.All(hole => (uint)hole < joint.Holes.Length);

    private bool AreHoles(IReadOnlyList<int> holes) => AreSteps(holes) && holes.Distinct().Count() == holes.Count;

    private bool IsLayout(V1.Layout layout) => joint.Fasteners.HasOrder
        ? layout is { Ordered: true, Shares.Count: 0 } && AreSteps(layout.Holes)
        : !layout.Ordered && AreHoles(layout.Holes) && FractionsFit(layout.Shares.Count, layout.Holes.Count);

    private bool IsBestLayout(V1.Standing? best) => best?.Sequence is { } sequence
        ? joint.Fasteners.HasOrder && IsLayout(sequence) && best.Holes.SequenceEqual(sequence.Holes.Distinct().Order())
        : best is null || !joint.Fasteners.HasOrder;

    private bool IsMove(V1.Move move, V1.Layout layout)
    {
        bool isPossible = AreHoles(move.Add) && FractionsFit(move.Shares.Count, move.Add.Count)
            && move.Remove.All(layout.Holes.Contains)
            && move.Add.All(hole => move.Remove.Contains(hole) || !layout.Holes.Contains(hole));
        return isPossible && (move.Steps.Count == 0 || (layout.Ordered && DescribesItsSteps(move, layout)));
    }
}
