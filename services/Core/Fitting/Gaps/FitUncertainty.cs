using FixtureMesh.Fitting.Geometry;
using FixtureMesh.V1;

namespace FixtureMesh.Fitting.Gaps;

/// <summary>The error of fitted gaps.</summary>
/// <param name="Deviations">By sample, then node: its standard deviation, in mm.</param>
/// <param name="CorrelationLength">The distance over which it is alike, in mm.</param>
internal sealed record FitUncertainty(double[][] Deviations, double CorrelationLength)
{
    private const int MostProbes = 120;

    /// <summary>A probe is predicted without so many of the points nearest to it, itself included.</summary>
    private static readonly int[] LeftOut = [1, 4, 10];

    /// <summary>Null if the points are too few to show it.</summary>
    /// <param name="predict">The fit's weights at a place, without some points.</param>
    /// <param name="atNodes">
    /// The weights that each node got. A node beyond the points takes those at their edge.
    /// </param>
    public static FitUncertainty? Of(
        (double X, double Y)[] points, double[][] gaps, Func<(double X, double Y), int, Prediction> predict,
        (double X, double Y)[] nodes, Prediction[] atNodes, bool isDense)
    {
        if (points.Length < Limits.LeastPointsForFitError)
            return null;
        var model = new FitErrorModel(points, gaps, ProbesOf(points, atNodes, predict));
        double[][] deviations = Array.ConvertAll(gaps, _ => new double[nodes.Length]);
        Parallel.For(0, nodes.Length, node =>
        {
            ((double X, double Y) edge, Prediction own) = (atNodes[node].Place, atNodes[node]);
            double overhang = Box.Distance(nodes[node], edge);
            double deviation = model.DeviationOf(own, overhang, countsRoughness: !isDense);

            // The gap at the edge is held beyond it, though it may go on sloping as it does within.
            Prediction within =
                overhang > 0 ? predict((2 * edge.X - nodes[node].X, 2 * edge.Y - nodes[node].Y), 0) : own;
            for (int sample = 0; sample < gaps.Length; sample++)
            {
                double slope = overhang > 0 ? own.In(gaps[sample]) - within.In(gaps[sample]) : 0;
                deviations[sample][node] = double.Hypot(model.Scales[sample] * deviation, slope);
            }
        });
        return new FitUncertainty(deviations, LengthOf(points, atNodes));
    }

    /// <summary>
    /// The probes are points that nodes rest on, so that a scan of much more than the joint is judged there.
    /// </summary>
    private static (int Point, Prediction Prediction)[] ProbesOf(
        (double X, double Y)[] points, Prediction[] atNodes, Func<(double X, double Y), int, Prediction> predict)
    {
        int[] used = [.. atNodes.SelectMany(node => node.Near).Distinct()];
        int count = Math.Min(used.Length, MostProbes);
        return
        [
            .. from turn in Enumerable.Range(0, count * LeftOut.Length).AsParallel().AsOrdered()
               let point = used[(2L * turn + 1) * used.Length / (2 * count * LeftOut.Length)]
               select (point, predict(points[point], LeftOut[turn % LeftOut.Length])),
        ];
    }

    /// <summary>
    /// Weights w on points a spacing d apart blur their noise to the correlation length d / (√(2π) |w|), if they are
    /// a Gaussian bell. For a fit through the points, that is also about the length of its bulges between them.
    /// </summary>
    private static double LengthOf((double X, double Y)[] points, Prediction[] atNodes)
    {
        double LengthAt(Prediction node)
        {
            double[] distances = [.. node.Near.Select(point => Box.Distance(points[point], node.Place)).Order()];
            int within = distances.Length / 4;
            double spacing = distances[within] * Math.Sqrt(Math.PI / (within + 0.5));
            return spacing / Math.Sqrt(2 * Math.PI * (node.NoiseVariance - 1));
        }

        return Math.Clamp(atNodes.Select(LengthAt).Order().ElementAt(atNodes.Length / 2), 1, 1e6);
    }
}
