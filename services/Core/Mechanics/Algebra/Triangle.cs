using System.Runtime.CompilerServices;

namespace FixtureMesh.Mechanics.Algebra;

/// <summary>
/// Solves with an upper triangular U, in place, for all the columns of X at once. U may be the first rows of a larger
/// factor. What lies below its diagonal is never read.
/// </summary>
internal static class Triangle
{
    private const int Step = PanelProduct.TileRows;

    /// <summary>The U of A = UᵀU, in place of A's upper triangle. False if a pivot is lost in rounding.</summary>
    /// <param name="floors">By row, what its pivot must exceed.</param>
    [MethodImpl(Simd.Hot)]
    public static bool TryFactor(Panel matrix, ReadOnlySpan<double> floors)
    {
        Block a = matrix.Values;
        for (int first = 0; first < matrix.Rows; first += Step)
        {
            (int end, int left) = (Math.Min(first + Step, matrix.Rows), first / Simd.Width * Simd.Width);
            int width = matrix.Width - left;
            PanelProduct.AddTransposed(a.At(first, left), -1, a.At(0, first), a.At(0, left), end - first, width, first);
            for (int row = first; row < end; row++)
            {
                for (int earlier = first; earlier < row; earlier++)
                    Simd.AddScaled(a[row][left..], -a[earlier, row], a[earlier][left..], width);
                if (!(a[row, row] > floors[row]))
                    return false;
                Simd.Scale(a[row][left..], 1 / Math.Sqrt(a[row, row]), width);
                matrix[row][..row].Clear();
            }
        }

        return true;
    }

    /// <summary>Solves UᵀY = X for U's own rows, and takes their share out of the later rows of X.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Forward(Panel factor, Block x, int width)
    {
        Block u = factor.Values;
        int rows = factor.Rows;
        for (int first = 0; first < rows; first += Step)
        {
            int end = Math.Min(first + Step, rows);
            PanelProduct.AddTransposed(x.At(first, 0), -1, u.At(0, first), x, end - first, width, first);
            for (int row = first; row < end; row++)
            {
                for (int earlier = first; earlier < row; earlier++)
                    Simd.AddScaled(x[row], -u[earlier, row], x[earlier], width);
                Simd.Scale(x[row], 1 / u[row, row], width);
            }
        }

        PanelProduct.AddTransposed(x.At(rows, 0), -1, u.At(0, rows), x, factor.Columns - rows, width, rows);
    }

    /// <summary>Solves U Y = X for U's own rows, with the later rows of X solved already.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Backward(Panel factor, Block x, int width)
    {
        Block u = factor.Values;
        for (int end = factor.Rows; end > 0; end -= Step)
        {
            int first = Math.Max(end - Step, 0), later = factor.Columns - end;
            PanelProduct.Add(x.At(first, 0), -1, u.At(first, end), x.At(end, 0), end - first, width, later);
            for (int row = end - 1; row >= first; row--)
            {
                for (int solved = row + 1; solved < end; solved++)
                    Simd.AddScaled(x[row], -u[row, solved], x[solved], width);
                Simd.Scale(x[row], 1 / u[row, row], width);
            }
        }
    }
}
