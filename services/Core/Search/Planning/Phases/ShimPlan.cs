using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Planning;

/// <summary>How long the search for the least shims walks.</summary>
internal sealed class ShimPlan(SearchRequest request, LayoutCost cost)
{
    /// <summary>So many walks cool side by side.</summary>
    public const int Walks = 4;

    /// <summary>With more fasteners, no layout that is drawn at random comes near an even one.</summary>
    public const int MostDrawnFasteners = 12;

    /// <summary>For each fastener that may move and each hole that may take it.</summary>
    private const int LayoutsPerChoice = 400;

    /// <summary>In layouts × the work of one solve × states, which comes to about a minute.</summary>
    private const double MostWork = 4e9;

    private const int LeastLayouts = 2000;

    /// <summary>The layouts that all the walks of one round score. The polish may score as many again.</summary>
    public long Layouts
    {
        get
        {
            double budget = (double?)request.MaxSolves / cost.Samples ?? double.MaxValue;
            return (long)Math.Min(budget, Math.Max(LeastLayouts, Math.Min(Wanted, Affordable)));
        }
    }

    /// <summary>Whether the layouts are too few to anneal so many fasteners.</summary>
    public bool IsHurried => Layouts < Wanted / 20 && request.FreeFasteners > MostDrawnFasteners;

    public Allowance Allowance => Allowance.OfLayouts("shim", Layouts);

    private double Wanted => (double)LayoutsPerChoice * request.FreeFasteners * request.Rules.Optional.Count;

    private double Affordable => MostWork / (cost.SolveWork * cost.Samples * cost.States);
}
