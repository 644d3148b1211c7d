using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>The contact forces during a solve, by the slots of an <see cref="ActiveSet"/>.</summary>
internal sealed class SlotForces
{
    private readonly AlignedBuffer _closing = new(), _start = new(), _feasible = new(), _work = new();
    private (int First, int Count) _signed;

    /// <summary>z: the forces that close the gap at every touching point. Some may pull.</summary>
    public Span<double> Closing => _closing.Span;

    /// <summary>z₀: those of the starting state.</summary>
    public ReadOnlySpan<double> Start => _start.Span;

    /// <summary>λ: the last forces of which none pulled.</summary>
    public Span<double> Feasible => _feasible.Span;

    public Span<double> Work => _work.Span;

    /// <param name="signed">The slots of rigid motions, which are no forces and never pull.</param>
    [MethodImpl(Simd.Hot)]
    public void Begin(ReadOnlySpan<double> forces, int length, int capacity, (int First, int Count) signed)
    {
        _signed = signed;
        _closing.Reserve(capacity);
        _start.Reserve(capacity);
        _feasible.Reserve(capacity);
        _work.Reserve(capacity);
        Span<double> start = _start.Span, feasible = Feasible;
        Simd.Copy(start, forces, length, capacity);
        Simd.Copy(Closing, start, capacity);
        for (int i = 0; i < capacity; i += Simd.Width)
            Simd.Store(feasible, i, Vector512.MaxNative(Simd.Load(start, i), Vector512<double>.Zero));
    }

    /// <summary>The slot whose force reaches zero first on the way from λ to z, or −1.</summary>
    /// <param name="fraction">How far along that way it does.</param>
    [MethodImpl(Simd.Inline)]
    public int FirstToPull(int slots, out double fraction)
    {
        ReadOnlySpan<double> z = Closing, lambda = Feasible;
        (int first, double least) = (-1, 2);
        for (int block = 0; block < slots; block += 64)
        {
            // One bit for each slot, so that a single loop takes all the forces that pull.
            ulong pulling = 0;
            for (int i = block, end = Math.Min(block + 64, slots); i < end; i += Simd.Width)
                pulling |= Vector512.LessThan(Simd.Load(z, i), default).ExtractMostSignificantBits() << (i - block);
            for (; pulling != 0; pulling &= pulling - 1)
            {
                int slot = block + (int)ulong.TrailingZeroCount(pulling);
                double reached = lambda[slot] / (lambda[slot] - z[slot]);
                if (reached < least && (uint)(slot - _signed.First) >= _signed.Count)
                    (first, least) = (slot, reached);
            }
        }

        fraction = least;
        return first;
    }

    /// <summary>Moves λ a fraction of the way to z.</summary>
    [MethodImpl(Simd.Inline)]
    public void Walk(double fraction, int length)
    {
        Span<double> z = Closing, feasible = Feasible;
        for (int i = 0; i < length; i += Simd.Width)
        {
            Vector512<double> lambda = Simd.Load(feasible, i);
            lambda = Simd.AddProduct(lambda, Vector512.Create(fraction), Simd.Load(z, i) - lambda);
            Simd.Store(feasible, i, Vector512.MaxNative(lambda, Vector512<double>.Zero));
        }
    }

    [MethodImpl(Simd.Hot)]
    public double Largest(int slots)
    {
        ReadOnlySpan<double> z = Closing;
        Vector512<double> largest = default;
        for (int slot = 0; slot < slots; slot += Simd.Width)
            largest = Vector512.MaxNative(largest, Simd.Load(z, slot));
        return Simd.Max(largest);
    }

    /// <summary>The largest force in the rows before some row.</summary>
    [MethodImpl(Simd.Hot)]
    public double LargestBelow(int row, ReadOnlySpan<int> rowOfSlot)
    {
        ReadOnlySpan<double> z = Closing;
        double largest = 0;
        for (int slot = 0; slot < rowOfSlot.Length; slot++)
            largest = double.MaxNative(largest, rowOfSlot[slot] < row ? z[slot] : 0);
        return largest;
    }
}
