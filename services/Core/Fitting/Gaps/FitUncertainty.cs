using FixtureMesh.Fitting.Geometry;
using FixtureMesh.V1;

namespace FixtureMesh.Fitting.Gaps;

/// <summary>The points that a prediction must do without: so many of the nearest, and all within a radius.</summary>
internal readonly record struct LeftOut(int Nearest, double Radius = 0);

/// <summary>The error of fitted gaps.</summary>
/// <param name="Deviations">By sample, then node: its standard deviation, in mm.</param>
/// <param name="CorrelationLength">The distance over which it is alike, in mm.</param>
internal sealed record FitUncertainty(double[][] Deviations, double CorrelationLength)
{
    private const int MostProbes = 120;

    /// <summary>A node is remote if its nearest point is so many times as far as the usual probe's.</summary>
    private const double Remote = 1.5;

    /// <summary>A probe is predicted without so many of the points nearest to it, itself included.</summary>
    private static readonly LeftOut[] NearHoles = [new(1), new(4), new(10)];

    /// <summary>
    /// Probes among their neighbours say little of a node that lies between scan lines or in a hole. So such nodes get
    /// a second model, from probes that do without all the points within such a node's distance.
    /// </summary>
    /// <param name="predict">The fit's weights at a place, without some points.</param>
    /// <param name="atNodes">
    /// The weights that each node got. A node beyond the points takes those at their edge.
    /// </param>
    /// <returns>Null if the points are too few to show it.</returns>
    public static FitUncertainty? Of(
        (double X, double Y)[] points, double[][] gaps, Func<(double X, double Y), LeftOut, Prediction> predict,
        (double X, double Y)[] nodes, Prediction[] atNodes, bool isDense)
    {
        if (points.Length < Limits.LeastPointsForFitError)
            return null;
        double ClearanceOf(Prediction each) => each.Near.Min(point => Box.Distance(points[point], each.Place));
        (int Point, Prediction Prediction)[] probes = ProbesOf(points, atNodes, predict, NearHoles);
        var near = new FitErrorModel(points, gaps, probes);
        double reach =
            Remote * probes.Select(probe => ClearanceOf(probe.Prediction)).Order().ElementAt(probes.Length / 2);
        LeftOut[] wideHoles = WideHolesFor([.. atNodes.Select(ClearanceOf).Where(clearance => clearance > reach)]);
        FitErrorModel[] forRemoteNodes =
            wideHoles.Length > 0 ? [near, new(points, gaps, ProbesOf(points, atNodes, predict, wideHoles))] : [near];

        double[][] deviations = Array.ConvertAll(gaps, _ => new double[nodes.Length]);
        Parallel.For(0, nodes.Length, node =>
        {
            ((double X, double Y) edge, Prediction own) = (atNodes[node].Place, atNodes[node]);
            double overhang = Box.Distance(nodes[node], edge);
            FitErrorModel[] models = ClearanceOf(own) > reach ? forRemoteNodes : [near];

            // Only where many points surround a node is their scatter surely noise, and not the gap's own roughness.
            double[] shapes =
                [.. models.Select(model => model.DeviationOf(own, overhang, !isDense || model != near))];

            // The gap at the edge is held beyond it, though it may go on sloping as it does within.
            (double X, double Y) mirrored = (2 * edge.X - nodes[node].X, 2 * edge.Y - nodes[node].Y);
            Prediction within = overhang > 0 ? predict(mirrored, default) : own;
            for (int sample = 0; sample < gaps.Length; sample++)
            {
                double slope = overhang > 0 ? own.In(gaps[sample]) - within.In(gaps[sample]) : 0;
                double deviation = models.Zip(shapes, (model, shape) => model.Scales[sample] * shape).Max();
                deviations[sample][node] = double.Hypot(deviation, slope);
            }
        });
        return new FitUncertainty(deviations, LengthOf(points, atNodes));
    }

    /// <summary>Holes as wide as a small, a usual and a large clearance of the remote nodes.</summary>
    private static LeftOut[] WideHolesFor(double[] clearances)
    {
        Array.Sort(clearances);
        double[] shares = clearances.Length > 0 ? [0.2, 0.5, 0.9] : [];
        return Array.ConvertAll(shares, share => new LeftOut(0, clearances[(int)(share * clearances.Length)]));
    }

    /// <summary>
    /// The probes are points that nodes rest on, so that a scan of much more than the joint is judged there.
    /// </summary>
    private static (int Point, Prediction Prediction)[] ProbesOf(
        (double X, double Y)[] points, Prediction[] atNodes, Func<(double X, double Y), LeftOut, Prediction> predict,
        LeftOut[] holes)
    {
        int[] used = [.. atNodes.SelectMany(node => node.Near).Distinct()];
        int count = Math.Min(used.Length, MostProbes) * holes.Length;
        return
        [
            .. from turn in Enumerable.Range(0, count).AsParallel().AsOrdered()
               let point = used[(2L * turn + 1) * used.Length / (2 * count)]
               select (point, predict(points[point], holes[turn % holes.Length])),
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
