using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Condensation;

namespace FixtureMesh.Mechanics.Hierarchy;

/// <summary>The tests that a part's hierarchical compliance must pass before it is stored.</summary>
public static class HierarchyChecks
{
    /// <summary>
    /// Whether no load does negative work on it, beyond what its error allows. A node that is held has a row of zeros.
    /// </summary>
    public static bool IsACompliance(HierarchicalMatrix matrix)
    {
        double shift = 100 * matrix.Error + 1e-12 * matrix.Diagonal().Max() + double.Epsilon;
        return HierarchicalFactor.Of(matrix, [.. Enumerable.Range(0, matrix.Size)], leastPivot: 0, shift) is not null;
    }

    /// <summary>
    /// As in <see cref="ReductionProbe"/>: the largest error of its deflection under that probe's load, as a multiple
    /// of what its stated error allows. The product is formed by plain sums, and by none of the kernels that made it.
    /// </summary>
    public static double Misfit(HierarchicalMatrix matrix, double[] expected)
    {
        int[] order = matrix.Partition.Order;
        double[] loads = ReductionProbe.Loads(matrix.Size), x = Array.ConvertAll(order, row => loads[row]);
        double[] y = new double[x.Length];
        foreach ((Panel leaf, int start) in matrix.Leaves.Zip(matrix.Partition.Starts))
            AddProduct(y.AsSpan(start), leaf, x.AsSpan(start));
        foreach ((Modes left, Modes right) in matrix.Couplings)
        {
            AddProduct(y.AsSpan(left.From), left.Terms, Project(right, x));
            AddProduct(y.AsSpan(right.From), right.Terms, Project(left, x));
        }

        // The stated error is three times a typical one, and the largest of many is about five times that.
        double allowed = 3 * matrix.Error + 1e-13 * expected.Max(Math.Abs) + double.Epsilon;
        double misfit = order.Select((row, position) => Math.Abs(y[position] - expected[row]) / allowed)
            .Aggregate(Math.Max);
        return double.IsNaN(misfit) ? double.PositiveInfinity : misfit;
    }

    private static void AddProduct(Span<double> y, Panel terms, ReadOnlySpan<double> x)
    {
        for (int row = 0; row < terms.Rows; row++)
            y[row] += Vectors.Dot(terms[row][..terms.Columns], x);
    }

    private static double[] Project(Modes modes, double[] x)
    {
        double[] amounts = new double[modes.Terms.Columns];
        for (int position = modes.From; position < modes.To; position++)
        {
            ReadOnlySpan<double> row = modes.At(position);
            for (int mode = 0; mode < amounts.Length; mode++)
                amounts[mode] += row[mode] * x[position];
        }

        return amounts;
    }
}
