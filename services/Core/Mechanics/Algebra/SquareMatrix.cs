using System.Runtime.CompilerServices;

namespace FixtureMesh.Mechanics.Algebra;

/// <summary>A dense square matrix, padded with zeros to whole tiles of <see cref="MatrixProduct"/>.</summary>
public sealed class SquareMatrix
{
    private readonly AlignedBuffer _values;
    private int _stride;

    public SquareMatrix(int size)
    {
        Shape(size);
        _values = new AlignedBuffer((long)PaddedSize * _stride);
    }

    public int Size { get; private set; }

    internal int PaddedSize { get; private set; }

    internal Block Values
    {
        [MethodImpl(Simd.Inline)]
        get => new(_values.Span, _stride);
    }

    public ref double this[int row, int column] => ref Row(row)[column];

    public Span<double> Row(int row)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Size);
        return Values[row][..Size];
    }

    public Panel Times(Panel right)
    {
        var product = new Panel(Size, right.Columns);
        PanelProduct.Add(product.Values, 1, Values, right.Values, Size, right.Width, Size);
        return product;
    }

    /// <summary>Copies the upper triangle onto the lower one.</summary>
    [MethodImpl(Simd.Hot)]
    public void MirrorUpper()
    {
        const int Tile = 32;
        Block values = Values;
        for (int top = 0; top < Size; top += Tile)
        {
            for (int left = 0; left <= top; left += Tile)
            {
                for (int i = top; i < Math.Min(top + Tile, Size); i++)
                {
                    for (int j = left, end = Math.Min(left + Tile, i); j < end; j++)
                        values[i, j] = values[j, i];
                }
            }
        }
    }

    /// <summary>Reorders rows and columns in place, so that row i becomes what row <paramref name="source"/>[i] was.</summary>
    [MethodImpl(Simd.Hot)]
    internal void Permute(int[] source)
    {
        double[] held = new double[Size];
        bool[] isDone = new bool[Size];
        for (int first = 0; first < Size; first++)
        {
            if (!isDone[first])
                Row(first).CopyTo(held);
            for (int row = first; !isDone[row]; row = source[row])
            {
                ReadOnlySpan<double> from = source[row] == first ? held : Row(source[row]);
                Span<double> to = Row(row);
                for (int column = 0; column < to.Length; column++)
                    to[column] = from[source[column]];
                isDone[row] = true;
            }
        }
    }

    /// <summary>Keeps only the first rows and columns.</summary>
    internal void Truncate(int size)
    {
        for (int row = 0; row < Size; row++)
            Row(row)[(row < size ? size : 0)..].Clear();
        (Size, PaddedSize) = (size, Padded(size));
    }

    /// <summary>Becomes a zero matrix of the given size, in the same memory if it fits.</summary>
    internal void Reset(int size)
    {
        Shape(size);
        _values.Reserve((long)PaddedSize * _stride);
        _values.Span[..(PaddedSize * _stride)].Clear();
    }

    internal static int Padded(int size) => Simd.RoundUp(size, MatrixProduct.TileColumns);

    /// <summary>Rows a large power of two apart would all compete for the same cache sets.</summary>
    internal static int StrideOf(int size) => Padded(size) % 128 == 0 ? Padded(size) + Simd.Width : Padded(size);

    private void Shape(int size) => (Size, PaddedSize, _stride) = (size, Padded(size), StrideOf(size));
}
