using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace FixtureMesh.Mechanics.Inspecting;

/// <summary>
/// Tests readings against the model in two ways: all together, by χ², and each against what the others predict for it.
/// The first misses one bad reading among many, and the second many that are all a little off. Bonferroni's inequality
/// joins them. Only the last inspection's readings are tested, given those of the earlier ones.
/// </summary>
internal sealed class Surprise
{
    private readonly LinearReadings _linear;
    private readonly GrowingCholesky _factor;
    private readonly double[] _white;

    /// <param name="offsets">By reading, the mean that is predicted.</param>
    public Surprise(LinearReadings linear, double[] offsets)
    {
        _linear = linear;
        _factor = linear.FactorOf(linear.Exact, NoiseOf);
        double[] misses = Array.ConvertAll(linear.Exact, reading => linear.Readings[reading].Gap - offsets[reading]);
        _white = _factor.Whiten(misses);
        double[] solved = _factor.SolveBack(_white);
        double ChanceOf(Reading read, int index) =>
            read.Bound == Bound.None ? ChanceOfGap(linear.Exact.IndexOf(index), solved)
                : ChanceOfLimit(index, offsets[index]);
        Chances = [.. linear.Readings.Select(ChanceOf).Skip(linear.Earlier)];
    }

    /// <summary>By new reading, the probability of one so far from what the others predict.</summary>
    public double[] Chances { get; }

    /// <summary>Minus twice the logarithm of the readings' likelihood, but for a constant.</summary>
    public double Misfit => Squares + _factor.LogVolumeFrom(FirstNewRow) - 2 * Chances
        .Where((_, index) => _linear.Readings[_linear.Earlier + index].Bound != Bound.None)
        .Sum(chance => Math.Log(Math.Max(chance, double.Epsilon)));

    public double Plausibility
    {
        get
        {
            int rows = _linear.Exact.Length - FirstNewRow;
            double together = rows == 0 ? 1 : SpecialFunctions.GammaUpperRegularized(rows / 2.0, Squares / 2);
            return Math.Min(1, 2 * Math.Min(together, Chances.Length * Chances.Min()));
        }
    }

    private int FirstNewRow => _linear.Exact.Count(reading => reading < _linear.Earlier);

    private double Squares => _white.Skip(FirstNewRow).Sum(surprise => surprise * surprise);

    /// <summary>It is 0 if the model can hardly be made to give the readings at all.</summary>
    public static double PlausibilityOf(Posterior posterior) =>
        posterior.ShareReached < 0.5 ? 0 : Of(posterior).Plausibility;

    public static Surprise Of(Posterior posterior) => new(posterior.Linear, posterior.Linear.Offsets);

    private double NoiseOf(int reading) => Math.Pow(_linear.Readings[reading].Uncertainty, 2) + _linear.Misses[reading];

    /// <summary>Given the others, reading i is (S⁻¹d)ᵢ / √(S⁻¹)ᵢᵢ standard deviations off.</summary>
    private double ChanceOfGap(int row, double[] solved)
    {
        double[] column = _factor.Whiten([.. _linear.Exact.Select((_, other) => other == row ? 1.0 : 0)]);
        return 2 * Normal.CDF(0, 1, -Math.Abs(solved[row]) / Math.Sqrt(Vectors.Dot(column, column)));
    }

    private double ChanceOfLimit(int limit, double offset)
    {
        double[] row = _linear.RowFor(limit, NoiseOf(limit), _factor, _linear.Exact);
        double room = (_linear.Readings[limit].Gap - offset - Vectors.Dot(_white, row)) / row[^1];
        return Normal.CDF(0, 1, _linear.Readings[limit].Bound == Bound.Below ? room : -room);
    }
}
