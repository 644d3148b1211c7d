using System.Runtime.CompilerServices;

namespace FixtureMesh.Mechanics.Algebra;

/// <summary>Doubles at a fixed address on a cache-line boundary. The address is valid while the buffer is referenced.</summary>
internal sealed unsafe class AlignedBuffer
{
    private const int LineBytes = 64;
    private double[] _storage = [];

    public AlignedBuffer(long capacity = 0) => Allocate(capacity);

    public double* Start { get; private set; }

    /// <summary>Makes room for <paramref name="capacity"/> values. If the buffer has to grow, its contents become zero.</summary>
    public void Reserve(long capacity)
    {
        if (capacity + Simd.Width > _storage.Length)
            Allocate(capacity + capacity / 4);
    }

    public Span<double> AsSpan(int length) => new(Start, length);

    private void Allocate(long capacity)
    {
        _storage = GC.AllocateArray<double>(checked((int)capacity + Simd.Width), pinned: true);
        nuint address = (nuint)Unsafe.AsPointer(ref _storage[0]);
        Start = (double*)((address + LineBytes - 1) & ~(nuint)(LineBytes - 1));
    }
}
