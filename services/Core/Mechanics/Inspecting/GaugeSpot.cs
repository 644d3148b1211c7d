using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Inspecting;

/// <summary>A gauge's place, in the solver's contact points.</summary>
internal sealed class GaugeSpot(GaugePlace place, JointShape shape)
{
    public int[] Points { get; } =
        [.. place.Nodes.Select(node => shape.PointsAt(node).First(at => shape.Points[at].Upper == place.UpperPart))];

    public double[] Weights { get; } = [.. place.Weights];

    /// <summary>What is left of a touching point's gap is the solver's rounding, and reads as 0.</summary>
    public double GapIn(ReadOnlySpan<double> gaps)
    {
        double sum = 0;
        for (int i = 0; i < Points.Length; i++)
            sum += gaps[Points[i]] > Criterion.GapSlack ? Weights[i] * Math.Min(gaps[Points[i]], shape.WidestGap) : 0;
        return sum;
    }
}
