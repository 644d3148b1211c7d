using System.Runtime.CompilerServices;

namespace FixtureMesh.Mechanics.Algebra;

/// <summary>For vectors of any length. <see cref="Simd"/> needs whole lanes.</summary>
internal static class Vectors
{
    /// <summary>Sums in order, over the length of the first.</summary>
    [MethodImpl(Simd.Hot)]
    public static double Dot(ReadOnlySpan<double> one, ReadOnlySpan<double> other)
    {
        double sum = 0;
        for (int i = 0; i < one.Length; i++)
            sum += one[i] * other[i];
        return sum;
    }
}
