using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Planning;

/// <summary>
/// How many whole layouts near the best one are scored after a round on patches. A phase with none is left out.
/// </summary>
/// <param name="firstLayouts">The layouts of a round of length 1.</param>
internal sealed class PolishPlan(SearchRequest request, LayoutCost cost, long firstLayouts)
{
    /// <summary>In fasteners × nodes. Past it, a flood takes longer than the annealing before it.</summary>
    private const long MostWork = 300_000;

    /// <summary>With more fasteners than this, too few moves change the largest gap for a walk to follow it.</summary>
    private const int MostFastenersForWalks = 16;

    /// <summary>A walk gets a round's layouts for every so many fasteners.</summary>
    private const int FastenersPerRound = 35;

    /// <summary>A flood gets half a round's layouts up to this many nodes, and in proportion fewer beyond.</summary>
    private const int MostNodesForFullFloods = 400;

    private const long SweptPerFastener = 15, LeastFloodedPerFastener = 10;

    /// <summary>Patches misjudge a joint whose fasteners stand close, so a small one is always polished.</summary>
    public bool FollowsLevelling => request.HasBudget || Work * cost.Samples <= MostWork;

    public IEnumerable<Allowance> Allowances =>
    [
        Allowance.OfLayouts("sweep", SweepLayouts(length: 1)),
        Allowance.OfLayouts("flood", FloodLayouts(round: 1, length: 1)),
        new("walk", request.HasBudget ? WalkLayouts(round: 2) : 0, "layouts per walk"),
    ];

    private int Fasteners => request.FreeFasteners;

    private long Work => (long)Fasteners * cost.Nodes;

    /// <summary>A sweep takes the place of walks and floods where those cannot be afforded.</summary>
    public long SweepLayouts(int length) => cost.AllowsManyWholeLayouts ? 0 : length * SweptPerFastener * Fasteners;

    public long WalkLayouts(long round)
    {
        bool walks = cost.AllowsManyWholeLayouts && round > 1 && Fasteners <= MostFastenersForWalks;
        return walks ? firstLayouts * Fasteners / FastenersPerRound : 0;
    }

    public long FloodLayouts(long round, int length)
    {
        if (!cost.AllowsManyWholeLayouts || round == 0 || Work > MostWork)
            return 0;
        long bySize = firstLayouts * (MostNodesForFullFloods / 2) / Math.Max(cost.Nodes, MostNodesForFullFloods);
        return Math.Max(LeastFloodedPerFastener * length * Fasteners, bySize);
    }
}
