using FixtureMesh.Arithmetic;

namespace FixtureMesh.Fitting.Gaps;

/// <summary>
/// Says how far a fit may be off at any place. The variance of a prediction has two parts:
/// <code>
///   σ² = s² ((1 − ρ) Q / Q̄ + ρ N)
/// </code>
/// Q comes from the surface's waviness between the points, and grows toward edges and into holes. N comes from their
/// noise. The waviness, the share ρ and each sample's scale s are those that best explain how the fit misses measured
/// points which it is not given, with and without their nearest neighbours.
/// </summary>
internal sealed class FitErrorModel
{
    /// <summary>
    /// None is 1, so that a fit is never as sure far from its points as it is among them. None is 0, since no point is
    /// exact.
    /// </summary>
    private static readonly double[] NoiseShares = [0.005, 0.02, 0.1, 0.25, 0.5, 0.75, 0.9, 0.97, 0.995];

    /// <summary>A normal error is within so many deviations in so large a share of the cases.</summary>
    private static readonly (double Deviations, double Share)[] Coverages = [(1, 0.6827), (1.96, 0.95)];

    private const int SamplesToCompare = 8;

    private readonly (double X, double Y)[] _points;
    private readonly Shape _shape;

    /// <param name="probes">Each predicts a measured point from others.</param>
    /// <param name="gaps">By sample, then point.</param>
    public FitErrorModel((double X, double Y)[] points, double[][] gaps, (int Point, Prediction Prediction)[] probes)
    {
        double[] MissesIn(double[] sample) =>
            Array.ConvertAll(probes, probe => Math.Abs(probe.Prediction.In(sample) - sample[probe.Point]));

        Prediction[] predictions = Array.ConvertAll(probes, probe => probe.Prediction);
        double[][] compared =
            [.. gaps.Where((_, sample) => sample % (1 + gaps.Length / SamplesToCompare) == 0).Select(MissesIn)];
        _points = points;
        (_shape, double[] deviations) = Enum.GetValues<Waviness>()
            .SelectMany(waviness => ShapesOf(waviness, predictions))
            .MinBy(tried => compared.Sum(misses => Misfit(misses, tried.Deviations)));
        Scales = Array.ConvertAll(gaps, sample => ScaleOf(MissesIn(sample), deviations));
    }

    /// <summary>s, by sample, in mm.</summary>
    public double[] Scales { get; }

    /// <summary>The standard deviation of a prediction, in units of s.</summary>
    /// <param name="overhang">How far the node lies beyond the place of the prediction, in mm.</param>
    /// <param name="countsRoughness">
    /// Whether what seems noise may be the true gap's own roughness, which is so unless many points surround a node.
    /// </param>
    public double DeviationOf(Prediction prediction, double overhang, bool countsRoughness)
    {
        double waviness = prediction.WavinessVariance(_points, _shape.Waviness) + 2 * _shape.Waviness.At(overhang);
        return _shape.DeviationOf(waviness, prediction.NoiseVariance - (countsRoughness ? 0 : 1));
    }

    /// <summary>Minus the log-likelihood of Laplace errors at their best scale. A few spikes do not sway it.</summary>
    private static double Misfit(double[] misses, double[] deviations) =>
        misses.Length * Portable.Log(1e-12 + misses.Zip(deviations, (miss, deviation) => miss / deviation).Average())
        + deviations.Sum(Portable.Log);

    /// <summary>
    /// Real errors have heavy tails, so the scale covers both the usual misses and the rare ones. A share of few probes
    /// is itself unsure, so each is raised by its standard error.
    /// </summary>
    private static double ScaleOf(double[] misses, double[] deviations)
    {
        double[] ratios = [.. misses.Zip(deviations, (miss, deviation) => miss / deviation).Order()];
        double RatioAt(double share)
        {
            double safeShare = share + Math.Sqrt(share * (1 - share) / ratios.Length);
            return ratios[(int)(safeShare * ratios.Length)];
        }

        return Coverages.Max(coverage => RatioAt(coverage.Share) / coverage.Deviations);
    }

    private IEnumerable<(Shape Shape, double[] Deviations)> ShapesOf(Waviness waviness, Prediction[] predictions)
    {
        double[] variances = Array.ConvertAll(predictions, each => each.WavinessVariance(_points, waviness));
        double[] noises = Array.ConvertAll(predictions, each => each.NoiseVariance);
        double usual = Math.Max(variances.Order().ElementAt(variances.Length / 2), 1e-12);
        return
            from share in NoiseShares
            let shape = new Shape(waviness, share, usual)
            select (shape, variances.Zip(noises, shape.DeviationOf).ToArray());
    }

    /// <param name="UsualVariance">Q̄: the median Q of the probes.</param>
    private sealed record Shape(Waviness Waviness, double NoiseShare, double UsualVariance)
    {
        public double DeviationOf(double waviness, double noise) =>
            Math.Sqrt((1 - NoiseShare) * waviness / UsualVariance + NoiseShare * noise + 1e-12);
    }
}
