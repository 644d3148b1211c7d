namespace FixtureMesh.Domain;

/// <summary>
/// Fasteners that are tightened step by step. A hole may recur. To tighten the same fastener twice running changes
/// nothing, but is kept as it is given.
/// </summary>
public sealed class Sequence : Layout
{
    public Sequence(IEnumerable<int> steps)
        : this(given: [.. steps], [])
    {
    }

    private Sequence(int[] given, double[] none)
        : base(Ascending(given.Distinct()), given, none)
    {
    }

    /// <summary>
    /// The steps after a move. Each added hole takes over the steps of the freed hole in its place, or else is a new
    /// last step.
    /// </summary>
    public static int[] StepsAfter(IReadOnlyList<int> steps, Move move)
    {
        if (move.Steps.Length > 0)
            return move.Steps;
        List<int> after = new(steps.Count + move.Add.Length);
        for (int step = 0; step < steps.Count; step++)
        {
            int freed = Array.IndexOf(move.Remove, steps[step]);
            if (freed < move.Add.Length)
                after.Add(freed < 0 ? steps[step] : move.Add[freed]);
        }

        return [.. after, .. move.Add.Skip(move.Remove.Length)];
    }

    public override int SolvesPerSample => StepArray.Length + 1;

    public override bool HasStepLeftOf(int mostSteps) => StepArray.Length < mostSteps;

    public override Layout After(Move move) => new Sequence(StepsAfter(StepArray, move));

    public override (int Fasteners, int Repeats) SizeAfter(Move move)
    {
        Layout after = After(move);
        return (after.Count, after.Repeats);
    }

    public override Move MoveTo(Layout target)
    {
        Move move = base.MoveTo(target);
        return After(move).Equals(target) ? move : move with { Steps = [.. target.Steps] };
    }
}
