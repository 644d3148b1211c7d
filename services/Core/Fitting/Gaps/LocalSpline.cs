using FixtureMesh.Arithmetic;
using FixtureMesh.Fitting.Geometry;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Fitting.Gaps;

/// <summary>
/// A thin-plate spline, the shape that a bent plate takes, through the few points around one place:
/// <code>
///   [Φ + λI  P; Pᵀ  −εI] w = [φ; p]
/// </code>
/// Its value at the place is w · gaps. It reproduces a plane, and with λ = 0 it passes through the points. Lengths are
/// scaled to about 1, and ε leaves no slope across points that lie on one line.
/// </summary>
internal sealed class LocalSpline
{
    private readonly (double X, double Y)[] _at;
    private readonly (double X, double Y) _place;
    private readonly double _scale;
    private readonly double[] _system;

    public LocalSpline((double X, double Y)[] points, (double X, double Y) place)
    {
        _scale = Math.Max(points.Max(point => Box.Distance(point, place)), 1e-9);
        (double X, double Y) middle = (points.Average(point => point.X), points.Average(point => point.Y));
        (double X, double Y) Scaled((double X, double Y) point) =>
            ((point.X - middle.X) / _scale, (point.Y - middle.Y) / _scale);
        (_at, _place) = (Array.ConvertAll(points, Scaled), Scaled(place));
        _system = new double[Size * Size];
        for (int j = 0; j < Count; j++)
        {
            for (int i = j; i < Size; i++)
                _system[j * Size + i] = _system[i * Size + j] = Basis(i, _at[j]);
        }

        _system[(Size + 1) * (Count + 1)] = _system[(Size + 1) * (Count + 2)] = -1e-12;
    }

    private int Count => _at.Length;

    private int Size => Count + 3;

    /// <summary>How many times the noise of one measurement a set of weights passes on.</summary>
    public static double Gain(double[] weights) => Math.Sqrt(weights.Sum(weight => weight * weight));

    /// <param name="smoothing">λ, in mm².</param>
    public double[] Weights(double smoothing = 0) =>
        System(smoothing).LU().Solve(Vector<double>.Build.Dense(Size, i => Basis(i, _place))).AsArray()[..Count];

    /// <summary>
    /// For each sample and point: by how much the spline through the other points misses it, and by how much the
    /// smoothed spline through all does. With B the system's inverse and c = B gaps, these are cᵢ / Bᵢᵢ and λ cᵢ.
    /// </summary>
    public IEnumerable<(double LeftOut, double Residual)> Misses(IEnumerable<double[]> samples, double smoothing)
    {
        Matrix<double> inverse = System(smoothing).Inverse().SubMatrix(0, Count, 0, Count);
        return samples.SelectMany(gaps => (inverse * Vector<double>.Build.Dense(gaps))
            .Select((c, i) => (c / inverse[i, i], c * smoothing / (_scale * _scale))));
    }

    private Matrix<double> System(double smoothing)
    {
        double[] system = [.. _system];
        for (int i = 0; i < Count; i++)
            system[i * (Size + 1)] += smoothing / (_scale * _scale);
        return Matrix<double>.Build.Dense(Size, Size, system);
    }

    private double Basis(int row, (double X, double Y) place)
    {
        if (row >= Count)
            return row == Count ? 1 : row == Count + 1 ? place.X : place.Y;
        return Box.Square(_at[row], place) is > 0 and double square ? square * Portable.Log(square) : 0;
    }
}
