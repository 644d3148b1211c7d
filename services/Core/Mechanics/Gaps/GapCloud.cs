using FixtureMesh.Arithmetic;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Joints;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Mechanics.Gaps;

/// <summary>
/// Draws gaps like a few measured ones: their mean, plus their principal modes with normal weights, plus a roughness
/// that the few measurements cannot show. With every mode kept and no roughness, the cloud has the measurements' own
/// mean and sample covariance.
/// </summary>
public sealed class GapCloud
{
    /// <summary>Enough waves for their sum to be close to normal.</summary>
    private const int Waves = 96;

    private readonly Place[][] _interfaces;
    private readonly double[] _mean;
    private readonly Vector<double>[] _modes;

    /// <param name="interfaces">The places of each interface's nodes.</param>
    /// <param name="measured">One or more gaps, each by interface and then node.</param>
    /// <param name="mostModes">Keeps only the largest modes.</param>
    public GapCloud(Place[][] interfaces, IReadOnlyList<double[]> measured, int mostModes)
    {
        _interfaces = interfaces;
        _mean = [.. Enumerable.Range(0, measured[0].Length).Select(point => measured.Average(gap => gap[point]))];

        // With D the deviations, each eigenvector v of the small matrix DᵀD gives a mode Dv / √(m − 1), already of its right size.
        Matrix<double> deviations = Matrix<double>.Build.Dense(_mean.Length, measured.Count, (point, sample) => measured[sample][point] - _mean[point]);
        var eigen = deviations.TransposeThisAndMultiply(deviations).Evd(Symmetricity.Symmetric);
        double total = eigen.EigenValues.Sum(value => value.Real);
        int[] kept = [.. Enumerable.Range(0, measured.Count).Where(i => eigen.EigenValues[i].Real > 1e-12 * total).OrderByDescending(i => eigen.EigenValues[i].Real).Take(mostModes)];
        _modes = Array.ConvertAll(kept, i => deviations * eigen.EigenVectors.Column(i) / Math.Sqrt(measured.Count - 1));
        VarianceKept = total > 0 ? kept.Sum(i => eigen.EigenValues[i].Real) / total : 1;
    }

    public int Modes => _modes.Length;

    /// <summary>The share of the measurements' variance that the kept modes carry.</summary>
    public double VarianceKept { get; }

    /// <param name="roughness">The roughness's standard deviation.</param>
    /// <param name="correlationLength">L: the roughness at two nodes d apart has the correlation exp(−d² / 2L²).</param>
    public double[] Draw(SeededRandom random, double roughness, double correlationLength)
    {
        double[] gap = [.. _mean];
        foreach (Vector<double> mode in _modes)
        {
            double weight = random.Normal();
            for (int point = 0; point < gap.Length; point++)
                gap[point] += weight * mode[point];
        }

        for (int face = 0, first = 0; roughness > 0 && face < _interfaces.Length; first += _interfaces[face++].Length)
            Roughen(gap.AsSpan(first), _interfaces[face], random, roughness, correlationLength);
        return gap;
    }

    /// <summary>Cosines whose wave vectors are normal with deviation 1 / L have exactly that correlation.</summary>
    private static void Roughen(Span<double> gap, Place[] nodes, SeededRandom random, double roughness, double length)
    {
        double amplitude = roughness * Math.Sqrt(2.0 / Waves);
        bool hasDepth = nodes.Any(node => node.Z != nodes[0].Z);
        for (int wave = 0; wave < Waves; wave++)
        {
            (double kx, double ky) = (random.Normal() / length, random.Normal() / length);
            double kz = hasDepth ? random.Normal() / length : 0, phase = 2 * Math.PI * random.Uniform();
            for (int node = 0; node < nodes.Length; node++)
                gap[node] += amplitude * Portable.Cos(
                    kx * nodes[node].X + ky * nodes[node].Y + kz * nodes[node].Z + phase);
        }
    }
}
