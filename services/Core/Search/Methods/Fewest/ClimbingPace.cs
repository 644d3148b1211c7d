using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.Methods.Fewest;

/// <summary>How many fasteners each iteration of a greedy climb adds, and when a thrifty climb gives up.</summary>
internal sealed class ClimbingPace(SearchRequest request, bool isThrifty)
{
    /// <summary>A thrifty climb gives up after so many fasteners that gain nothing.</summary>
    private const int Patience = 40;

    /// <summary>A gain lowers a measure to this fraction.</summary>
    private const double Gain = 0.99;

    private double _excess = double.PositiveInfinity, _largest = double.PositiveInfinity;
    private int _countAtGain;

    /// <summary>Returns null if the climb is to end.</summary>
    public int? StrideFrom(Layout layout, double[] gaps)
    {
        int stride = FewestPlan.StrideAfter(layout.Count - request.Rules.Required.Count);
        if (!isThrifty)
            return stride;

        NoteGain(layout, gaps);
        int inVain = layout.Count - _countAtGain;
        return inVain < Patience ? stride + inVain / 2 : null;
    }

    /// <summary>
    /// On a long joint the largest gap stays until the last stretch is fastened, so the sum of the excess gaps shows
    /// the gain. But once the largest gap is far from every free hole's, only its own fall does.
    /// </summary>
    private void NoteGain(Layout layout, double[] gaps)
    {
        JointShape joint = request.Joint;
        double aim = request.Criterion.Objective.MinimizesGap
            ? Math.Min(request.Criterion.Tolerance, request.Aim)
            : request.Criterion.Tolerance;
        double excess = request.JudgedNodes.Sum(node => Math.Max(0, gaps[node] - aim));
        double largest = request.JudgedNodes.Max(node => gaps[node]);
        bool isAtFreeHole = request.Rules.Optional
            .Any(hole => 2 * gaps[joint.Holes[hole].Node] >= largest && !layout.Contains(hole));
        bool followsExcess = isAtFreeHole || request.TargetDefectProbability > 0;
        if (largest < Gain * _largest || (followsExcess && excess < Gain * _excess))
            (_excess, _largest, _countAtGain) = (Math.Min(excess, _excess), Math.Min(largest, _largest), layout.Count);
    }
}
