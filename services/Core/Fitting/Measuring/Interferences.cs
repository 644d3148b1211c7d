using FixtureMesh.Fitting.Gaps;

namespace FixtureMesh.Fitting.Measuring;

/// <summary>
/// Beside a clamp the parts can hardly give, so an interference δ there takes a force of at least δ / Mᵢᵢ. Parts that
/// were measured at rest were under no such force: the δ is the scan's noise.
/// </summary>
internal static class Interferences
{
    /// <summary>In mm: noise may be as much as a blade of a feeler gauge, whatever the fit says of it.</summary>
    private const double LeastNoise = 0.05, MostNoise = 0.3;

    /// <summary>A gap that was given for its node is altered only if it takes so many fasteners' force.</summary>
    private const double Absurd = 20;

    /// <summary>Takes such noise for a gap of 0.</summary>
    /// <param name="gaps">By sample, then node.</param>
    /// <param name="compliance">Mᵢᵢ of each node.</param>
    /// <param name="force">That of one fastener.</param>
    public static void Settle(double[] gaps, double[] compliance, double force, MeasurementLog log)
    {
        double noise = Math.Clamp(4 * (log.Fit?.LeftOutError ?? 0), LeastNoise, MostNoise);
        double mostForce = log.Fit is null ? Absurd * force : force / 4;
        (int closed, double hardest) = (0, 0);
        for (int at = 0; at < gaps.Length; at++)
        {
            double needed = -gaps[at] / compliance[at % compliance.Length];
            if (needed > mostForce && gaps[at] >= -noise)
                (gaps[at], closed) = (0, closed + 1);
            else if (needed > hardest)
                hardest = needed;
        }

        log.Drop("interferences within the noise, where the parts are held", closed);
        WarnOfHardest(hardest, force, log);
    }

    private static void WarnOfHardest(double hardest, double force, FitLog log)
    {
        if (hardest > Absurd * force)
        {
            log.Warn($"the parts interfere where they can hardly give, with a force of at least {hardest:N0} N; "
                + "check the gaps beside the supports");
        }
    }
}
