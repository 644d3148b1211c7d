using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Tests.Support;

/// <summary>
/// A beam on an elastic bed. Its stiffness is K = s DᵀD + diag(bed), where D takes second differences. Along the beam K
/// has five diagonals, so its inverse costs n² operations and not n³.
/// </summary>
internal static class BeddedBeam
{
    private static readonly double[] SecondDifference = [1, -2, 1];

    /// <param name="place">Each node's position along the beam, from 0.</param>
    public static Matrix<double> Compliance(int[] place, Random random)
    {
        int nodes = place.Length;
        double bending = 20_000 + 60_000 * random.NextDouble();
        var stiffness = new double[nodes, nodes];
        foreach (int at in place)
            stiffness[at, at] = 100 + 100 * random.NextDouble();
        for (int first = 0; first < Math.Max(nodes - 2, 1); first++)
        {
            foreach (int i in BandFrom(first, nodes))
            {
                foreach (int j in BandFrom(first, nodes))
                    stiffness[i, j] += bending * SecondDifference[i - first] * SecondDifference[j - first];
            }
        }

        Vector<double>[] inverse = Invert(stiffness, nodes);
        return Matrix<double>.Build.Dense(
            nodes, nodes, (i, j) => (inverse[place[i]][place[j]] + inverse[place[j]][place[i]]) / 2);
    }

    /// <summary>
    /// Gaussian elimination within the band. K is positive definite, so it needs no exchange of rows.
    /// </summary>
    private static Vector<double>[] Invert(double[,] stiffness, int nodes)
    {
        Vector<double>[] rows = [.. Matrix<double>.Build.DenseIdentity(nodes).EnumerateRows()];
        for (int pivot = 0; pivot < nodes; pivot++)
        {
            foreach (int below in BandFrom(pivot, nodes).Skip(1))
            {
                double factor = stiffness[below, pivot] / stiffness[pivot, pivot];
                foreach (int column in BandFrom(pivot, nodes))
                    stiffness[below, column] -= factor * stiffness[pivot, column];
                rows[below] -= factor * rows[pivot];
            }
        }

        for (int pivot = nodes - 1; pivot >= 0; pivot--)
        {
            foreach (int later in BandFrom(pivot, nodes).Skip(1))
                rows[pivot] -= stiffness[pivot, later] * rows[later];
            rows[pivot] /= stiffness[pivot, pivot];
        }

        return rows;
    }

    private static IEnumerable<int> BandFrom(int first, int nodes) =>
        Enumerable.Range(first, Math.Min(SecondDifference.Length, nodes - first));
}
