namespace FixtureMesh.Mechanics.Scoring;

/// <summary>
/// The fastened holes, in ascending order. A relaxed layout also gives each a share of its full force. An ordered one
/// also has the steps in which its elastic fasteners are tightened, and so has every layout that is made from it.
/// </summary>
public sealed class Layout : IEquatable<Layout>
{
    private readonly int[] _holes;
    private readonly double[] _shares;
    private int[]? _steps;

    /// <param name="shares">One per hole, or none for full forces.</param>
    public Layout(IEnumerable<int> holes, IEnumerable<double>? shares = null)
    {
        _holes = [.. holes];
        _shares = shares is null ? [] : [.. shares];
        if (_shares.AsSpan().ContainsAnyExcept(1.0))
        {
            Array.Sort(_holes, _shares);
        }
        else
        {
            _shares = [];
            Array.Sort(_holes);
        }
    }

    public static Layout Empty { get; } = new([]);

    public IReadOnlyList<int> Holes => _holes;

    /// <summary>Empty unless the layout is relaxed.</summary>
    public IReadOnlyList<double> Shares => _shares;

    public int Count => _holes.Length;

    public bool IsRelaxed => _shares.Length > 0;

    public bool IsOrdered => _steps is not null;

    /// <summary>The hole that each step tightens. Without an order, these are the holes.</summary>
    public IReadOnlyList<int> Steps => StepArray;

    /// <summary>The steps that tighten a fastener again.</summary>
    public int Repeats => StepArray.Length - Count;

    private int[] StepArray => _steps ?? _holes;

    /// <summary>To tighten the same fastener twice running changes nothing, but is kept as it is given.</summary>
    public static Layout InOrder(IEnumerable<int> steps)
    {
        int[] given = [.. steps];
        return new Layout(given.Distinct()) { _steps = given };
    }

    public bool Contains(int hole) =>
        Count <= 32 ? _holes.AsSpan().Contains(hole) : _holes.AsSpan().BinarySearch(hole) >= 0;

    /// <summary>0 for a free hole, 1 for a fastened one, and between them in a relaxed layout.</summary>
    public double ShareOf(int hole) => _holes.AsSpan().BinarySearch(hole) is int at and >= 0 ? IsRelaxed ? _shares[at] : 1 : 0;

    public Layout After(Move move)
    {
        if (IsOrdered)
            return InOrder(move.ApplyTo(StepArray));
        List<int> holes = new(Count + move.Add.Length);
        foreach (int hole in _holes)
        {
            if (!move.Remove.AsSpan().Contains(hole))
                holes.Add(hole);
        }

        double[]? shares = IsRelaxed || move.Shares.Length > 0 ? [.. holes.Select(ShareOf), .. move.Add.Select((_, i) => move.ShareAt(i))] : null;
        holes.AddRange(move.Add);
        return new Layout(holes, shares);
    }

    /// <summary>The shortest move that leads to <paramref name="target"/>.</summary>
    public Move MoveTo(Layout target)
    {
        int[] add = Array.FindAll(target._holes, hole => ShareOf(hole) != target.ShareOf(hole));
        int[] remove = Array.FindAll(_holes, hole => ShareOf(hole) != target.ShareOf(hole));
        var move = new Move(remove, add, target.IsRelaxed ? Array.ConvertAll(add, target.ShareOf) : []);
        return IsOrdered && !After(move).Equals(target) ? move with { Steps = target.StepArray } : move;
    }

    public bool Equals(Layout? other) =>
        ReferenceEquals(this, other)
        || (other is not null && StepArray.AsSpan().SequenceEqual(other.StepArray)
            && _shares.AsSpan().SequenceEqual(other._shares));

    public override bool Equals(object? obj) => Equals(obj as Layout);

    public override int GetHashCode()
    {
        var hash = new HashCode();
        foreach (int hole in StepArray)
            hash.Add(hole);
        foreach (double share in _shares)
            hash.Add(share);
        return hash.ToHashCode();
    }

    public override string ToString() => string.Join(',', StepArray);
}
