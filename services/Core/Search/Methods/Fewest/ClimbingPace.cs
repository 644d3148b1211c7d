using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Fewest;

/// <summary>How many fasteners each step of a greedy climb adds, and when a thrifty climb gives up.</summary>
internal sealed class ClimbingPace(SearchRequest request, bool isThrifty)
{
    /// <summary>A step adds one more fastener for every so many that are placed. That keeps the curve short.</summary>
    private const int FastenersPerStride = 64;

    /// <summary>The same for a thrifty climb on a cloud, where each step costs a solve for every sample.</summary>
    private const int FastenersPerCloudStride = 16;

    /// <summary>
    /// A thrifty climb gives up after so many fasteners that do not lower the sum of the excess gaps by a hundredth.
    /// The largest gap would not do: on a long joint it stays until the last stretch is fastened.
    /// </summary>
    private const int Patience = 40;

    private double _leastExcess = double.PositiveInfinity;
    private int _countAtLeast;

    /// <summary>Returns null if the climb is to end.</summary>
    public int? StrideFrom(Layout layout, double[] gaps)
    {
        int placed = layout.Count - request.Rules.Required.Count;
        if (!isThrifty)
            return 1 + placed / FastenersPerStride;

        double excess = request.Joint.ZoneNodes.Sum(node => Math.Max(0, gaps[node] - request.Criterion.Tolerance));
        if (excess < 0.99 * _leastExcess)
            (_leastExcess, _countAtLeast) = (excess, layout.Count);
        int inVain = layout.Count - _countAtLeast;
        int perStride = request.Samples.Count > 1 ? FastenersPerCloudStride : FastenersPerStride;
        return inVain < Patience ? 1 + placed / perStride + inVain / 2 : null;
    }
}
