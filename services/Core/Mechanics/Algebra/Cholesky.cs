using System.Runtime.CompilerServices;

namespace FixtureMesh.Mechanics.Algebra;

/// <summary>
/// A = UᵀU for a symmetric positive definite A, and A⁻¹ = WᵀW with W = U⁻ᵀ. All three steps work on panels of rows,
/// so that nearly all their arithmetic is <see cref="MatrixProduct"/>.
/// </summary>
internal static class Cholesky
{
    /// <summary>What <see cref="Factor(SquareMatrix, double, int)"/> returns for a positive definite matrix.</summary>
    public const int Success = -1;

    private const int Panel = MatrixProduct.PanelDepth;
    private const int Rows = MatrixProduct.TileRows;
    private const int Columns = MatrixProduct.TileColumns;

    /// <summary>
    /// Replaces the upper triangle by U and leaves the lower one undefined. Returns the first row whose pivot is not
    /// above <paramref name="leastPivot"/> times its diagonal term, or <see cref="Success"/>.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static int Factor(SquareMatrix matrix, double leastPivot, int threads = 1)
    {
        Span<double> floors = matrix.Size <= 4096 ? stackalloc double[matrix.Size] : new double[matrix.Size];
        for (int i = 0; i < floors.Length; i++)
            floors[i] = leastPivot * Math.Abs(matrix.Values[i, i]);
        return Eliminate(matrix.Values, floors, matrix.Size, matrix.PaddedSize, threads);
    }

    /// <summary>
    /// Eliminates the first rows, one for each of <paramref name="floors"/>, which their pivots must exceed. Those rows
    /// become [U  U⁻ᵀB], and the upper triangle of the rest becomes the Schur complement. If rows remain, the number
    /// eliminated must be a multiple of 16.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static int Eliminate(Block a, ReadOnlySpan<double> floors, int rows, int paddedColumns, int threads)
    {
        for (int top = 0; top < floors.Length; top += Panel)
        {
            Checkpoint.Pass();
            int bottom = Math.Min(top + Panel, floors.Length);
            for (int first = top; first < bottom; first += Rows)
            {
                int left = first / Columns * Columns, width = paddedColumns - left;
                MatrixProduct.Add(a.At(first, left), -1, a.At(top, first), a.At(top, left), Rows, width, first - top);
                for (int i = first; i < Math.Min(first + Rows, bottom); i++)
                {
                    for (int p = first; p < i; p++)
                        Simd.AddScaled(a[i][left..], -a[p, i], a[p][left..], width);
                    if (!(a[i, i] > floors[i]))
                        return i;
                    Simd.Scale(a[i][left..], 1 / Math.Sqrt(a[i, i]), width);
                }
            }

            Block panel = a.At(top, bottom);
            MatrixProduct.Add(a.At(bottom, bottom), -1, panel, panel, rows - bottom, paddedColumns - bottom, bottom - top, upperOnly: true, threads);
        }

        return Success;
    }

    /// <summary>Replaces the factor U by the whole of A⁻¹. <paramref name="scratch"/> is resized and overwritten.</summary>
    [MethodImpl(Simd.Hot)]
    public static void InvertFactored(SquareMatrix matrix, SquareMatrix scratch, int threads = 1)
    {
        int size = matrix.Size;
        scratch.Reset(size);
        Block u = matrix.Values, w = scratch.Values;

        // UᵀW = I by forward substitution. W is lower triangular, so row i ends at column i.
        for (int top = 0; top < size; top += Panel)
        {
            Checkpoint.Pass();
            int bottom = Math.Min(top + Panel, size);
            for (int first = top; first < bottom; first += Rows)
            {
                int width = Simd.RoundUp(first + Rows);
                MatrixProduct.Add(w.At(first, 0), -1, u.At(top, first), w.At(top, 0), Rows, first, first - top);
                for (int i = first; i < Math.Min(first + Rows, bottom); i++)
                {
                    for (int p = first; p < i; p++)
                        Simd.AddScaled(w[i], -u[p, i], w[p], width);
                    w[i, i] = 1;
                    Simd.Scale(w[i], 1 / u[i, i], width);
                }
            }

            MatrixProduct.Add(w.At(bottom, 0), -1, u.At(top, bottom), w.At(top, 0), size - bottom, bottom, Panel, upperOnly: false, threads);
        }

        matrix.Reset(size);
        int step = size < 4 * Panel ? 2 * Columns : Panel;
        for (int top = 0; top < size; top += step)
        {
            Checkpoint.Pass();
            int bottom = Math.Min(top + step, size);
            MatrixProduct.Add(matrix.Values, 1, w.At(top, 0), w.At(top, 0), bottom, bottom, bottom - top, upperOnly: true, threads);
        }

        matrix.MirrorUpper();
    }
}
