using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Condensation;

/// <summary>
/// K = UᵀU, kept in memory, to solve K u = f for any load. Reading U takes most of a solve's time, so each solves
/// several loads at once, side by side. No load's bits depend on the others.
/// </summary>
internal sealed class SparseFactor : IFrontKeeper
{
    public const int Lanes = Simd.Width;

    /// <summary>A front's rows of U are kept in strips of so many, each from its own diagonal on.</summary>
    private const int StripRows = 24;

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
        long terms = (long)pivots.Length * (freedoms.Length - (pivots.Length - StripRows) / 2);
        _reserve(sizeof(double) * terms + sizeof(int) * freedoms.Length);
        List<Panel> strips = [];
        for (int first = 0; first < pivots.Length; first += StripRows)
            strips.Add(StripOf(front, first, pivots.Length));
        Array.ForEach(pivots, pivot => _isFree[pivot] = true);
        _fronts.Add(new Rows(freedoms, pivots.Length, [.. strips]));
        _widest = Math.Max(_widest, freedoms.Length);
    }

    /// <summary>Turns f into u, by freedom, for one load in each lane. A freedom that is held gets 0.</summary>
    public void Solve(Vector512<double>[] values) =>
        Solve(new Block(MemoryMarshal.Cast<Vector512<double>, double>(values.AsSpan()), Lanes));

    /// <summary>The same for one load in each column.</summary>
    [MethodImpl(Simd.Hot)]
    public void Solve(Block values)
    {
        var local = new Block(new AlignedBuffer((long)_widest * values.Stride).Span, values.Stride);
        foreach (Rows front in _fronts)
            front.Forward(values, local);
        for (int index = _fronts.Count - 1; index >= 0; index--)
            _fronts[index].Backward(values, local);
        for (int freedom = 0; freedom < _isFree.Length; freedom++)
        {
            if (!_isFree[freedom])
                Simd.Clear(values[freedom], values.Stride);
        }
    }

    private static Panel StripOf(Front front, int first, int pivots)
    {
        var strip = new Panel(Math.Min(StripRows, pivots - first), pivots - first + front.Boundary.Length);
        for (int row = 0; row < strip.Rows; row++)
        {
            ReadOnlySpan<double> source = front.Values[first + row];
            source[(first + row)..pivots].CopyTo(strip[row][row..]);
            source.Slice(front.PivotRows, front.Boundary.Length).CopyTo(strip[row][(pivots - first)..]);
        }

        return strip;
    }

    /// <summary>One front's rows of U, over its pivots and then its boundary.</summary>
    private sealed record Rows(int[] Freedoms, int Pivots, Panel[] Strips)
    {
        /// <summary>Its share of Uᵀy = f.</summary>
        [MethodImpl(Simd.Hot)]
        public void Forward(Block values, Block local)
        {
            Gather(values, local, 0, Pivots);
            if (!local.Extent(Pivots, local.Stride).ContainsAnyExcept(0.0))
                return;
            Gather(values, local, Pivots, Freedoms.Length);
            for (int strip = 0; strip < Strips.Length; strip++)
                Triangle.Forward(Strips[strip], local.At(strip * StripRows, 0), local.Stride);
            Scatter(local, values, Freedoms.Length);
        }

        /// <summary>Its share of U u = y.</summary>
        [MethodImpl(Simd.Hot)]
        public void Backward(Block values, Block local)
        {
            Gather(values, local, 0, Freedoms.Length);
            for (int strip = Strips.Length - 1; strip >= 0; strip--)
                Triangle.Backward(Strips[strip], local.At(strip * StripRows, 0), local.Stride);
            Scatter(local, values, Pivots);
        }

        [MethodImpl(Simd.Inline)]
        private void Gather(Block values, Block local, int from, int to)
        {
            for (int slot = from; slot < to; slot++)
                Simd.Copy(local[slot], values[Freedoms[slot]], local.Stride);
        }

        [MethodImpl(Simd.Inline)]
        private void Scatter(Block local, Block values, int count)
        {
            for (int slot = 0; slot < count; slot++)
                Simd.Copy(values[Freedoms[slot]], local[slot], local.Stride);
        }
    }
}
