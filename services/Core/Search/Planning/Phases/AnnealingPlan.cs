using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Planning;

internal sealed class AnnealingPlan(SearchRequest request, LayoutCost cost)
{
    /// <summary>How often a walk is cut into patches, in a round of length 1.</summary>
    public const int FirstSweeps = 20;

    /// <summary>With fewer fasteners than this, one walk has too few patches to keep the solvers busy.</summary>
    private const int LeastFastenersForOneWalk = 100;

    private const int LeastSolvesPerPatch = 200, NodesPerSolve = 25, SolvesPerSample = 4, FastenersPerPatch = 3;

    /// <summary>
    /// The larger the joint, the more its own solve costs, and the longer the patches are worked on between two.
    /// </summary>
    public int SolvesPerPatch
    {
        get
        {
            int inOneSample = Math.Max(LeastSolvesPerPatch, cost.Nodes / NodesPerSolve);
            return (int)(inOneSample * cost.SampleFactor) + SolvesPerSample * cost.Samples;
        }
    }

    /// <summary>About what one sweep of all the walks takes.</summary>
    public long SolvesPerSweep => (1L + request.FreeFasteners / FastenersPerPatch) * SolvesPerPatch;

    public Allowance Allowance => Allowance.OfPatch("anneal", SolvesPerPatch);

    /// <summary>The walks that take turns, if so many fasteners may move.</summary>
    public static int WalksFor(int fasteners) => fasteners < LeastFastenersForOneWalk ? 2 : 1;
}
