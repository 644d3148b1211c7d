namespace FixtureMesh.Mechanics.Scoring;

/// <summary>A change to a layout: first free some holes, then fasten others.</summary>
/// <param name="Shares">One per added hole, or none for full forces.</param>
public readonly record struct Move(int[] Remove, int[] Add, double[] Shares)
{
    public static Move None { get; } = new([], [], []);

    public static Move Fasten(int hole) => new([], [hole], []);

    public static Move Free(int hole) => new([hole], [], []);

    public static Move Shift(int from, int to) => new([from], [to], []);

    public double ShareAt(int index) => Shares.Length > 0 ? Shares[index] : 1;

    public bool Equals(Move other) =>
        Remove.AsSpan().SequenceEqual(other.Remove) && Add.AsSpan().SequenceEqual(other.Add) && Shares.AsSpan().SequenceEqual(other.Shares);

    public override int GetHashCode() => HashCode.Combine(Remove.FirstOrDefault(), Add.FirstOrDefault(), Add.Length);
}
