using System.Numerics;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Planning;

/// <summary>Which scans of all layouts can be afforded, and how they are cut into ranges.</summary>
internal sealed class ScanPlan(SearchRequest request, LayoutCost cost, Approach approach)
{
    /// <summary>The most layouts that a proof takes on if the caller has given no budget.</summary>
    public const long MostLayouts = 1_000_000_000;

    /// <summary>In layouts × points × states: a few seconds, as bounds spare most layouts their solve.</summary>
    private const double CheapWork = 410_000_000;

    /// <summary>In layouts × points: a few tenths of a second.</summary>
    private const int RangeWork = 20_000_000;

    private const int ShortestRange = 64, LeastRanges = 8, LayoutsPerSolve = 100;

    /// <summary>All the layouts of the request's count, with no regard to the spacing.</summary>
    public BigInteger Layouts { get; } = LayoutsOf(request.Rules, request.Fasteners);

    /// <summary>The flood before a proof. The lower its result, the sooner the scan can abandon a solve.</summary>
    public long WarmUpLayouts => (long)BigInteger.Min(Layouts / 100, cost.AllowsManyWholeLayouts ? 20_000 : 200);

    /// <summary>The layouts that may be scanned though nobody has asked for a proof.</summary>
    public long CheapLayouts
    {
        get
        {
            int chargedInProportion = Math.Min(cost.Points, LayoutCost.MostUnpenalizedPoints);
            return (long)(CheapWork / chargedInProportion / cost.SizePenalty / (1 + cost.Extra.InScan));
        }
    }

    public Allowance Allowance => Allowance.OfLayouts("scan", (long)BigInteger.Min(Layouts, Combinations.MostRanks));

    /// <summary>What a search for the fewest may scan at all its counts together.</summary>
    public Allowance AllowanceOverCounts => Allowance.OfLayouts("scan", LayoutsOverCounts ?? Combinations.MostRanks);

    private bool ProvesFewest => approach == Approach.Exhaustive && request.SeeksFewest;

    /// <summary>Null if only the caller's budget limits them. A range has no order, and so covers no steps.</summary>
    private long? LayoutsOverCounts => (cost.HasSteps, ProvesFewest, request.HasBudget) switch
    {
        (true, _, _) => 0,
        (_, true, true) => null,
        (_, true, false) => MostLayouts,
        _ => CheapLayouts,
    };

    public static BigInteger LayoutsOf(ShopRules rules, int fasteners) =>
        Combinations.Count(rules.Optional.Count, fasteners - rules.Required.Count);

    /// <summary>Cuts and the spacing pass over layouts with no solve, so solves alone would end no huge scan.</summary>
    public BigInteger LayoutsWithin(long? solves) => Layouts > MostLayouts && solves is long budget
        ? BigInteger.Min(Layouts, (BigInteger)budget * LayoutsPerSolve)
        : Layouts;

    /// <summary>The layouts in each range of a scan of so many.</summary>
    public int RangeLength(long layouts) =>
        (int)Math.Clamp(layouts / LeastRanges, ShortestRange, Math.Max(ShortestRange, RangeWork / cost.Points));

    /// <summary>As many of the counts, from the first on, as can be scanned together.</summary>
    /// <param name="rounds">How many times <see cref="CheapLayouts"/> may be spent.</param>
    public int[] Affordable(IEnumerable<int> counts, long rounds = 1, ShopRule waived = ShopRule.None)
    {
        if (cost.HasSteps)
            return [];
        if (LayoutsOverCounts is not long layouts)
            return [.. counts];
        ShopRules rules = request.Without(waived).Rules;
        BigInteger left = ProvesFewest ? layouts : (BigInteger)rounds * layouts;
        return [.. counts.TakeWhile(count => (left -= LayoutsOf(rules, count)) >= 0)];
    }
}
