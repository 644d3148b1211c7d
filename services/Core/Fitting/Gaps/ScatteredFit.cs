using System.Collections.Concurrent;
using FixtureMesh.Arithmetic;
using FixtureMesh.Fitting.Geometry;
using MathNet.Numerics.Statistics;

namespace FixtureMesh.Fitting.Gaps;

/// <summary>
/// Fits gaps at scattered points with a <see cref="LocalSpline"/> around each node. Sparse points are interpolated, and
/// mended only where that would amplify their noise. A dense scan is smoothed, but never below a peak that stands out
/// of its noise. Beyond the box around the points, the gap at its edge holds.
/// </summary>
/// <param name="gaps">By sample, then point.</param>
internal sealed class ScatteredFit((double X, double Y)[] points, double[][] gaps)
{
    /// <summary>Taking points by quadrant keeps both of two scan lines in view, however dense each is.</summary>
    private const int PerQuadrant = 10;

    private const int PatchesToValidate = 24, SamplesToValidate = 8, LeastToValidate = 5;

    /// <summary>
    /// A scan is dense from so many points per node, and so dense that a lone spike is a fault from so many.
    /// </summary>
    private const int Dense = 2, VeryDense = 10, LeastDensePoints = 100;

    /// <summary>Noise that the weights amplify to less than this, in mm, does no harm.</summary>
    private const double Harmless = 0.002;

    /// <summary>
    /// A closer fit is a peak if it exceeds the smoother one by so many standard deviations of their difference.
    /// </summary>
    private const double Significant = 3.5;

    /// <summary>The shares of the chosen smoothing that are tried against it.</summary>
    private static readonly double[] Rungs = [1, 1e-1, 1e-2, 1e-3, 0];

    private readonly ConcurrentDictionary<(int Sample, int Point), bool> _spikes = [];

    public PointTree Tree { get; } = new(points);

    /// <summary>The gaps by sample, then node.</summary>
    public (double[][] Values, FitReport Report) At(
        (double X, double Y)[] nodes, CancellationToken cancellation = default)
    {
        (double X, double Y)[] places = Array.ConvertAll(nodes, Tree.Box.Clamp);
        Box zone = Box.Around(places);
        int within = points.Count(point => zone.DistanceTo(point) <= 0.02 * zone.Diagonal);
        double density = within < LeastDensePoints ? 0 : (double)within / nodes.Length;
        Smoothing smoothing = ChooseSmoothing(places, isVeryDense: density >= VeryDense);
        bool smooths = density >= Dense && smoothing.Amount > 0;

        double[][] values = Array.ConvertAll(gaps, _ => new double[nodes.Length]);
        var atNodes = new Prediction[nodes.Length];
        Parallel.For(0, nodes.Length, new ParallelOptions { CancellationToken = cancellation }, node =>
        {
            int[] near = Near(places[node]);
            double[][] ladder = smooths
                ? [.. Ladder(near, places[node], smoothing)]
                : [Interpolating(near, places[node], smoothing)];
            atNodes[node] = new Prediction(places[node], near, ladder[0]);
            for (int sample = 0; sample < gaps.Length; sample++)
            {
                double[] measured = Array.ConvertAll(near, point => gaps[sample][point]);
                if (density >= VeryDense)
                    LevelSpikes(sample, near, measured, smoothing.Noise);
                values[sample][node] = SmoothestThatKeepsPeaks(ladder, measured, smooths ? smoothing.Noise : 0);
            }
        });
        double? leftOut = points.Length < LeastToValidate ? null : smoothing.Noise;
        Prediction Predict((double X, double Y) place, LeftOut without) =>
            PredictionAt(Tree.Box.Clamp(place), without, smooths ? smoothing : smoothing with { Amount = 0 });
        return (values, new FitReport(smooths ? smoothing.Residual : 0, leftOut, FarthestNode: 0, _spikes.Count)
        {
            Uncertainty = FitUncertainty.Of(points, gaps, Predict, nodes, atNodes, isDense: smooths),
        });
    }

    private static double Dot(double[] weights, double[] measured)
    {
        double sum = 0;
        for (int i = 0; i < weights.Length; i++)
            sum += weights[i] * measured[i];
        return sum;
    }

    /// <summary>
    /// Lepski's rule, on one side: the smoothest estimate that no closer one exceeds by more than noise could.
    /// </summary>
    private static double SmoothestThatKeepsPeaks(double[][] ladder, double[] measured, double noise)
    {
        double[] estimates = Array.ConvertAll(ladder, weights => Dot(weights, measured));
        bool Exceeds(int closer, int rung) => estimates[closer] - estimates[rung]
            > Significant * noise * LocalSpline.Gain([.. ladder[closer].Zip(ladder[rung], (a, b) => a - b)]);
        int chosen = 0;
        while (Enumerable.Range(chosen + 1, ladder.Length - chosen - 1).Any(closer => Exceeds(closer, chosen)))
            chosen++;

        // The first rung that passes may still shave the peak, and the next is hardly noisier.
        return chosen == 0
            ? estimates[0]
            : Math.Max(estimates[chosen], estimates[Math.Min(chosen + 1, ladder.Length - 1)]);
    }

    private int[] Near((double X, double Y) place) =>
        points.Length <= 4 * PerQuadrant ? [.. Enumerable.Range(0, points.Length)] : Tree.Around(place, PerQuadrant);

    /// <summary>What the fit would give at a place if the points nearest to it were missing.</summary>
    private Prediction PredictionAt((double X, double Y) place, LeftOut without, Smoothing smoothing)
    {
        int perQuadrant = points.Length <= 4 * PerQuadrant ? points.Length : PerQuadrant + without.Nearest / 3;
        int[] around = Tree.Around(place, perQuadrant, without.Radius);
        if (around.Length < LeastToValidate && without.Radius > 0)
            return PredictionAt(place, without with { Radius = 0.7 * without.Radius }, smoothing);
        IEnumerable<int> nearestFirst = around.OrderBy(point => Box.Square(points[point], place));
        int[] near = [.. nearestFirst.Skip(Math.Min(without.Nearest, around.Length / 2))];
        double[] weights = smoothing.Amount > 0
            ? Ladder(near, place, smoothing).First()
            : Interpolating(near, place, smoothing);
        return new Prediction(place, near, weights);
    }

    private (double X, double Y)[] PlacesOf(int[] near) => Array.ConvertAll(near, point => points[point]);

    private Smoothing ChooseSmoothing((double X, double Y)[] places, bool isVeryDense)
    {
        // So few points fit a plane whatever their noise, so a gauge's usual noise stands in.
        if (points.Length < LeastToValidate)
            return new Smoothing(0, Noise: 0.01, 0);

        // The misses are mostly the noise itself, so 2% more of them can be twice the fit's error. A very dense scan
        // has the points to tell finer differences.
        (int patches, double slack) = isVeryDense ? (3 * PatchesToValidate, 0.004) : (PatchesToValidate, 0.02);
        int count = points.Length <= 4 * PerQuadrant ? 1 : Math.Min(places.Length, patches);
        (double X, double Y)[] chosen =
            [.. Enumerable.Range(0, count).Select(i => places[(2 * i + 1) * places.Length / (2 * count)])];
        double[][] samples = [.. gaps.Where((_, sample) => sample % (1 + gaps.Length / SamplesToValidate) == 0)];
        (LocalSpline, double[][]) PatchAt((double X, double Y) place)
        {
            int[] near = Near(place);
            double[][] measured = Array.ConvertAll(samples, sample => Array.ConvertAll(near, point => sample[point]));
            return (new LocalSpline(PlacesOf(near), place), measured);
        }

        double area = chosen.Average(place => Portable.Pow(Tree.DistanceFrom(place, 4 * PerQuadrant), 2));
        return Smoothing.Choose(Array.ConvertAll(chosen, PatchAt), area, slack);
    }

    private double[] Interpolating(int[] near, (double X, double Y) place, Smoothing smoothing)
    {
        (double X, double Y)[] around = PlacesOf(near);
        if (Array.IndexOf(around, place) is int same and >= 0)
            return [.. near.Select((_, i) => i == same ? 1.0 : 0)];
        return Steady(around, place, new LocalSpline(around, place).Weights(), 0, smoothing);
    }

    private IEnumerable<double[]> Ladder(int[] near, (double X, double Y) place, Smoothing smoothing)
    {
        (double X, double Y)[] around = PlacesOf(near);
        var spline = new LocalSpline(around, place);
        return Rungs.Select(share => share * smoothing.Amount)
            .Select((amount, rung) =>
                rung == 0 ? Steady(around, place, spline.Weights(amount), amount, smoothing) : spline.Weights(amount))
            .Where((weights, rung) => rung == 0 || LocalSpline.Gain(weights) <= SteadyWeights.MostGain);
    }

    private static double[] Steady(
        (double X, double Y)[] around, (double X, double Y) place, double[] weights, double amount, Smoothing smoothing)
    {
        const double Absurd = 1e5;
        double gain = LocalSpline.Gain(weights);
        bool isSafe = gain <= SteadyWeights.MostGain || (gain < Absurd && gain * smoothing.Noise <= Harmless);
        return isSafe ? weights : SteadyWeights.Mend(around, place, weights, amount);
    }

    /// <summary>
    /// A spike lies far beyond all of its neighbours, which agree with each other. A real peak lifts them too.
    /// </summary>
    private void LevelSpikes(int sample, int[] near, double[] measured, double noise)
    {
        const int Neighbours = 8;
        const double LeastSpike = 0.05;
        double least = Math.Max(6 * noise, LeastSpike), median = measured.Order().ElementAt(measured.Length / 2);
        foreach (int i in Enumerable.Range(0, near.Length).Where(i => Math.Abs(measured[i] - median) > least))
        {
            IEnumerable<int> others = Tree.Around(points[near[i]], Neighbours / 4 + 1).Except([near[i]]);
            double[] around = [.. others.Select(point => gaps[sample][point]).Order()];
            if (around.Length < Neighbours / 2)
                continue;

            // One neighbour may be a spike too.
            (double low, double high) = (around[1], around[^2]);
            if (Math.Max(measured[i] - high, low - measured[i]) <= Math.Max(least, 3 * (high - low)))
                continue;
            if (measured[i] > high && MayBePeak(sample, near[i], noise))
                continue;
            measured[i] = around[around.Length / 2];
            _spikes[(sample, near[i])] = true;
        }
    }

    /// <summary>
    /// A high point is kept if its nearest neighbours stand above those beyond them, or lie too far off to tell.
    /// </summary>
    private bool MayBePeak(int sample, int point, double noise)
    {
        const int Nearest = 4, Beyond = 12;
        const double NarrowestPeak = 6;
        int[] others =
        [
            .. Tree.Around(points[point], PerQuadrant).Except([point])
                .OrderBy(other => Box.Square(points[other], points[point])),
        ];
        if (others.Length <= Beyond || Box.Distance(points[others[2 * Nearest - 1]], points[point]) > NarrowestPeak)
            return true;
        double Level(int[] ring) => ring.Select(other => gaps[sample][other]).Median();
        (double foot, double ground) = (Level(others[..Nearest]), Level(others[Beyond..]));
        return foot - ground > Math.Max(3 * noise, 0.02 * (gaps[sample][point] - ground));
    }
}
