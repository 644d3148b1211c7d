using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FixtureMesh.Mechanics.Algebra;

/// <summary>
/// C += sign · AᵀB, the one kernel under every dense factorization. It works in whole tiles, so C must have room for
/// its rows and columns rounded up. The order of each sum depends on the sizes alone, never on the threads.
/// </summary>
internal static unsafe class MatrixProduct
{
    public const int TileRows = 4;
    public const int TileColumns = 16;

    /// <summary>The depth that keeps a strip of B in the first-level cache.</summary>
    public const int PanelDepth = 128;

    private const int PackedColumns = 512;
    private const long SmallWork = 1 << 23;

    [ThreadStatic]
    private static AlignedBuffer? _packed;

    /// <param name="upperOnly">Skips tiles wholly below C's diagonal, and leaves what is below it undefined.</param>
    [MethodImpl(Simd.Hot)]
    public static void Add(Block c, double sign, Block a, Block b, int rows, int columns, int depth, bool upperOnly = false, int threads = 1)
    {
        if (rows > TileColumns && (long)rows * columns * depth > SmallWork)
        {
            AddPacked(c, sign, a, b, rows, columns, depth, upperOnly, threads);
            return;
        }

        for (int j = 0; j < columns && depth > 0; j += TileColumns)
        {
            for (int i = 0, end = upperOnly ? Math.Min(rows, j + TileColumns) : rows; i < end; i += TileRows)
                AddTile(c.At(i, j), sign, a.At(0, i), b.At(0, j), depth);
        }
    }

    // Large operands are copied into contiguous strips first, or each row of a tile would miss the address cache.
    private static void AddPacked(Block c, double sign, Block a, Block b, int rows, int columns, int depth, bool upperOnly, int threads)
    {
        int groups = (columns + PackedColumns - 1) / PackedColumns;
        Parallel.For(0, groups, new ParallelOptions { MaxDegreeOfParallelism = threads }, group =>
        {
            // With upperOnly the groups on the right are the longest: start them first.
            int left = (groups - 1 - group) * PackedColumns, width = Math.Min(PackedColumns, columns - left);
            for (int top = 0; top < depth; top += PanelDepth)
            {
                int height = upperOnly ? Math.Min(rows, left + width) : rows;
                AddPanel(c.At(0, left), sign, a.At(top, 0), b.At(top, left), height, width, Math.Min(PanelDepth, depth - top), upperOnly ? left : rows);
            }
        });
    }

    [MethodImpl(Simd.Hot)]
    private static void AddPanel(Block c, double sign, Block a, Block b, int rows, int columns, int depth, int diagonalRow)
    {
        double* packedB = (_packed ??= new AlignedBuffer(PanelDepth * (PackedColumns + TileColumns))).Start;
        var packedA = new Block(packedB + PanelDepth * PackedColumns, TileColumns);
        for (int j = 0; j < columns; j += TileColumns)
            Pack(packedB + j * depth, b.At(0, j), depth);

        for (int top = 0; top < rows; top += TileColumns)
        {
            Pack(packedA.Start, a.At(0, top), depth);
            for (int j = Math.Max(0, top - diagonalRow) / TileColumns * TileColumns; j < columns; j += TileColumns)
            {
                for (int i = 0; i < TileColumns && top + i < rows; i += TileRows)
                    AddTile(c.At(top + i, j), sign, packedA.At(0, i), new Block(packedB + j * depth, TileColumns), depth);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Pack(double* strip, Block source, int depth)
    {
        for (int p = 0; p < depth; p++)
            Simd.Copy(strip + p * TileColumns, source[p], TileColumns);
    }

    [MethodImpl(Simd.Hot)]
    private static void AddTile(Block c, double sign, Block a, Block b, int depth)
    {
        Vector512<double> c00 = default, c01 = default, c10 = default, c11 = default;
        Vector512<double> c20 = default, c21 = default, c30 = default, c31 = default;
        double* left = a.Start, right = b.Start;
        nint leftStride = a.Stride, rightStride = b.Stride;
        for (int p = 0; p < depth; p++, left += leftStride, right += rightStride)
        {
            Vector512<double> low = Simd.Load(right), high = Simd.Load(right + Simd.Width), factor = Vector512.Create(left[0]);
            c00 = Simd.AddProduct(c00, factor, low);
            c01 = Simd.AddProduct(c01, factor, high);
            factor = Vector512.Create(left[1]);
            c10 = Simd.AddProduct(c10, factor, low);
            c11 = Simd.AddProduct(c11, factor, high);
            factor = Vector512.Create(left[2]);
            c20 = Simd.AddProduct(c20, factor, low);
            c21 = Simd.AddProduct(c21, factor, high);
            factor = Vector512.Create(left[3]);
            c30 = Simd.AddProduct(c30, factor, low);
            c31 = Simd.AddProduct(c31, factor, high);
        }

        var signs = Vector512.Create(sign);
        AddToRow(c[0], signs, c00, c01);
        AddToRow(c[1], signs, c10, c11);
        AddToRow(c[2], signs, c20, c21);
        AddToRow(c[3], signs, c30, c31);
    }

    [MethodImpl(Simd.Inline)]
    private static void AddToRow(double* row, Vector512<double> signs, Vector512<double> low, Vector512<double> high)
    {
        Simd.AddProduct(Simd.Load(row), signs, low).Store(row);
        Simd.AddProduct(Simd.Load(row + Simd.Width), signs, high).Store(row + Simd.Width);
    }
}
