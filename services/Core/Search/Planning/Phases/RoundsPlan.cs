using System.Numerics;

namespace FixtureMesh.Search.Planning;

/// <summary>How long the default method's rounds are, and when it turns to a proof.</summary>
/// <param name="allLayouts">The layouts that a proof must go through.</param>
internal sealed class RoundsPlan(LayoutCost cost, BigInteger allLayouts)
{
    private const long LayoutsInOneSample = 70_000;

    /// <summary>A range passes over about this many layouts in the time that a batch takes to score one.</summary>
    private const int RangeAdvantage = 3;

    private const int MostDoublings = 3;

    /// <summary>The layouts of a round of length 1.</summary>
    public long FirstLayouts => (long)(LayoutsInOneSample / cost.SampleFactor);

    /// <summary>Each round is twice as long as the one before, up to a limit.</summary>
    public static int LengthAfter(long rounds) => 1 << (int)Math.Clamp(rounds, 0, MostDoublings);

    /// <summary>Whether a proof costs no more than the rounds so far and one more.</summary>
    /// <param name="spent">The layouts that those rounds were given.</param>
    public bool IsProofDue(long spent) => allLayouts <= RangeAdvantage * (spent + FirstLayouts);
}
