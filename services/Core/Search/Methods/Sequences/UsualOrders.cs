using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Sequences;

/// <summary>The orders that a fitter would try. Each is a long way from the others, too far for single moves.</summary>
internal static class UsualOrders
{
    /// <param name="unfastened">Each node's gap with no fasteners.</param>
    /// <param name="mostSteps">Steps beyond one for each fastener go round again, in the same order.</param>
    public static IEnumerable<Move> Of(SearchRequest request, Layout layout, double[] unfastened, int mostSteps)
    {
        int[] along = [.. layout.Holes.OrderBy(hole => request.Joint.Holes[hole].Points[0])];
        int[] fromMiddle =
            [.. along.Index().OrderBy(at => Math.Abs(2 * at.Index - along.Length)).Select(at => at.Item)];
        int[] byGap = [.. along.OrderBy(hole => unfastened[request.Joint.Holes[hole].Node])];
        IEnumerable<int[]> orders = new[] { along, fromMiddle, byGap }
            .SelectMany(order => new[] { order, [.. order.Reverse()] })
            .Prepend([.. layout.Steps.Distinct()]);
        int free = mostSteps - request.Rules.InPlace.Repeats;
        int steps = along.Length < 2 ? along.Length : Math.Min(free, 4 * along.Length);
        return orders
            .Select(order => Enumerable.Range(0, steps).Select(step => order[step % order.Length]))
            .Select(order => new Sequence(request.Rules.InPlaceFirst(order)))
            .Distinct()
            .Where(ordered => !ordered.Equals(layout))
            .Select(layout.MoveTo);
    }
}
