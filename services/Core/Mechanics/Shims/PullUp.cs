using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Shims;

/// <summary>
/// How hard the check forces pull a joint up: their largest sum in any stretch of its length, divided by that stretch.
/// The length runs along the main axis of the joint's map, and all the way round a ring.
/// </summary>
public sealed class PullUp
{
    /// <summary>Holes that are a whole stretch apart, but for rounding, are not in the same one.</summary>
    private const double Slack = 0.5;

    private readonly Hole[] _holes;
    private readonly double[] _along;
    private readonly double _stretch, _circuit = double.PositiveInfinity;

    public PullUp(JointShape shape)
    {
        Place axis = MainAxisOf(shape.Map);
        double[] along = Array.ConvertAll(shape.Map, axis.Dot);
        (_holes, _along) = (shape.Holes, Array.ConvertAll(shape.Holes, hole => along[hole.Node]));
        double length = along.Max() - along.Min();
        if (shape.IsClosed)
            length = _circuit = length + CutWidthOf(shape, along);
        _stretch = Math.Clamp(length, 1, PullUpLimit.Stretch);
    }

    /// <summary>In N/mm.</summary>
    public double Of(Layout layout, double checkForce)
    {
        int[] holes = [.. layout.Holes.OrderBy(hole => _along[hole])];
        double ForceOf(int place) => Math.Min(checkForce, _holes[holes[place % holes.Length]].Force);
        double AlongOf(int place) => place < holes.Length
            ? _along[holes[place]]
            : _along[holes[place - holes.Length]] + _circuit;

        double largest = 0;
        for (int first = 0; first < holes.Length; first++)
        {
            double sum = 0, end = AlongOf(first) + PullUpLimit.Stretch - Slack;
            for (int place = first; place < first + holes.Length && AlongOf(place) < end; place++)
                sum += ForceOf(place);
            largest = Math.Max(largest, sum);
        }

        return largest / _stretch;
    }

    /// <summary>The direction in which the nodes spread most.</summary>
    private static Place MainAxisOf(Place[] map)
    {
        (double x, double y) = (map.Average(node => node.X), map.Average(node => node.Y));
        double xx = map.Sum(node => (node.X - x) * (node.X - x)), yy = map.Sum(node => (node.Y - y) * (node.Y - y));
        double xy = map.Sum(node => (node.X - x) * (node.Y - y));
        double largest = (xx + yy) / 2 + Math.Sqrt((xx - yy) * (xx - yy) / 4 + xy * xy);
        Place axis = xx >= yy ? new Place(largest - yy, xy) : new Place(xy, largest - xx);
        return axis.Length > 0 ? axis.Unit : new Place(1, 0);
    }

    /// <summary>The distance in space from the first node of a ring's map to the nearest at its other end.</summary>
    private static double CutWidthOf(JointShape shape, double[] along)
    {
        (Place first, double middle) = (shape.Nodes[along.IndexOf(along.Min())], (along.Min() + along.Max()) / 2);
        return shape.Nodes.Where((_, node) => along[node] > middle).Min(node => (node - first).Length);
    }
}
