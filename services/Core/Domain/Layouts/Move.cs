namespace FixtureMesh.Domain;

/// <summary>A change to a layout: first free some holes, then fasten others.</summary>
/// <param name="ForceFractions">One for each added hole, or none for full forces.</param>
public readonly record struct Move(int[] Remove, int[] Add, double[] ForceFractions)
{
    public static Move None { get; } = new([], [], []);

    /// <summary>Empty, or all the steps that a <see cref="Sequence"/> has after the move.</summary>
    public int[] Steps { get; init; } = [];

    public bool IsNone => Remove.Length + Add.Length + Steps.Length == 0;

    public static Move Fasten(int hole) => new([], [hole], []);

    public static Move Free(int hole) => new([hole], [], []);

    public static Move Shift(int from, int to) => new([from], [to], []);

    public double ForceFractionAt(int index) => ForceFractions.Length > 0 ? ForceFractions[index] : 1;

    public bool Equals(Move other) =>
        Remove.AsSpan().SequenceEqual(other.Remove) && Add.AsSpan().SequenceEqual(other.Add)
        && ForceFractions.AsSpan().SequenceEqual(other.ForceFractions) && Steps.AsSpan().SequenceEqual(other.Steps);

    public override int GetHashCode() => HashCode.Combine(Remove.FirstOrDefault(), Add.FirstOrDefault(), Add.Length);
}
