using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Inspecting;

/// <summary>
/// The readings as a linear function of the normals z that make an aircraft, near the aircraft that fit them:
/// <code>
///   h(z) ≈ a + J z,   with the covariance G = J Jᵀ
/// </code>
/// </summary>
/// <param name="Slopes">J, with a row for each reading.</param>
/// <param name="Earlier">So many of the first readings are those of earlier inspections.</param>
internal sealed record LinearReadings(Reading[] Readings, double[][] Slopes, int Earlier)
{
    public double[][] Covariance { get; } =
        Array.ConvertAll(Slopes, row => Array.ConvertAll(Slopes, other => Vectors.Dot(row, other)));

    /// <summary>The indices of the readings that give a gap, and not only a limit.</summary>
    public int[] Exact { get; } = [.. Readings.Index().Where(at => at.Item.Bound == Bound.None).Select(at => at.Index)];

    /// <summary>a.</summary>
    public double[] Offsets { get; private init; } = [];

    /// <summary>By reading, the variance of what the linear function misses.</summary>
    public double[] Misses { get; private init; } = [];

    /// <summary>Fits a to some aircraft and the gaps that they truly have.</summary>
    public LinearReadings Through(IReadOnlyList<(double[] Normals, double[] Gaps)> aircraft)
    {
        double[] OffsetsOf(double[] row, int reading) =>
            [.. aircraft.Select(each => each.Gaps[reading] - Vectors.Dot(row, each.Normals))];
        double[][] offsets = [.. Slopes.Select(OffsetsOf)];
        double[] means = Array.ConvertAll(offsets, Enumerable.Average);
        double MissOf(double[] all, double mean) => all.Average(offset => (offset - mean) * (offset - mean));
        return this with { Offsets = means, Misses = [.. offsets.Zip(means, MissOf)] };
    }

    public double[] At(double[] normals) => [.. Slopes.Zip(Offsets, (row, a) => a + Vectors.Dot(row, normals))];

    /// <summary>z + Jᵀ c.</summary>
    public double[] Shifted(double[] normals, double[] coefficients)
    {
        double[] shifted = [.. normals];
        foreach ((double[] row, double coefficient) in Slopes.Zip(coefficients).Where(term => term.Second != 0))
        {
            for (int normal = 0; normal < shifted.Length; normal++)
                shifted[normal] += coefficient * row[normal];
        }

        return shifted;
    }

    /// <summary>The row that one more reading adds to the factor of some others' covariance.</summary>
    /// <param name="noise">The variance that it has beside G.</param>
    public double[] RowFor(int reading, double noise, GrowingCholesky factor, IEnumerable<int> others) =>
        factor.RowFor([.. others.Select(other => Covariance[reading][other])], Covariance[reading][reading] + noise);

    public GrowingCholesky FactorOf(int[] readings, Func<int, double> noiseOf)
    {
        GrowingCholesky factor = GrowingCholesky.Empty;
        foreach ((int index, int reading) in readings.Index())
            factor = factor.With(RowFor(reading, noiseOf(reading), factor, readings.Take(index)));
        return factor;
    }
}
