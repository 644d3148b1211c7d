using static MathNet.Numerics.SpecialFunctions;

namespace FixtureMesh.Mechanics.Gaps;

/// <summary>
/// Fisher's exact test of whether a layout fails more often on held-out samples than on the searched ones. If it does
/// not, every way to spread the failures over both sets is equally likely, and the held-out share is hypergeometric.
/// </summary>
public static class Overfitting
{
    /// <summary>The most false alarms. It matches one side of the 95% <see cref="FailureInterval"/>.</summary>
    public const double Level = 0.025;

    public static bool IsShownBy(double pValue) => pValue < Level;

    /// <summary>The chance that at least so many of all the failures are among the held-out samples.</summary>
    public static double PValue(int searchedFailures, int searched, int heldFailures, int held)
    {
        int failures = searchedFailures + heldFailures;
        double logWays = BinomialLn(searched + held, failures), chance = 0;
        for (int among = heldFailures; among <= Math.Min(failures, held); among++)
            chance += Math.Exp(BinomialLn(held, among) + BinomialLn(searched, failures - among) - logWays);
        return Math.Min(1, chance);
    }
}
