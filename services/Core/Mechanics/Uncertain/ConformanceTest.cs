using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Gaps;

namespace FixtureMesh.Mechanics.Uncertain;

/// <summary>
/// Says how many draws a verdict takes. It looks at the count of failures up to seven times, each after twice as many
/// draws. Each look gets a seventh of the 5% for its exact binomial bounds. By Bonferroni's inequality, the chance that
/// any look has a lower bound above the true probability is then at most 5%, whatever decides where the test stops.
/// The verifier shares this rule, so a change to it needs a new format version.
/// </summary>
public sealed class ConformanceTest(double confidence)
{
    private const int Looks = 7, LeastDraws = 250;

    private const double Risk = 0.05;

    /// <summary>The first look has draws enough for so many of the failures that the confidence allows.</summary>
    private const double FailuresAllowedAtFirst = 12.5;

    /// <summary>A verdict that is clear still gives its probability to this standard error.</summary>
    private const double Precision = 0.0125;

    /// <summary>The number of draws at each look.</summary>
    public IEnumerable<int> Counts
    {
        get
        {
            int first = Math.Max(LeastDraws, (int)Math.Round(FailuresAllowedAtFirst / (1 - confidence)));
            return Enumerable.Range(0, Looks).Select(look => first << look);
        }
    }

    public static Conformance Of(int conforming, int count) => new(
        count,
        conforming,
        FailureInterval.LeastRate(conforming, count, Risk / Looks),
        1 - FailureInterval.LeastRate(count - conforming, count, Risk / Looks));

    public bool IsSettledBy(Conformance look)
    {
        bool isClear = look.Low >= confidence || look.High < confidence;
        return isClear && look.Probability * (1 - look.Probability) <= Precision * Precision * look.Count;
    }
}
