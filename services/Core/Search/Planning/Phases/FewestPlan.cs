using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Planning;

/// <summary>Which phases a search for the fewest fasteners has, and what they may spend unasked.</summary>
internal sealed class FewestPlan(SearchRequest request, LayoutCost cost, Approach approach)
{
    /// <summary>A few seconds, in solves × points^1.5.</summary>
    private const double ThriftyWork = 2_490_560_178;

    /// <summary>On a small joint, the overhead of a solve outweighs its work.</summary>
    private const long MostThriftySolves = 1_500_000;

    /// <summary>About what the default method takes at one count.</summary>
    private const long SolvesPerSubSearch = 70_000;

    private const int LeastTrimLayouts = 400, TrimLayoutsPerFastener = 200;

    /// <summary>A climb adds one more fastener at a time for every so many placed, for a short curve.</summary>
    private const int FastenersPerStride = 64;

    /// <summary>Whether the climb gives up once it gains nothing, and sub-searches stop after a few seconds.</summary>
    public bool IsThrifty => approach == Approach.Adaptive && !request.HasBudget;

    /// <summary>Whether what is left of the caller's budget goes to further sub-searches.</summary>
    public bool SpendsWholeBudget => approach == Approach.Adaptive && request.HasBudget;

    /// <summary>A budget may run out early, and the result should name a likely obstacle all the same.</summary>
    public bool ProbesObstaclesEarly => request.HasBudget;

    /// <summary>Any method but the default keeps the order given, as a template that is tightened needs.</summary>
    public bool Reorders => approach == Approach.Adaptive && cost.HasSteps;

    /// <summary>The climb scores the one sequence of no steps, and no scan will ever rule that out.</summary>
    public int LeastCountToSearch => cost.HasSteps ? 1 : 0;

    public IEnumerable<Allowance> Allowances =>
    [
        new("trim", (long)(TrimLayoutsPerFastener / cost.SampleFactor), "layouts per fastener"),
        new("sub-search", SubSearchSolves, "solves"),
    ];

    private long ThriftySolves =>
        cost.AllowsManyWholeLayouts ? (long)Math.Min(MostThriftySolves, ThriftyWork / cost.SolveWork) : 0;

    /// <summary>0 if there are no sub-searches, or nothing limits them.</summary>
    private long SubSearchSolves
    {
        get
        {
            if (!IsThrifty)
                return request.MaxSolves ?? 0;
            return AllowsSubSearchAfter(solves: 0) ? ThriftySolves : 0;
        }
    }

    /// <summary>The fasteners that a climb adds at a time, once it has placed so many.</summary>
    public static int StrideAfter(int placed) => 1 + placed / FastenersPerStride;

    /// <summary>Whether the method may be run at one more count.</summary>
    public bool AllowsSubSearchAfter(long solves) => !IsThrifty || solves + SolvesPerSubSearch <= ThriftySolves;

    /// <summary>The layouts for trimming one that has so many fasteners beside the required ones.</summary>
    public long TrimLayouts(int placed) =>
        (long)((LeastTrimLayouts + TrimLayoutsPerFastener * placed) / cost.SampleFactor);
}
