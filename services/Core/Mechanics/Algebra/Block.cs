using System.Runtime.CompilerServices;

namespace FixtureMesh.Mechanics.Algebra;

/// <summary>
/// A window on a row-major matrix: its values from the top left corner on, and the distance between rows.
/// </summary>
internal readonly ref struct Block(Span<double> values, int stride)
{
    private readonly Span<double> _values = values;

    public int Stride { get; } = stride;

    /// <summary>The values from the start of a row on. The rows below follow it.</summary>
    public Span<double> this[int row]
    {
        [MethodImpl(Simd.Inline)]
        get => _values[(row * Stride)..];
    }

    public ref double this[int row, int column]
    {
        [MethodImpl(Simd.Inline)]
        get => ref _values[row * Stride + column];
    }

    /// <summary>The window from this corner on. Past the last row it is empty.</summary>
    [MethodImpl(Simd.Inline)]
    public Block At(int row, int column) => new(_values[Math.Min(row * Stride + column, _values.Length)..], Stride);

    /// <summary>
    /// All that a kernel touches of so many rows and columns. Throws if they reach outside the matrix.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public Span<double> Extent(int rows, int columns) =>
        rows == 0 ? default : _values[..((rows - 1) * Stride + columns)];
}
