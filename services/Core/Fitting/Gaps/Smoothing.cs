using FixtureMesh.Arithmetic;

namespace FixtureMesh.Fitting.Gaps;

/// <summary>
/// The smoothing that predicts each point best from its neighbours, by leave-one-out cross-validation.
/// </summary>
/// <param name="Amount">λ, in mm².</param>
/// <param name="Noise">The typical miss of those predictions, in mm. It is at least the noise of the
/// measurements.</param>
/// <param name="Residual">The root mean square of the gaps less the smoothed spline, in mm.</param>
internal sealed record Smoothing(double Amount, double Noise, double Residual)
{
    /// <summary>Turns a median of absolute errors into a standard deviation, for normal errors.</summary>
    private const double MedianToDeviation = 1.4826;

    /// <param name="patches">Splines around some of the nodes, each with the gaps at its points by sample.</param>
    /// <param name="area">The square of a patch's typical radius, in mm².</param>
    /// <param name="slack">Less smoothing wins if its misses are within this fraction of the best.</param>
    public static Smoothing Choose(
        IReadOnlyList<(LocalSpline Spline, double[][] Gaps)> patches, double area, double slack)
    {
        (double Score, Smoothing Smoothing) Try(double amount)
        {
            var misses = patches.SelectMany(patch => patch.Spline.Misses(patch.Gaps, amount)).ToArray();
            double[] errors =
                [.. misses.Select(miss => double.IsFinite(miss.LeftOut) ? Math.Abs(miss.LeftOut) : 1e9).Order()];
            double residual = Math.Sqrt(misses.Average(miss => miss.Residual * miss.Residual));
            return (errors.Average(), new Smoothing(amount, MedianToDeviation * errors[errors.Length / 2], residual));
        }

        // Less smoothing is the safer error, so more must earn its place.
        var tries = Enumerable.Range(-5, 8)
            .Select(power => area * Portable.Pow(10, power))
            .Prepend(0)
            .Select(Try)
            .ToArray();
        double best = tries.Min(tried => tried.Score);
        return tries.FirstOrDefault(tried => tried.Score <= (1 + slack) * best + 1e-6, tries[0]).Smoothing;
    }
}
