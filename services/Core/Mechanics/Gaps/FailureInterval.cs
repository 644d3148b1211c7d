using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace FixtureMesh.Mechanics.Gaps;

public static class FailureInterval
{
    /// <summary>Clopper and Pearson's two-sided 95% interval for a rate, which holds at any sample size and with no failures.</summary>
    public static (double Low, double High) Of(int failures, int samples) =>
        (failures == 0 ? 0 : Quantile(failures, samples - failures + 1, 0.025), failures == samples ? 1 : Quantile(failures + 1, samples - failures, 0.975));

    /// <summary>One side of such an interval: the true rate is below this with a chance of at most the risk.</summary>
    public static double LeastRate(int events, int samples, double risk) =>
        events == 0 ? 0 : Quantile(events, samples - events + 1, risk);

    private static double Quantile(double a, double b, double share) => Bisection.FindRoot(rate => Beta.CDF(a, b, rate) - share, 0, 1, 1e-10, 200);
}
