namespace FixtureMesh.Mechanics.Scoring;

/// <summary>A change to a layout: first free some holes, then fasten others.</summary>
/// <param name="Shares">One per added hole, or none for full forces.</param>
public readonly record struct Move(int[] Remove, int[] Add, double[] Shares)
{
    public static Move None { get; } = new([], [], []);

    /// <summary>Empty, or all the steps that an ordered layout has after the move.</summary>
    public int[] Steps { get; init; } = [];

    public bool IsNone => Remove.Length + Add.Length + Steps.Length == 0;

    public static Move Fasten(int hole) => new([], [hole], []);

    public static Move Free(int hole) => new([hole], [], []);

    public static Move Shift(int from, int to) => new([from], [to], []);

    public double ShareAt(int index) => Shares.Length > 0 ? Shares[index] : 1;

    /// <summary>
    /// Each added hole takes over the steps of the freed hole in its place, or else is a new last step.
    /// </summary>
    public int[] ApplyTo(int[] steps)
    {
        if (Steps.Length > 0)
            return Steps;
        List<int> after = new(steps.Length + Add.Length);
        foreach (int hole in steps)
        {
            int freed = Array.IndexOf(Remove, hole);
            if (freed < Add.Length)
                after.Add(freed < 0 ? hole : Add[freed]);
        }

        return [.. after, .. Add.Skip(Remove.Length)];
    }

    public bool Equals(Move other) =>
        Remove.AsSpan().SequenceEqual(other.Remove) && Add.AsSpan().SequenceEqual(other.Add)
        && Shares.AsSpan().SequenceEqual(other.Shares) && Steps.AsSpan().SequenceEqual(other.Steps);

    public override int GetHashCode() => HashCode.Combine(Remove.FirstOrDefault(), Add.FirstOrDefault(), Add.Length);
}
