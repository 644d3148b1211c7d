using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Condensation;

/// <summary>Takes the rows of U from each front, once its pivots are eliminated.</summary>
internal interface IFrontKeeper
{
    /// <param name="loads">x, from the front's first column of B on.</param>
    void Keep(Front front, int[] pivots, ReadOnlySpan<double> loads);
}

/// <summary>A dense front: the upper triangle over its pivots and its boundary, then columns of B. Each part is padded to whole tiles.</summary>
internal sealed class Front
{
    private const int Tile = MatrixProduct.TileColumns;

    private readonly AlignedBuffer _storage;

    public Front(int pivots, int[] boundary, int firstColumn, int endColumn)
    {
        (Boundary, FirstColumn, PivotRows) = (boundary, firstColumn, Simd.RoundUp(pivots, Tile));
        Rows = PivotRows + Simd.RoundUp(boundary.Length, Tile);
        Width = Rows + Simd.RoundUp(endColumn - firstColumn, Tile);
        long values = (long)Rows * (Width + Simd.Width);
        if (values > Math.Min(Array.MaxLength / 2, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / sizeof(double) / 3))
            throw new InvalidJointException(
                $"the part is too large to condense here: one cut through it has {pivots + boundary.Length:N0} freedoms; reduce it in the FE package first");
        _storage = new AlignedBuffer(values);
    }

    /// <summary>The freedoms, eliminated later, that the pivots touch.</summary>
    public int[] Boundary { get; }

    /// <summary>The column of C that this front's first column of B belongs to.</summary>
    public int FirstColumn { get; }

    public int PivotRows { get; }

    public int Rows { get; }

    public int Width { get; }

    public Block Values => new(_storage.Span, Width + Simd.Width);

    /// <summary>Adds what an eliminated piece leaves on its boundary, whose freedoms have the given slots here.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddUpdate(Front piece, int[] slots)
    {
        Block values = Values;
        for (int a = 0; a < slots.Length; a++)
        {
            ReadOnlySpan<double> source = piece.Values[piece.PivotRows + a];
            for (int b = a; b < slots.Length; b++)
                values[Math.Min(slots[a], slots[b]), Math.Max(slots[a], slots[b])] += source[piece.PivotRows + b];
            Span<double> loads = values[slots[a]][(Rows + piece.FirstColumn - FirstColumn)..];
            Simd.AddScaled(loads, 1, source[piece.Rows..], piece.Width - piece.Rows);
        }
    }
}
