using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Joints;

/// <summary>Checks a part's dense stiffness or compliance, and turns the former into the latter.</summary>
public static class PartMatrix
{
    /// <summary>The asymmetry that printing to five digits can leave, relative to the two diagonal terms.</summary>
    private const double SymmetryTolerance = 1e-4;

    /// <summary>A smaller pivot, relative to its diagonal term, is rounding noise around zero.</summary>
    private const double LeastPivot = 1e-12;

    /// <summary>Refuses terms that are not finite or not symmetric, and averages away a rounding-sized asymmetry.</summary>
    /// <param name="label">Names a row for a message, such as "node 17".</param>
    [MethodImpl(Simd.Hot)]
    public static void Symmetrize(SquareMatrix matrix, Func<int, string> label)
    {
        const int Tile = 32;
        Block a = matrix.Values;
        double[] roots = new double[matrix.Size];
        for (int i = 0; i < roots.Length; i++)
            roots[i] = double.IsFinite(a[i, i]) ? Math.Sqrt(Math.Abs(a[i, i])) : throw Fault(matrix, i, i, label);

        for (int top = 0; top < roots.Length; top += Tile)
        {
            for (int left = 0; left <= top; left += Tile)
            {
                for (int i = top; i < Math.Min(top + Tile, roots.Length); i++)
                {
                    for (int j = left, end = Math.Min(left + Tile, i); j < end; j++)
                    {
                        double lower = a[i, j], upper = a[j, i];
                        if (!(Math.Abs(lower - upper) <= SymmetryTolerance * roots[i] * roots[j]))
                            throw Fault(matrix, i, j, label);
                        a[i, j] = a[j, i] = (lower + upper) / 2;
                    }
                }
            }
        }
    }

    /// <summary>Refuses a symmetric matrix that is not positive definite. The matrix is overwritten.</summary>
    public static void RequirePositiveDefinite(SquareMatrix matrix, Func<int, string> label, int threads)
    {
        int row = Cholesky.Factor(matrix, LeastPivot, threads);
        if (row == Cholesky.Success)
            return;

        // Column `row` of U says how that row depends on the earlier ones. A copy of an earlier row has the same column.
        int twin = Enumerable.Range(0, row).FirstOrDefault(other => HaveSameColumn(matrix, other, row), -1);
        throw new InvalidJointException(twin >= 0
            ? $"the matrix is not positive definite: {label(twin)} and {label(row)} move as one, as coincident nodes do; remove one of them"
            : $"the matrix is not positive definite (it fails at {label(row)}): a sign is wrong, or the part is "
                + $"free to move; {FreePartException.Advice}");
    }

    /// <summary>The same for a compliance, whose row is zero at a node that a support holds. The matrix is overwritten.</summary>
    public static void RequireCompliance(SquareMatrix compliance, Func<int, string> label, int threads)
    {
        for (int row = 0; row < compliance.Size; row++)
        {
            if (compliance[row, row] == 0 && !compliance.Row(row).ContainsAnyExcept(0.0))
                compliance[row, row] = 1;
        }

        RequirePositiveDefinite(compliance, label, threads);
    }

    /// <summary>Estimates a compliance's condition number, by power iteration on it and on its inverse. The matrix is overwritten.</summary>
    public static double Condition(SquareMatrix compliance, int threads)
    {
        double largest = LargestEigenvalue(compliance);
        for (int row = 0; row < compliance.Size; row++)
            compliance[row, row] = compliance[row, row] == 0 ? largest : compliance[row, row];
        if (Cholesky.Factor(compliance, 0, threads) != Cholesky.Success)
            return double.PositiveInfinity;
        Cholesky.InvertFactored(compliance, new SquareMatrix(compliance.Size), threads);
        return largest * LargestEigenvalue(compliance);
    }

    /// <summary>Replaces a symmetric stiffness by its inverse.</summary>
    public static void Invert(SquareMatrix stiffness, Func<int, string> label, int threads)
    {
        RequirePositiveDefinite(stiffness, label, threads);
        Cholesky.InvertFactored(stiffness, new SquareMatrix(stiffness.Size), threads);
    }

    private static double LargestEigenvalue(SquareMatrix matrix)
    {
        var random = new SeededRandom(1);
        double[] vector = [.. Enumerable.Range(0, matrix.PaddedSize).Select(i => i < matrix.Size ? random.Normal() : 0)], product = new double[vector.Length];
        double norm = 0;
        for (int step = 0; step < 30; step++)
        {
            for (int row = 0; row < matrix.Size; row++)
                product[row] = Simd.Dot(matrix.Values[row], vector, vector.Length);
            norm = Math.Sqrt(product.Sum(value => value * value));
            vector = Array.ConvertAll(product, value => value / norm);
        }

        return norm;
    }

    private static bool HaveSameColumn(SquareMatrix factor, int earlier, int later)
    {
        double slack = 1e-5 * factor[earlier, earlier];
        for (int p = later - 1; p >= 0; p--)
        {
            if (Math.Abs(factor[p, later] - (p <= earlier ? factor[p, earlier] : 0)) > slack)
                return false;
        }

        return true;
    }

    private static InvalidJointException Fault(SquareMatrix matrix, int i, int j, Func<int, string> label)
    {
        if (double.IsFinite(matrix[i, j]) && !double.IsFinite(matrix[j, i]))
            (i, j) = (j, i);
        string term = $"the term in the row of {label(i)} and the column of {label(j)} is {matrix[i, j]}";
        return new(double.IsFinite(matrix[i, j]) ? $"the matrix is not symmetric: {term}, but its mirror is {matrix[j, i]}" : term);
    }
}
