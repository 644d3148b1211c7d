using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FixtureMesh.Mechanics.Algebra;

/// <summary>
/// C += sign · A B, for a B of a few vectors' width. Unlike <see cref="MatrixProduct"/>, it takes A or its transpose,
/// and any number of rows. The order of each sum depends on the depth alone.
/// </summary>
internal static unsafe class PanelProduct
{
    public const int TileRows = 4;

    /// <param name="width">The columns of B and C, a multiple of the vector width.</param>
    [MethodImpl(Simd.Hot)]
    public static void Add(Block c, double sign, Block a, Block b, int rows, int width, int depth)
    {
        if (rows > 0 && depth > 0)
            Add(c, sign, a.Extent(rows, depth), (a.Stride, 1), b, rows, width, depth);
    }

    /// <summary>C += sign · AᵀB.</summary>
    [MethodImpl(Simd.Hot)]
    public static void AddTransposed(Block c, double sign, Block a, Block b, int rows, int width, int depth)
    {
        if (rows > 0 && depth > 0)
            Add(c, sign, a.Extent(depth, rows), (1, a.Stride), b, rows, width, depth);
    }

    [MethodImpl(Simd.Hot)]
    private static void Add(
        Block c, double sign, Span<double> a, (nint Row, nint Depth) steps, Block b, int rows, int width, int depth)
    {
        if (width % Simd.Width != 0)
            Simd.ThrowOutside();
        fixed (double* sum = c.Extent(rows, width), left = a, right = b.Extent(depth, width))
        {
            for (int top = 0; top < depth; top += MatrixProduct.PanelDepth)
            {
                for (int row = 0; row < rows; row += TileRows)
                {
                    var tile = new Tile(
                        left + row * steps.Row + top * steps.Depth, steps, Math.Min(TileRows, rows - row),
                        Math.Min(MatrixProduct.PanelDepth, depth - top), sign, b.Stride, c.Stride);
                    tile.AddAcross(sum + (nint)row * c.Stride, right + (nint)top * b.Stride, width);
                }
            }
        }
    }

    /// <summary>Up to four rows of A. Where there are fewer, the last is worked out again and not stored.</summary>
    private readonly struct Tile(
        double* a, (nint Row, nint Depth) steps, int rows, int depth, double sign, nint bStride, nint cStride)
    {
        private readonly nint _second = Math.Min(1, rows - 1) * steps.Row, _third = Math.Min(2, rows - 1) * steps.Row;
        private readonly nint _fourth = (rows - 1) * steps.Row;

        [MethodImpl(Simd.Inline)]
        public void AddAcross(double* c, double* b, int width)
        {
            int column = 0;
            for (; Simd.HasWideRegisters && column + 2 * Simd.Width <= width; column += 2 * Simd.Width)
                AddTwoVectors(c + column, b + column);
            for (; column < width; column += Simd.Width)
                AddOneVector(c + column, b + column);
        }

        [MethodImpl(Simd.Hot)]
        private void AddTwoVectors(double* c, double* b)
        {
            Vector512<double> c00 = default, c01 = default, c10 = default, c11 = default;
            Vector512<double> c20 = default, c21 = default, c30 = default, c31 = default;
            (nint second, nint third, nint fourth, nint step, nint stride) =
                (_second, _third, _fourth, steps.Depth, bStride);
            double* left = a;
            for (int remaining = depth; remaining > 0; remaining--, left += step, b += stride)
            {
                Vector512<double> low = Vector512.Load(b), high = Vector512.Load(b + Simd.Width);
                var factor = Vector512.Create(left[0]);
                c00 = Simd.AddProduct(c00, factor, low);
                c01 = Simd.AddProduct(c01, factor, high);
                factor = Vector512.Create(left[second]);
                c10 = Simd.AddProduct(c10, factor, low);
                c11 = Simd.AddProduct(c11, factor, high);
                factor = Vector512.Create(left[third]);
                c20 = Simd.AddProduct(c20, factor, low);
                c21 = Simd.AddProduct(c21, factor, high);
                factor = Vector512.Create(left[fourth]);
                c30 = Simd.AddProduct(c30, factor, low);
                c31 = Simd.AddProduct(c31, factor, high);
            }

            Store(c, c00, c10, c20, c30);
            Store(c + Simd.Width, c01, c11, c21, c31);
        }

        [MethodImpl(Simd.Hot)]
        private void AddOneVector(double* c, double* b)
        {
            Vector512<double> c0 = default, c1 = default, c2 = default, c3 = default;
            (nint second, nint third, nint fourth, nint step, nint stride) =
                (_second, _third, _fourth, steps.Depth, bStride);
            double* left = a;
            for (int remaining = depth; remaining > 0; remaining--, left += step, b += stride)
            {
                Vector512<double> values = Vector512.Load(b);
                c0 = Simd.AddProduct(c0, Vector512.Create(left[0]), values);
                c1 = Simd.AddProduct(c1, Vector512.Create(left[second]), values);
                c2 = Simd.AddProduct(c2, Vector512.Create(left[third]), values);
                c3 = Simd.AddProduct(c3, Vector512.Create(left[fourth]), values);
            }

            Store(c, c0, c1, c2, c3);
        }

        [MethodImpl(Simd.Inline)]
        private void Store(
            double* c, Vector512<double> c0, Vector512<double> c1, Vector512<double> c2, Vector512<double> c3)
        {
            AddTo(c, c0);
            if (rows > 1)
                AddTo(c + cStride, c1);
            if (rows > 2)
                AddTo(c + 2 * cStride, c2);
            if (rows > 3)
                AddTo(c + 3 * cStride, c3);
        }

        [MethodImpl(Simd.Inline)]
        private void AddTo(double* c, Vector512<double> sum) =>
            Simd.AddProduct(Vector512.Load(c), Vector512.Create(sign), sum).Store(c);
    }
}
