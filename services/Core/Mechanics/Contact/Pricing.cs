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

    private readonly AlignedBuffer _gaps = new(structure.Length);
    private readonly int[] _rows = new int[3 * structure.Points + 128];
    private readonly double[] _factors = new double[3 * structure.Points + 128];

    /// <summary>r, where it was last formed.</summary>
    public ReadOnlySpan<double> Gaps => _gaps.Span;

    /// <summary>Forms r everywhere, in double precision.</summary>
    [MethodImpl(Simd.Hot)]
    public void FormExactly() => Form(ListRows(leastShift: 0), 0, structure.Length);

    /// <summary>Forms r between two points, without the smallest changes, and in single precision if it can.</summary>
    [MethodImpl(Simd.Hot)]
    public void FormRoughly(int from, int to)
    {
        int count = ListRows(NegligibleShift);
        if (structure.CoarseCompliance is not CoarseMatrix coarse)
        {
            Form(count, from, to);
            return;
        }

        // The offset keeps rounding from making touching points look as if they penetrated.
        coarse.AddRows(_gaps.Span, set.Start.Gaps, _rows.AsSpan(0, count), _factors, (float)NegligibleShift, from, to);
        Shift(from, to);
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
            gap -= loads[i] * structure.Compliance[loaded[i], point];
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
        ReadOnlySpan<double> z = forces.Closing[..points.Length], z0 = forces.Start[..points.Length];
        ReadOnlySpan<double> diagonal = structure.Diagonal;
        Span<int> rows = _rows;
        Span<double> factors = _factors.AsSpan(0, rows.Length);
        int count = 0;
        for (int slot = 0; slot < points.Length; slot++)
        {
            // Every row is written, and the next overwrites one that is not wanted. That saves a branch.
            (int point, double rise) = (points[slot], z[slot] - z0[slot]);
            (rows[count], factors[count]) = (point, rise);
            count += Math.Abs(rise) * diagonal[point] <= leastShift ? 0 : 1;
        }

        for (int i = 0; i < change.Count; i++, count++)
            (rows[count], factors[count]) = (change.Points[i], -change.Forces[i]);
        return count;
    }

    [MethodImpl(Simd.Hot)]
    private void Form(int rows, int from, int to)
    {
        Span<double> gaps = _gaps.Span[from..to];
        Simd.Copy(gaps, set.Start.Gaps[from..], gaps.Length);
        structure.Compliance.AddRows(gaps, _rows.AsSpan(0, rows), _factors, from);
        Shift(from, to);
    }

    [MethodImpl(Simd.Inline)]
    private void Shift(int from, int to)
    {
        if (!change.Shifts.IsEmpty)
            change.Shifts.AddTo(_gaps.Span, from, to);
    }
}
