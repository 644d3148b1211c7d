using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FixtureMesh.Mechanics.Algebra;

/// <summary>A matrix in single precision, for sums that need only be roughly right. It halves their work and their cache.</summary>
internal sealed unsafe class CoarseMatrix(int size)
{
    private const int Width = 2 * Simd.Width;

    private readonly AlignedBuffer _storage = new((long)size * size / 2);
    private readonly bool[] _isRounded = new bool[size];
    private readonly double[] _row = new double[size];
    private GuardedMatrix _source = null!;

    /// <summary>Stands for a matrix from now on. Each row is rounded on first use, so only one thread may use it.</summary>
    public void Follow(GuardedMatrix matrix)
    {
        _source = matrix;
        Array.Clear(_isRounded);
    }

    /// <summary>Rounds all of a matrix now, so that threads can share it.</summary>
    public void Fill(GuardedMatrix matrix)
    {
        Follow(matrix);
        for (int row = 0; row < matrix.Size; row++)
            Round(row);
    }

    /// <summary>y = x + Σ factors[p] · row rows[p] + offset, between two multiples of 16.</summary>
    [MethodImpl(Simd.Hot)]
    [SkipLocalsInit]
    public void AddRows(
        Span<double> y, ReadOnlySpan<double> x, ReadOnlySpan<int> rows, ReadOnlySpan<double> factors, float offset,
        int from, int to)
    {
        if ((uint)to > (uint)size || (uint)from > (uint)to || (from | to) % Width != 0)
            Simd.ThrowOutside();
        float* singles = stackalloc float[rows.Length];
        float** starts = stackalloc float*[rows.Length];
        fixed (double* target = y[..to], source = x[..to], storage = _storage.Span)
        {
            for (int p = 0; p < rows.Length; p++)
            {
                if (!_isRounded[rows[p]])
                    Round(rows[p]);
                singles[p] = (float)factors[p];
                starts[p] = (float*)storage + rows[p] * size;
            }

            AddStrips(target, source, starts, singles, rows.Length, offset, from, to);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Round(int row)
    {
        _source.CopyRow(row, 0, _row);
        Span<float> target = MemoryMarshal.Cast<double, float>(_storage.Span)[(row * size)..];
        for (int i = 0; i < size; i += Width)
            Vector512.Narrow(Simd.Load(_row, i), Simd.Load(_row, i + Simd.Width)).CopyTo(target[i..]);
        _isRounded[row] = true;
    }

    /// <summary>Strips of y stay in registers.</summary>
    [MethodImpl(Simd.Hot)]
    private static void AddStrips(
        double* y, double* x, float** starts, float* singles, nint count, float offset, int from, int to)
    {
        nint i = from;
        for (; i + 6 * Width <= to; i += 6 * Width)
        {
            Vector512<float> a = Vector512.Create(offset), b = a, c = a, d = a, e = a, f = a;
            for (nint p = 0; p < count; p++)
            {
                var factor = Vector512.Create(singles[p]);
                float* row = starts[p] + i;
                a = Vector512.FusedMultiplyAdd(factor, Vector512.Load(row), a);
                b = Vector512.FusedMultiplyAdd(factor, Vector512.Load(row + Width), b);
                c = Vector512.FusedMultiplyAdd(factor, Vector512.Load(row + 2 * Width), c);
                d = Vector512.FusedMultiplyAdd(factor, Vector512.Load(row + 3 * Width), d);
                e = Vector512.FusedMultiplyAdd(factor, Vector512.Load(row + 4 * Width), e);
                f = Vector512.FusedMultiplyAdd(factor, Vector512.Load(row + 5 * Width), f);
            }

            Store(y, x, i, a);
            Store(y, x, i + Width, b);
            Store(y, x, i + 2 * Width, c);
            Store(y, x, i + 3 * Width, d);
            Store(y, x, i + 4 * Width, e);
            Store(y, x, i + 5 * Width, f);
        }

        for (; i < to; i += 2 * Width)
        {
            // A last lone strip is worked out twice, which takes no longer than once.
            nint next = Math.Min(i + Width, to - Width);
            Vector512<float> a = Vector512.Create(offset), b = a;
            for (nint p = 0; p < count; p++)
            {
                var factor = Vector512.Create(singles[p]);
                a = Vector512.FusedMultiplyAdd(factor, Vector512.Load(starts[p] + i), a);
                b = Vector512.FusedMultiplyAdd(factor, Vector512.Load(starts[p] + next), b);
            }

            Store(y, x, i, a);
            Store(y, x, next, b);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Store(double* y, double* x, nint at, Vector512<float> sum)
    {
        (Vector512.Load(x + at) + Vector512.WidenLower(sum)).Store(y + at);
        (Vector512.Load(x + at + Simd.Width) + Vector512.WidenUpper(sum)).Store(y + at + Simd.Width);
    }
}
