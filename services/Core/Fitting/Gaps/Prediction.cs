using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Fitting.Gaps;

/// <summary>The gap at one place as a weighted sum of measured points.</summary>
/// <param name="Near">The indexes of those points.</param>
internal sealed record Prediction((double X, double Y) Place, int[] Near, double[] Weights)
{
    /// <summary>The variance of the difference from a reading at the place, if every reading has unit noise.</summary>
    public double NoiseVariance => 1 + Weights.Sum(weight => weight * weight);

    public double In(double[] gaps)
    {
        double sum = 0;
        for (int i = 0; i < Near.Length; i++)
            sum += Weights[i] * gaps[Near[i]];
        return sum;
    }

    /// <summary>
    /// The variance of its error on a surface whose heights a distance h apart differ by h^power in the mean square:
    /// |2 Σ wᵢ hᵢ^power − Σ Σ wᵢ wⱼ hᵢⱼ^power|. It is the kriging variance of these weights (Matheron, 1973).
    /// </summary>
    public double WavinessVariance((double X, double Y)[] points, Waviness waviness)
    {
        double sum = 0;
        for (int i = 0; i < Near.Length; i++)
        {
            double row = waviness.At(Box.Distance(points[Near[i]], Place));
            for (int j = 0; j < i; j++)
                row -= Weights[j] * waviness.At(Box.Distance(points[Near[i]], points[Near[j]]));
            sum += 2 * Weights[i] * row;
        }

        return Math.Abs(sum);
    }
}

/// <summary>
/// How fast a surface's heights drift apart with distance: from a rough one at 1 to a bent plate at 3.
/// </summary>
internal enum Waviness
{
    Rough,
    Uneven,
    Wavy,
    Smooth,
}

internal static class WavinessPowers
{
    /// <summary>The distance to the power 1, 1.5, 2.5 or 3. Square roots are rounded alike on every platform.</summary>
    public static double At(this Waviness waviness, double distance) => distance * waviness switch
    {
        Waviness.Rough => 1,
        Waviness.Uneven => Math.Sqrt(distance),
        Waviness.Wavy => distance * Math.Sqrt(distance),
        _ => distance * distance,
    };
}
