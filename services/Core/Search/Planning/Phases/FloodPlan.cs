using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Planning;

internal sealed class FloodPlan(SearchRequest request, LayoutCost cost)
{
    /// <summary>Up to this many fasteners, a flood reaches most good layouts within its budget.</summary>
    private const int MostFasteners = 7;

    private const int ScoutIterationsPerFastener = 4;

    /// <summary>Whether floods alone can find the holes.</summary>
    public bool Suits => request.FreeFasteners <= MostFasteners && cost.AllowsManyWholeLayouts;

    /// <summary>How long a flood from a fresh start goes on. In a sequence, required fasteners move too.</summary>
    public int ScoutIterations =>
        ScoutIterationsPerFastener * (cost.HasSteps ? request.Fasteners : request.FreeFasteners);

    /// <summary>
    /// A layout this many times worse than the one it came from is not kept, and so need not be scored to the end.
    /// </summary>
    public double MostWorsening => cost.HasExtraStates || cost.HasHardDraws ? 1.1 : 1.5;

    /// <summary>A fresh start has no threshold, so each of its moves would go through every state.</summary>
    public bool TriesMovesOfFreshStarts => !cost.HasExtraStates && !cost.HasHardDraws;

    /// <summary>
    /// An iteration counts as at least so many layouts. Where nearly all has been seen, it scores next to nothing but
    /// still solves its base and adds an event to the history.
    /// </summary>
    public int LeastLayoutsCharged => cost.HasSteps || cost.HasExtraStates || cost.HasHardDraws ? 40 : 0;
}
