namespace FixtureMesh.Domain;

/// <summary>
/// Where the fasteners are. A move makes another layout of the same kind: see <see cref="HoleSet"/>,
/// <see cref="RelaxedLayout"/> and <see cref="Sequence"/>. Two layouts are equal if they tighten the same holes, in the
/// same order and with the same forces.
/// </summary>
public abstract class Layout : IEquatable<Layout>
{
    private protected Layout(int[] holes, int[] steps, double[] forceFractions) =>
        (HoleArray, StepArray, FractionArray) = (holes, steps, forceFractions);

    public static Layout Empty { get; } = new HoleSet([]);

    /// <summary>The fastened holes, in ascending order.</summary>
    public IReadOnlyList<int> Holes => HoleArray;

    public int Count => HoleArray.Length;

    /// <summary>The hole that each step tightens. Where the order does not count, these are the holes.</summary>
    public IReadOnlyList<int> Steps => StepArray;

    /// <summary>The steps that tighten a fastener again.</summary>
    public int Repeats => StepArray.Length - Count;

    /// <summary>By hole, the fraction of its full force. It is empty if every fastener has its full force.</summary>
    public IReadOnlyList<double> ForceFractions => FractionArray;

    /// <summary>Whether a fitter could fasten it.</summary>
    public bool HasFullForces => FractionArray.Length == 0;

    /// <summary>The contact problems that lead to it.</summary>
    public virtual int SolvesPerSample => 1;

    private protected int[] HoleArray { get; }

    private protected int[] StepArray { get; }

    private protected double[] FractionArray { get; }

    public bool Contains(int hole) =>
        Count <= 32 ? HoleArray.AsSpan().Contains(hole) : HoleArray.AsSpan().BinarySearch(hole) >= 0;

    /// <summary>The fraction of its full force that a hole gets: 0 if it is free.</summary>
    public virtual double ForceFractionOf(int hole) => Contains(hole) ? 1 : 0;

    /// <summary>Whether a limit on steps allows one more. Only a sequence has such a limit.</summary>
    public virtual bool HasStepLeftOf(int mostSteps) => true;

    public abstract Layout After(Move move);

    /// <summary>The size of <see cref="After"/>, which a search asks of every candidate.</summary>
    public virtual (int Fasteners, int Repeats) SizeAfter(Move move) =>
        (Count - move.Remove.Length + move.Add.Length, 0);

    /// <summary>The shortest move that leads to <paramref name="target"/>.</summary>
    public virtual Move MoveTo(Layout target)
    {
        bool Differs(int hole) => ForceFractionOf(hole) != target.ForceFractionOf(hole);
        int[] add = Array.FindAll(target.HoleArray, Differs), remove = Array.FindAll(HoleArray, Differs);
        return new Move(remove, add, target.HasFullForces ? [] : Array.ConvertAll(add, target.ForceFractionOf));
    }

    public bool Equals(Layout? other) =>
        ReferenceEquals(this, other)
        || (other is not null && StepArray.AsSpan().SequenceEqual(other.StepArray)
            && FractionArray.AsSpan().SequenceEqual(other.FractionArray));

    public override bool Equals(object? obj) => Equals(obj as Layout);

    public override int GetHashCode()
    {
        var hash = new HashCode();
        foreach (int hole in StepArray)
            hash.Add(hole);
        foreach (double fraction in FractionArray)
            hash.Add(fraction);
        return hash.ToHashCode();
    }

    public override string ToString() => string.Join(',', StepArray);

    private protected static int[] Ascending(IEnumerable<int> holes)
    {
        int[] sorted = [.. holes];
        Array.Sort(sorted);
        return sorted;
    }

    /// <summary>The holes that a move leaves fastened, with room for those that it adds.</summary>
    private protected List<int> KeptBy(Move move)
    {
        List<int> kept = new(Count + move.Add.Length);
        foreach (int hole in HoleArray)
        {
            if (!move.Remove.AsSpan().Contains(hole))
                kept.Add(hole);
        }

        return kept;
    }
}
