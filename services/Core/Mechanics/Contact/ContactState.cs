using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact.Steady;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>
/// A starting point for the solver: a set A of touching points, H = (M_AA)⁻¹, the forces λ that close the gap on A,
/// and the gap that they leave elsewhere. It is built from the sample, the loads and A alone, so it carries no
/// rounding from the way A was found.
/// </summary>
internal sealed class ContactState(ContactStructure structure)
{
    /// <summary>How many tolerances a point must be from changing sides for A to be the only answer.</summary>
    private const double UniquenessMargin = 8;

    private readonly AlignedBuffer _forces = new(), _correction = new(), _gaps = new(structure.Length);
    private int[] _touching = [];

    public ContactCondition Condition { get; private set; } = null!;

    public int Sample { get; private set; } = -1;

    public PointLoads Loads { get; } = new();

    /// <summary>Changes whenever the state is rebuilt.</summary>
    public long Version { get; private set; }

    public int Count { get; private set; }

    public ReadOnlySpan<int> Touching => _touching.AsSpan(0, Count);

    public TouchingInverse Inverse { get; } = structure.NewInverse();

    public ReadOnlySpan<double> Forces => _forces.Span;

    public ReadOnlySpan<double> Gaps => _gaps.Span;

    public long Bytes => Inverse.Bytes + (long)sizeof(double) * structure.Length;

    /// <summary>Rebuilds the state under the present <see cref="Loads"/>. Returns false if M_AA is singular to working precision.</summary>
    [MethodImpl(Simd.Hot)]
    public bool Rebuild(ContactCondition condition, int sample, ReadOnlySpan<int> touching, SquareMatrix scratch)
    {
        Version++;
        List(touching);
        if (Inverse.Invert(Touching, scratch))
            return Reload(condition, sample);
        Sample = -1;
        return false;
    }

    /// <summary>The same for the present touching points. Their inverse, and the version, stay as they are.</summary>
    [MethodImpl(Simd.Hot)]
    public bool Reload(ContactCondition condition, int sample)
    {
        (Condition, Sample) = (condition, sample);

        // The explicit inverse loses cond(M_AA) digits; refining against M itself wins them back.
        int padded = Simd.RoundUp(Count);
        _forces.Reserve(padded);
        _correction.Reserve(2 * padded);
        Simd.Clear(_forces.Span, padded);
        condition.FormFreeGaps(sample, Loads, _gaps.Span);
        for (int round = 0; round < 4; round++)
        {
            CloseTouchingPoints(padded);
            if (IsClosed())
                return true;
        }

        if (!TryCloseSteadily())
            Sample = -1;
        return Sample >= 0;
    }

    /// <summary>Whether every touching point presses and every other is open, each by a clear margin.</summary>
    [MethodImpl(Simd.Hot)]
    public bool IsClearCut()
    {
        ReadOnlySpan<double> gaps = Gaps, tolerances = Condition.Tolerances;
        int next = 0;
        for (int point = 0; point < structure.Contacts; point++)
        {
            bool touches = next < Count && _touching[next] == point;
            double margin = UniquenessMargin * tolerances[point];
            if (!(touches ? Inverse.WouldSink(next, Forces[next++], margin) : gaps[point] > margin))
                return false;
        }

        return true;
    }

    /// <summary>Puts the touching points in order, with the rows of the rigid motions after them.</summary>
    private void List(ReadOnlySpan<int> touching)
    {
        if (_touching.Length < touching.Length + structure.Motions)
            _touching = new int[2 * (touching.Length + structure.Motions)];
        Count = 0;
        foreach (int point in touching)
        {
            if (point < structure.Contacts)
                _touching[Count++] = point;
        }

        _touching.AsSpan(0, Count).Sort();
        for (int row = structure.Contacts; row < structure.Points; row++)
            _touching[Count++] = row;
    }

    [MethodImpl(Simd.Hot)]
    private void CloseTouchingPoints(int padded)
    {
        Span<double> step = _correction.Span, residual = step.Slice(padded, Count);
        for (int a = 0; a < Count; a++)
            residual[a] = -Gaps[_touching[a]];
        Simd.Clear(step, padded);
        Inverse.AddProduct(residual, step);
        Simd.AddScaled(_forces.Span, 1, step, padded);
        structure.AddRows(_gaps.Span, Touching, step);
    }

    /// <summary>For an M_AA so ill-conditioned that refining with its inverse gains nothing.</summary>
    private bool TryCloseSteadily()
    {
        var steady = new SteadySolver(structure);
        if (!steady.TryClose(Condition, Sample, Loads, Touching))
            return false;
        steady.Gaps.CopyTo(_gaps.Span);
        for (int slot = 0; slot < Count; slot++)
            _forces.Span[slot] = steady.Forces[_touching[slot]];
        return true;
    }

    private bool IsClosed()
    {
        foreach (int point in Touching)
        {
            if (!(Math.Abs(Gaps[point]) < 0.25 * Condition.Tolerances[point]))
                return false;
        }

        return true;
    }
}
