using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FixtureMesh.Mechanics.Algebra;

/// <summary>
/// Doubles that start on a cache line. A span of them holds the array, even after the buffer has grown.
/// </summary>
internal sealed class AlignedBuffer
{
    private const int LineBytes = 64;

    private double[] _storage = [];
    private int _offset, _length;

    public AlignedBuffer(long capacity = 0)
    {
        if (capacity > 0)
            Allocate(capacity);
    }

    /// <summary>All the values that there is room for.</summary>
    public Span<double> Span
    {
        [MethodImpl(Simd.Inline)]
        get => MemoryMarshal.CreateSpan(
            ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_storage), (uint)_offset), _length);
    }

    /// <summary>Makes room for this many values. If the buffer has to grow, its contents become zero.</summary>
    [MethodImpl(Simd.Inline)]
    public void Reserve(long capacity)
    {
        if (capacity > _length)
            Allocate(Math.Max(capacity, Math.Min(capacity + capacity / 4, Array.MaxLength - Simd.Width)));
    }

    /// <summary>A pinned array with room to start on a cache line, and the index at which one starts.</summary>
    public static (double[] Storage, int Offset) Pin(long capacity)
    {
        double[] storage = GC.AllocateArray<double>(checked((int)capacity + Simd.Width), pinned: true);
        nint toNextLine = -Marshal.UnsafeAddrOfPinnedArrayElement(storage, 0) & (LineBytes - 1);
        return (storage, (int)toNextLine / sizeof(double));
    }

    private void Allocate(long capacity)
    {
        (_storage, _offset) = Pin(capacity);
        _length = (int)capacity;
    }
}
