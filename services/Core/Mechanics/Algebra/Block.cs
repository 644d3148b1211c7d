using System.Runtime.CompilerServices;

namespace FixtureMesh.Mechanics.Algebra;

/// <summary>A window on a row-major matrix: its top left corner and the distance between rows.</summary>
internal readonly unsafe struct Block(double* start, nint stride)
{
    public double* Start { get; } = start;

    public nint Stride { get; } = stride;

    public double* this[int row]
    {
        [MethodImpl(Simd.Inline)]
        get => Start + row * Stride;
    }

    [MethodImpl(Simd.Inline)]
    public Block At(int row, int column) => new(this[row] + column, Stride);
}
