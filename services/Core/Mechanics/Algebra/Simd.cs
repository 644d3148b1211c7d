using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FixtureMesh.Mechanics.Algebra;

/// <summary>
/// Vector kernels on eight lanes. Where the processor has narrower registers, or none, the runtime splits each
/// operation. The order of every sum is fixed here, so all processors give the same bits.
/// Lengths are multiples of <see cref="Width"/>.
/// </summary>
internal static unsafe class Simd
{
    public const int Width = 8;

    /// <summary>Compiles a hot method with full optimization on first use, instead of after many slow calls.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    [MethodImpl(Inline)]
    public static int RoundUp(int count, int multiple = Width) => (count + multiple - 1) / multiple * multiple;

    [MethodImpl(Inline)]
    public static Vector512<double> Load(double* source) => Vector512.Load(source);

    /// <summary>Returns sum + factor · values, rounded once.</summary>
    [MethodImpl(Inline)]
    public static Vector512<double> AddProduct(Vector512<double> sum, Vector512<double> factor, Vector512<double> values) =>
        Vector512.FusedMultiplyAdd(factor, values, sum);

    [MethodImpl(Inline)]
    public static double Sum(Vector512<double> values)
    {
        Vector256<double> four = values.GetLower() + values.GetUpper();
        Vector128<double> two = four.GetLower() + four.GetUpper();
        return two.ToScalar() + two.GetElement(1);
    }

    [MethodImpl(Inline)]
    public static double Max(Vector512<double> values)
    {
        Vector256<double> four = Vector256.MaxNative(values.GetLower(), values.GetUpper());
        Vector128<double> two = Vector128.MaxNative(four.GetLower(), four.GetUpper());
        return double.MaxNative(two.ToScalar(), two.GetElement(1));
    }

    [MethodImpl(Inline)]
    public static double Dot(double* x, double* y, int length)
    {
        Vector512<double> even = default, odd = default;
        nint i = 0;
        for (; i + 2 * Width <= length; i += 2 * Width)
        {
            even = AddProduct(even, Load(x + i), Load(y + i));
            odd = AddProduct(odd, Load(x + i + Width), Load(y + i + Width));
        }

        if (i < length)
            even = AddProduct(even, Load(x + i), Load(y + i));
        return Sum(even + odd);
    }

    /// <summary>y += factor · x.</summary>
    [MethodImpl(Inline)]
    public static void AddScaled(double* y, double factor, double* x, int length)
    {
        var factors = Vector512.Create(factor);
        for (nint i = 0; i < length; i += Width)
            AddProduct(Load(y + i), factors, Load(x + i)).Store(y + i);
    }

    [MethodImpl(Inline)]
    public static void Scale(double* y, double factor, int length)
    {
        for (nint i = 0; i < length; i += Width)
            (Load(y + i) * factor).Store(y + i);
    }

    /// <summary>Copies <paramref name="length"/> values, then writes zeros up to <paramref name="paddedLength"/>.</summary>
    [MethodImpl(Inline)]
    public static void Copy(double* target, double* source, int length, int paddedLength = 0)
    {
        nint i = 0;
        for (; i < length; i += Width)
            Load(source + i).Store(target + i);
        for (; i < paddedLength; i += Width)
            Vector512<double>.Zero.Store(target + i);
    }

    [MethodImpl(Inline)]
    public static void Clear(double* target, int length) => Copy(target, target, 0, length);

    /// <summary>y += Σ factors[p] · matrix row p, for a matrix narrow enough that y stays in registers strip by strip.</summary>
    [MethodImpl(Hot)]
    public static void AddRows(double* y, Block matrix, double* factors, int count, int length)
    {
        nint i = 0;
        for (; i + 4 * Width <= length; i += 4 * Width)
        {
            Vector512<double> a = Load(y + i), b = Load(y + i + 8), c = Load(y + i + 16), d = Load(y + i + 24);
            double* row = matrix.Start + i;
            for (nint p = 0; p < count; p++, row += matrix.Stride)
            {
                var factor = Vector512.Create(factors[p]);
                a = AddProduct(a, factor, Load(row));
                b = AddProduct(b, factor, Load(row + 8));
                c = AddProduct(c, factor, Load(row + 16));
                d = AddProduct(d, factor, Load(row + 24));
            }

            a.Store(y + i);
            b.Store(y + i + 8);
            c.Store(y + i + 16);
            d.Store(y + i + 24);
        }

        for (; i + 2 * Width <= length; i += 2 * Width)
        {
            Vector512<double> a = Load(y + i), b = Load(y + i + 8);
            double* row = matrix.Start + i;
            for (nint p = 0; p < count; p++, row += matrix.Stride)
            {
                var factor = Vector512.Create(factors[p]);
                a = AddProduct(a, factor, Load(row));
                b = AddProduct(b, factor, Load(row + 8));
            }

            a.Store(y + i);
            b.Store(y + i + 8);
        }

        for (; i < length; i += Width)
        {
            Vector512<double> sum = Load(y + i);
            double* row = matrix.Start + i;
            for (nint p = 0; p < count; p++, row += matrix.Stride)
                sum = AddProduct(sum, Vector512.Create(factors[p]), Load(row));
            sum.Store(y + i);
        }
    }

    /// <summary>y[from..to] += Σ factors[p] · matrix row rows[p]. Long rows are streamed, several at a time.</summary>
    [MethodImpl(Hot)]
    public static void AddChosenRows(double* y, Block matrix, ReadOnlySpan<int> rows, ReadOnlySpan<double> factors, int from, int to)
    {
        int p = 0;
        for (; p + 6 <= rows.Length; p += 6)
        {
            double* r0 = matrix[rows[p]], r1 = matrix[rows[p + 1]], r2 = matrix[rows[p + 2]];
            double* r3 = matrix[rows[p + 3]], r4 = matrix[rows[p + 4]], r5 = matrix[rows[p + 5]];
            Vector512<double> f0 = Vector512.Create(factors[p]), f1 = Vector512.Create(factors[p + 1]);
            Vector512<double> f2 = Vector512.Create(factors[p + 2]), f3 = Vector512.Create(factors[p + 3]);
            Vector512<double> f4 = Vector512.Create(factors[p + 4]), f5 = Vector512.Create(factors[p + 5]);
            for (nint i = from; i < to; i += Width)
            {
                Vector512<double> sum = AddProduct(AddProduct(AddProduct(Load(y + i), f0, Load(r0 + i)), f1, Load(r1 + i)), f2, Load(r2 + i));
                AddProduct(AddProduct(AddProduct(sum, f3, Load(r3 + i)), f4, Load(r4 + i)), f5, Load(r5 + i)).Store(y + i);
            }
        }

        for (; p < rows.Length; p++)
            AddScaled(y + from, factors[p], matrix[rows[p]] + from, to - from);
    }
}
