using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FixtureMesh.Mechanics.Algebra;

/// <summary>
/// A square matrix that may lie in a mapped file. A span cannot hold a mapping, so no view of this matrix ever leaves
/// it: each method copies or sums what it is asked for, and holds the memory until it returns.
/// Rows are <see cref="Stride"/> apart, and padded with zeros.
/// </summary>
public sealed unsafe class GuardedMatrix
{
    private readonly object _owner;
    private readonly double* _start;
    private readonly int _count;

    /// <summary>A matrix of zeros in memory, to be filled with <see cref="SetRow"/>.</summary>
    public GuardedMatrix(int size)
    {
        (Size, Stride) = (size, SquareMatrix.StrideOf(size));
        _count = checked(size * Stride);
        (double[] storage, int offset) = AlignedBuffer.Pin(_count);
        _owner = storage;
        _start = (double*)Unsafe.AsPointer(ref storage[offset]);
    }

    /// <summary>The matrix at the start of a mapping, which stays mapped for as long as the matrix is in use.</summary>
    public GuardedMatrix(int size, SafeBuffer mapping)
    {
        (Size, Stride) = (size, SquareMatrix.StrideOf(size));
        _count = checked(size * Stride);
        ArgumentOutOfRangeException.ThrowIfLessThan(mapping.ByteLength, (ulong)BytesFor(size));
        var hold = new Hold(mapping);
        _owner = hold;
        _start = (double*)hold.Start;
    }

    private GuardedMatrix(GuardedMatrix whole, int from, int size)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((ulong)(uint)from + (uint)size, (ulong)whole.Size);
        (Size, Stride, _owner) = (size, whole.Stride, whole._owner);
        _start = whole._start + (long)from * (Stride + 1);
        _count = (size - 1) * Stride + size;
    }

    public int Size { get; }

    public int Stride { get; }

    private Block Values
    {
        [MethodImpl(Simd.Inline)]
        get => new(MemoryMarshal.CreateSpan(ref *_start, _count), Stride);
    }

    public double this[int row, int column]
    {
        [MethodImpl(Simd.Inline)]
        get
        {
            double value = Values[row, column];
            GC.KeepAlive(this);
            return value;
        }
    }

    /// <summary>The distance between the rows of a matrix of this size.</summary>
    public static int StrideOf(int size) => SquareMatrix.StrideOf(size);

    public static long BytesFor(int size) => (long)sizeof(double) * size * StrideOf(size);

    public void SetRow(int row, ReadOnlySpan<double> values)
    {
        if (_owner is Hold)
            throw new InvalidOperationException("A mapped matrix cannot be changed.");
        values.CopyTo(Values[row][..Stride]);
        GC.KeepAlive(this);
    }

    /// <summary>Fills <paramref name="target"/> from a row, from a column on.</summary>
    public void CopyRow(int row, int from, Span<double> target)
    {
        Values[row].Slice(from, target.Length).CopyTo(target);
        GC.KeepAlive(this);
    }

    /// <summary>
    /// A square on the diagonal, in the same memory. It has no padding, so give it a size that needs none.
    /// </summary>
    internal GuardedMatrix Window(int from, int size) => new(this, from, size);

    /// <summary>Sets target[i] to the term in column columns[i] of a row.</summary>
    [MethodImpl(Simd.Inline)]
    internal void Gather(int row, ReadOnlySpan<int> columns, Span<double> target)
    {
        ReadOnlySpan<double> values = Values[row];
        target = target[..columns.Length];
        for (int i = 0; i < columns.Length; i++)
            target[i] = values[columns[i]];
        GC.KeepAlive(this);
    }

    /// <summary>Sets target[i] to the term in row rows[i] of a column.</summary>
    [MethodImpl(Simd.Inline)]
    internal void GatherColumn(int column, ReadOnlySpan<int> rows, Span<double> target)
    {
        Block values = Values.At(0, column);
        target = target[..rows.Length];
        for (int i = 0; i < rows.Length; i++)
            target[i] = values[rows[i], 0];
        GC.KeepAlive(this);
    }

    /// <summary>y += factor · a row.</summary>
    [MethodImpl(Simd.Inline)]
    internal void AddRow(Span<double> y, double factor, int row)
    {
        Simd.AddScaled(y, factor, Values[row], y.Length);
        GC.KeepAlive(this);
    }

    /// <summary>y += Σ factors[p] · row rows[p], from a column on.</summary>
    [MethodImpl(Simd.Inline)]
    internal void AddRows(Span<double> y, ReadOnlySpan<int> rows, ReadOnlySpan<double> factors, int from = 0)
    {
        RowKernels.AddChosenRows(y, Values.At(0, from), rows, factors);
        GC.KeepAlive(this);
    }

    /// <summary>A claim on a mapping. Disposing of the mapping unmaps it only once this has been collected.</summary>
    private sealed class Hold
    {
        private readonly SafeBuffer _mapping;

        public Hold(SafeBuffer mapping)
        {
            byte* start = null;
            _mapping = mapping;
            mapping.AcquirePointer(ref start);
            Start = start;
            GC.AddMemoryPressure((long)mapping.ByteLength);
        }

        ~Hold()
        {
            if (Start == null)
                return;
            GC.RemoveMemoryPressure((long)_mapping.ByteLength);
            _mapping.ReleasePointer();
        }

        public byte* Start { get; }
    }
}
