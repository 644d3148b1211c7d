namespace FixtureMesh.Domain;

/// <summary>
/// A force vector: some fasteners pull with only a fraction of their force. The relaxation method passes through such
/// layouts, and none is ever a result.
/// </summary>
public sealed class RelaxedLayout : Layout
{
    private RelaxedLayout(int[] holes, double[] forceFractions)
        : base(holes, holes, forceFractions)
    {
    }

    /// <summary>Gives a <see cref="HoleSet"/> if every force is full.</summary>
    /// <param name="forceFractions">One for each hole, or none for full forces.</param>
    public static Layout Of(IEnumerable<int> holes, IEnumerable<double> forceFractions)
    {
        double[] fractions = [.. forceFractions];
        if (!fractions.AsSpan().ContainsAnyExcept(1.0))
            return new HoleSet(holes);
        int[] sorted = [.. holes];
        Array.Sort(sorted, fractions);
        return new RelaxedLayout(sorted, fractions);
    }

    public override double ForceFractionOf(int hole) =>
        HoleArray.AsSpan().BinarySearch(hole) is int at and >= 0 ? FractionArray[at] : 0;

    public override Layout After(Move move)
    {
        List<int> kept = KeptBy(move);
        IEnumerable<double> added = move.Add.Select((_, index) => move.ForceFractionAt(index));
        return Of([.. kept, .. move.Add], [.. kept.Select(ForceFractionOf), .. added]);
    }
}
