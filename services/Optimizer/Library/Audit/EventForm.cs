using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>Whether an event's layouts and moves are possible on a joint at all.</summary>
internal sealed class EventForm(JointShape joint)
{
    public bool Fits(V1.RunEvent happened)
    {
        bool hasTime = happened.Progress?.ElapsedSeconds is null or (>= 0 and < 1e9);
        if (!hasTime || !IsStanding(happened.Progress?.Best))
            return false;
        V1.Layout layout = happened.Iteration?.Base ?? new();
        return happened.Iteration is not { } iteration
            || (IsLayout(layout) && iteration.Candidates.All(tried => IsMove(tried.Move ?? new(), layout)));
    }

    private static bool SharesFit(int shares, int holes) => shares == 0 || shares == holes;

    private bool AreSteps(IReadOnlyList<int> holes) => holes.All(hole => (uint)hole < joint.Holes.Length);

    private bool AreHoles(IReadOnlyList<int> holes) => AreSteps(holes) && holes.Distinct().Count() == holes.Count;

    private bool IsLayout(V1.Layout layout) => joint.IsElastic
        ? layout is { Ordered: true, Shares.Count: 0 } && AreSteps(layout.Holes)
        : !layout.Ordered && AreHoles(layout.Holes) && SharesFit(layout.Shares.Count, layout.Holes.Count);

    private bool IsStanding(V1.Standing? best) => best?.Sequence is { } sequence
        ? joint.IsElastic && IsLayout(sequence) && best.Holes.SequenceEqual(sequence.Holes.Distinct().Order())
        : best is null || !joint.IsElastic;

    private bool IsMove(V1.Move move, V1.Layout layout)
    {
        bool isPossible = AreHoles(move.Add) && SharesFit(move.Shares.Count, move.Add.Count)
            && move.Remove.All(layout.Holes.Contains)
            && move.Add.All(hole => move.Remove.Contains(hole) || !layout.Holes.Contains(hole));
        return isPossible && (move.Steps.Count == 0 || (joint.IsElastic && DescribesItsSteps(move, layout)));
    }

    private static bool DescribesItsSteps(V1.Move move, V1.Layout layout) =>
        move.Steps.ToHashSet().SetEquals(layout.Holes.Except(move.Remove).Concat(move.Add));
}
