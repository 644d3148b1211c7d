namespace FixtureMesh.Arithmetic;

/// <summary>
/// Elementary functions that give the same bits on every system, for all that goes into a model's id. Those of
/// <see cref="Math"/> call the system's C library. These use only arithmetic and square roots, which IEEE 754 fixes.
/// Each is right to a few units in the last place.
/// </summary>
public static class Portable
{
    private const double LogOfTwo = 0.6931471805599453, RootOfTwo = 1.4142135623730951;

    private static ReadOnlySpan<double> OddReciprocals =>
        [1.0 / 23, 1.0 / 21, 1.0 / 19, 1.0 / 17, 1.0 / 15, 1.0 / 13, 1.0 / 11, 1.0 / 9, 1.0 / 7, 1.0 / 5, 1.0 / 3];

    /// <summary>With x = m 2^k and m near 1, log x = k log 2 + 2 artanh((m - 1) / (m + 1)).</summary>
    public static double Log(double x)
    {
        if (!(x > 0 && double.IsFinite(x)))
            return x == 0 ? double.NegativeInfinity : x > 0 ? x : double.NaN;

        int exponent = Math.ILogB(x);
        double mantissa = Math.ScaleB(x, -exponent);
        if (mantissa > RootOfTwo)
            (mantissa, exponent) = (mantissa / 2, exponent + 1);
        double ratio = (mantissa - 1) / (mantissa + 1);
        return exponent * LogOfTwo + 2 * OddSeries(ratio, ratio * ratio);
    }

    // The runtime has its own code for these.
    public static double Sin(double angle) => double.SinPi(angle / Math.PI);

    public static double Cos(double angle) => double.CosPi(angle / Math.PI);

    public static double Asin(double sine) => Atan2(sine, Math.Sqrt((1 - sine) * (1 + sine)));

    /// <summary>For finite coordinates.</summary>
    public static double Atan2(double y, double x)
    {
        (double along, double across) = (Math.Abs(x), Math.Abs(y));
        double angle = across == 0 ? 0
            : across == along ? Math.PI / 4
            : across < along ? Atan(across / along)
            : Math.PI / 2 - Atan(along / across);
        return Math.CopySign(double.IsNegative(x) ? Math.PI - angle : angle, y);
    }

    public static double Pow(double x, int exponent)
    {
        double product = 1;
        for (int factor = 0; factor < Math.Abs(exponent); factor++)
            product *= x;
        return exponent < 0 ? 1 / product : product;
    }

    /// <summary>For a slope up to 1. Halving the angle twice brings the slope under 0.2.</summary>
    private static double Atan(double slope)
    {
        for (int halving = 0; halving < 2; halving++)
            slope /= 1 + Math.Sqrt(1 + slope * slope);
        return 4 * OddSeries(slope, -slope * slope);
    }

    /// <summary>t (1 + q/3 + q²/5 + …), which is artanh t for q = t², and arctan t for q = -t².</summary>
    private static double OddSeries(double t, double q)
    {
        double tail = 0;
        foreach (double coefficient in OddReciprocals)
            tail = (tail + coefficient) * q;
        return t + t * tail;
    }
}
