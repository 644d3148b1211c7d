namespace FixtureMesh.Mechanics.Algebra;

/// <summary>
/// S = L Lᵀ for a small covariance S that grows by a row at a time. It never changes, so threads may share it.
/// </summary>
internal sealed class GrowingCholesky(double[][] rows)
{
    public static GrowingCholesky Empty { get; } = new([]);

    /// <summary>
    /// The row of L that a new variable would get. Its last term is that variable's deviation given the rest.
    /// </summary>
    /// <param name="covariances">With each of the present variables.</param>
    public double[] RowFor(double[] covariances, double variance)
    {
        double[] row = Whiten(covariances);
        return [.. row, Math.Sqrt(Math.Max(variance - Vectors.Dot(row, row), 1e-12 * variance))];
    }

    public GrowingCholesky With(double[] row) => new([.. rows, row]);

    /// <summary>The logarithm of the determinant of S, for the variables from one on, given those before it.</summary>
    public double LogVolumeFrom(int first) => 2 * rows.Skip(first).Sum(row => Math.Log(row[^1]));

    /// <summary>L⁻¹ x.</summary>
    public double[] Whiten(double[] values)
    {
        double[] white = new double[rows.Length];
        for (int i = 0; i < white.Length; i++)
            white[i] = (values[i] - Vectors.Dot(white.AsSpan(0, i), rows[i])) / rows[i][i];
        return white;
    }

    /// <summary>L⁻ᵀ x. After <see cref="Whiten"/>, that makes S⁻¹.</summary>
    public double[] SolveBack(double[] white)
    {
        double[] solved = [.. white];
        for (int i = solved.Length - 1; i >= 0; i--)
        {
            solved[i] /= rows[i][i];
            for (int j = 0; j < i; j++)
                solved[j] -= rows[i][j] * solved[i];
        }

        return solved;
    }
}
