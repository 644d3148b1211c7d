using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>Forms the gap during a solve, as a change from the starting state: r = r₀ + M (z − z₀ − Δf).</summary>
internal sealed class Pricing(ContactStructure structure, ActiveSet set, SlotForces forces, PointLoads change)
{
    /// <summary>
    /// Rough pricing leaves out a force change that moves even its own point by less than this, in mm.
    /// </summary>
    private const double NegligibleShift = 1e-5;

    private readonly int[] _rows = new int[3 * structure.Points + 128];
    private readonly double[] _factors = new double[3 * structure.Points + 128];

    /// <summary>By slot, the forces that r was last formed with.</summary>
    private readonly AlignedBuffer _priced = new();
    private bool _isFormed;

    /// <summary>
    /// The coarse kernel works some terms out twice, so it cannot add in place, and these take turns.
    /// </summary>
    private AlignedBuffer _gaps = new(structure.Length), _spare = new(structure.Length);

    /// <summary>r, where it was last formed.</summary>
    public ReadOnlySpan<double> Gaps => _gaps.Span;

    /// <summary>Forms r everywhere, in double precision.</summary>
    [MethodImpl(Simd.Hot)]
    public void FormExactly()
    {
        Forget();
        Form(ListRows(leastShift: 0), 0, structure.Length);
    }

    /// <summary>Has the next rough pricing begin from the starting state.</summary>
    [MethodImpl(Simd.Inline)]
    public void Forget() => _isFormed = false;

    /// <summary>
    /// Brings r between two points up to date with the forces that have changed since it was last formed, in single
    /// precision if it can. A change that is negligible waits until it has grown.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void FormRoughly(int from, int to)
    {
        int count = ListRows(NegligibleShift);
        if (structure.CoarseCompliance is CoarseMatrix coarse)
        {
            // The offset keeps rounding from making touching points look as if they penetrated.
            float offset = _isFormed ? 0 : (float)NegligibleShift;
            ReadOnlySpan<double> before = _isFormed ? Gaps : set.Start.Gaps;
            (_gaps, _spare) = (_spare, _gaps);
            coarse.AddRows(_gaps.Span, before, _rows.AsSpan(0, count), _factors, offset, from, to);
            Shift(from, to);
        }
        else
        {
            Form(count, from, to);
        }

        _isFormed = true;
    }

    /// <summary>r at one point, under the present z. The point is left coupled, ready to be added to the set.</summary>
    [MethodImpl(Simd.Inline)]
    public double GapAt(int point)
    {
        ReadOnlySpan<double> coupling = set.Couple(point), z = forces.Closing, z0 = forces.Start;
        Vector512<double> sum = default;
        for (int i = 0, slots = set.Slots; i < slots; i += Simd.Width)
            sum = Simd.AddProduct(sum, Simd.Load(coupling, i), Simd.Load(z, i) - Simd.Load(z0, i));
        double gap = set.Start.Gaps[point] + Simd.Sum(sum);
        ReadOnlySpan<int> loaded = change.Points;
        ReadOnlySpan<double> loads = change.Forces;
        for (int i = 0; i < loaded.Length; i++)
            gap -= loads[i] * structure[loaded[i], point];
        return change.Shifts.IsEmpty ? gap : gap + change.Shifts.At(point);
    }

    /// <summary>λᵀr⁺, which is zero but for rounding.</summary>
    [MethodImpl(Simd.Hot)]
    public double OpenContactWork()
    {
        ReadOnlySpan<int> points = set.Points;
        ReadOnlySpan<double> z = forces.Closing, gaps = Gaps;
        double work = 0;
        for (int slot = 0; slot < points.Length; slot++)
            work += z[slot] * double.MaxNative(gaps[points[slot]], 0);
        return work;
    }

    /// <summary>Lists the rows of M whose force has changed, and those changes. Returns their number.</summary>
    [MethodImpl(Simd.Hot)]
    private int ListRows(double leastShift)
    {
        ReadOnlySpan<int> points = set.Points;
        if (!_isFormed)
        {
            _priced.Reserve(set.Capacity);
            Simd.Copy(_priced.Span, forces.Start, set.Capacity);
        }

        ReadOnlySpan<double> z = forces.Closing[..points.Length];
        Span<double> z0 = _priced.Span[..points.Length];
        ReadOnlySpan<double> diagonal = structure.Diagonal;
        Span<int> rows = _rows;
        Span<double> factors = _factors.AsSpan(0, rows.Length);
        int count = 0;
        for (int slot = 0; slot < points.Length; slot++)
        {
            // Every row is written, and the next overwrites one that is not wanted. That saves a branch.
            (int point, double rise) = (points[slot], z[slot] - z0[slot]);
            (rows[count], factors[count]) = (point, rise);
            int isListed = Math.Abs(rise) * diagonal[point] <= leastShift ? 0 : 1;
            z0[slot] += isListed * rise;
            count += isListed;
        }

        for (int i = 0; i < change.Count && !_isFormed; i++, count++)
            (rows[count], factors[count]) = (change.Points[i], -change.Forces[i]);
        return count;
    }

    [MethodImpl(Simd.Hot)]
    private void Form(int rows, int from, int to)
    {
        Span<double> gaps = _gaps.Span[from..to];
        if (!_isFormed)
            Simd.Copy(gaps, set.Start.Gaps[from..], gaps.Length);
        structure.AddRows(gaps, _rows.AsSpan(0, rows), _factors, from);
        Shift(from, to);
    }

    [MethodImpl(Simd.Inline)]
    private void Shift(int from, int to)
    {
        if (!_isFormed && !change.Shifts.IsEmpty)
            change.Shifts.AddTo(_gaps.Span, from, to);
    }
}
