using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Condensation;

/// <summary>
/// K = UᵀU, kept in memory, to solve K u = f for any load. Reading U takes most of a solve's time, so each solves
/// <see cref="Lanes"/> loads at once, side by side in one vector. No lane's bits depend on the others.
/// </summary>
internal sealed class SparseFactor : IFrontKeeper
{
    public const int Lanes = Simd.Width;

    private readonly List<Rows> _fronts = [];
    private readonly bool[] _isFree;
    private readonly Action<long> _reserve;
    private int _widest;

    /// <param name="reserve">Is told the bytes of each piece of U before that is allocated. It may throw.</param>
    /// <exception cref="Joints.InvalidJointException">The part is free to move, or too large.</exception>
    public SparseFactor(SparsePart part, int threads, Action<long> reserve)
    {
        (_isFree, _reserve) = (new bool[part.Freedoms], reserve);
        Condenser.Factor(part, this, threads, _ => { });
    }

    public int Freedoms => _isFree.Length;

    public void Keep(Front front, int[] pivots, ReadOnlySpan<double> loads)
    {
        int[] freedoms = [.. pivots, .. front.Boundary];
        long terms = (long)pivots.Length * freedoms.Length - (long)pivots.Length * (pivots.Length - 1) / 2;
        _reserve(sizeof(double) * terms + sizeof(int) * freedoms.Length);
        double[] packed = new double[terms];
        for (int i = 0, at = 0; i < pivots.Length; at += freedoms.Length - i++)
        {
            front.Values[i][i..pivots.Length].CopyTo(packed.AsSpan(at));
            front.Values[i].Slice(front.PivotRows, front.Boundary.Length).CopyTo(packed.AsSpan(at + pivots.Length - i));
            _isFree[pivots[i]] = true;
        }

        _fronts.Add(new Rows(freedoms, pivots.Length, packed));
        _widest = Math.Max(_widest, freedoms.Length);
    }

    /// <summary>Turns f into u, by freedom. A freedom that is held gets 0.</summary>
    [MethodImpl(Simd.Hot)]
    public void Solve(Vector512<double>[] values)
    {
        var local = new Vector512<double>[_widest];
        foreach (Rows front in _fronts)
            front.Forward(values, local);
        for (int index = _fronts.Count - 1; index >= 0; index--)
            _fronts[index].Backward(values, local);
        for (int freedom = 0; freedom < _isFree.Length; freedom++)
            values[freedom] = _isFree[freedom] ? values[freedom] : default;
    }

    /// <summary>One front's rows of U. Row i runs from its diagonal term over all the later freedoms.</summary>
    private sealed record Rows(int[] Freedoms, int Pivots, double[] Packed)
    {
        /// <summary>Its share of Uᵀy = f.</summary>
        [MethodImpl(Simd.Hot)]
        public void Forward(Vector512<double>[] values, Span<Vector512<double>> local)
        {
            Gather(values, local);
            for (int i = 0, at = 0; i < Pivots; at += Freedoms.Length - i++)
            {
                Vector512<double> solved = local[i] /= Packed[at];
                if (solved == default)
                    continue;
                ReadOnlySpan<double> row = Packed.AsSpan(at + 1, Freedoms.Length - i - 1);
                Span<Vector512<double>> later = local.Slice(i + 1, row.Length);
                for (int j = 0; j < row.Length; j++)
                    later[j] -= solved * row[j];
            }

            Scatter(local[..Freedoms.Length], values);
        }

        /// <summary>Its share of U u = y.</summary>
        [MethodImpl(Simd.Hot)]
        public void Backward(Vector512<double>[] values, Span<Vector512<double>> local)
        {
            Gather(values, local);
            for (int i = Pivots - 1, at = Packed.Length; i >= 0; i--)
            {
                at -= Freedoms.Length - i;
                ReadOnlySpan<double> row = Packed.AsSpan(at + 1, Freedoms.Length - i - 1);
                local[i] = (local[i] - Sum(row, local.Slice(i + 1, row.Length))) / Packed[at];
            }

            Scatter(local[..Pivots], values);
        }

        /// <summary>Two running sums, so that each addition need not wait for the last.</summary>
        [MethodImpl(Simd.Inline)]
        private static Vector512<double> Sum(ReadOnlySpan<double> row, ReadOnlySpan<Vector512<double>> later)
        {
            (Vector512<double> even, Vector512<double> odd) = (default, default);
            for (int j = 1; j < row.Length; j += 2)
                (even, odd) = (even + later[j - 1] * row[j - 1], odd + later[j] * row[j]);
            return int.IsOddInteger(row.Length) ? even + odd + later[^1] * row[^1] : even + odd;
        }

        private void Gather(Vector512<double>[] values, Span<Vector512<double>> local)
        {
            for (int slot = 0; slot < Freedoms.Length; slot++)
                local[slot] = values[Freedoms[slot]];
        }

        private void Scatter(ReadOnlySpan<Vector512<double>> local, Vector512<double>[] values)
        {
            for (int slot = 0; slot < local.Length; slot++)
                values[Freedoms[slot]] = local[slot];
        }
    }
}
