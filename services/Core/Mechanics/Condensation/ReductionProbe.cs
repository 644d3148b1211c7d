using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Condensation;

/// <summary>
/// Tests a compliance C against what it was made from, with one random load x. A wrong term of C changes C x whatever
/// its place. Only plain sums over ordinary arrays are used here, and none of the kernels that made C.
/// <para>
/// Each method returns the misfit: the largest error as a multiple of what rounding can leave. A sound C stays far
/// below 1. With D² the diagonal of K, a Cholesky solve for u leaves a force of about ε Dᵢ ‖D u‖ at freedom i, however
/// ill-conditioned K is (Higham, Accuracy and Stability of Numerical Algorithms, chapter 10).
/// </para>
/// </summary>
public static class ReductionProbe
{
    /// <summary>ε above, with room for the sums of the largest fronts.</summary>
    private const double Rounding = 1e-12;

    /// <summary>The load x: between a half and one newton at each node, pushing or pulling.</summary>
    public static double[] Loads(int nodes)
    {
        var random = new SeededRandom(nodes);
        return [.. Enumerable.Range(0, nodes).Select(_ => (random.Below(2) - 0.5) * (1 + random.Uniform()))];
    }

    /// <summary>
    /// For C = K⁻¹: K (C x) must be x. Matrices come row by row, and K is taken as its symmetric part.
    /// </summary>
    public static double OfInverse(IEnumerable<double[]> compliance, IEnumerable<double[]> stiffness, int nodes)
    {
        double[] loads = Loads(nodes);
        Product deflection = Multiply(compliance, loads), force = Multiply(stiffness, deflection.Values);
        double size = Norm(nodes, node => Math.Sqrt(force.Diagonal[node]) * deflection.Sizes[node]);
        return Largest(nodes, node =>
            Misfit(force.Symmetric(node), loads[node], Math.Sqrt(force.Diagonal[node]) * size));
    }

    /// <summary>For C, the symmetric part of a given compliance: both must deflect alike.</summary>
    public static double OfSymmetricPart(IEnumerable<double[]> compliance, IEnumerable<double[]> given, int nodes)
    {
        double[] loads = Loads(nodes);
        Product stored = Multiply(compliance, loads), source = Multiply(given, loads);
        double largest = source.Sizes.Max();
        return Largest(nodes, node => Misfit(stored.Values[node], source.Symmetric(node), largest));
    }

    /// <summary>
    /// For C = BᵀK⁻¹B, with u offered as K⁻¹B x. K u = B x shows that it is, wherever it came from. Then C x must be
    /// Bᵀu.
    /// </summary>
    public static double OfCondensation(IEnumerable<double[]> compliance, SparsePart part, double[] u, int nodes)
    {
        Product deflection = Multiply(compliance, Loads(nodes));
        double Root(int node) => Math.Sqrt(deflection.Diagonal[node]);
        (double balance, double[] normal, double size) = Balance(part, u, nodes, Norm(nodes, Root));
        return Math.Max(
            balance, Largest(nodes, node => Misfit(deflection.Values[node], normal[node], Root(node) * size)));
    }

    /// <summary>The first half of that test alone. It also returns Bᵀu.</summary>
    public static (double Misfit, double[] Deflection) OfDisplacements(SparsePart part, double[] u, int nodes)
    {
        (double balance, double[] normal, _) = Balance(part, u, nodes, leastSize: 0);
        return (balance, normal);
    }

    /// <summary>For a C whose deflection under x was worked out from what it was made of.</summary>
    /// <param name="size">The largest diagonal term of that, whose rounding C has kept.</param>
    public static double OfDeflection(IEnumerable<double[]> compliance, double[] expected, double size)
    {
        Product deflection = Multiply(compliance, Loads(expected.Length));
        double scale = size * expected.Length + deflection.Sizes.Max();
        return Largest(expected.Length, node => Misfit(deflection.Values[node], expected[node], scale));
    }

    private static (double Misfit, double[] Normal, double Size) Balance(
        SparsePart part, double[] u, int nodes, double leastSize)
    {
        double[] loads = Loads(nodes), applied = new double[part.Freedoms], normal = new double[nodes];
        ReadOnlySpan<double> normals = part.Normals.Span;
        for (int i = 0; i < normals.Length; i += 3)
        {
            (int freedom, int node, double weight) = ((int)normals[i], (int)normals[i + 1], normals[i + 2]);
            applied[freedom] += weight * loads[node];
            normal[node] += weight * u[freedom];
        }

        (double[] force, double[] diagonal) = Multiply(part, u);
        foreach (int support in part.Supports)
            diagonal[support] = 0;
        double size = Norm(u.Length, freedom => Math.Sqrt(diagonal[freedom]) * u[freedom]) + leastSize;

        // A freedom that is held, or that nothing stiffens, has no balance of forces to keep. It must stand still.
        double balance = Largest(u.Length, freedom => diagonal[freedom] == 0
            ? Misfit(u[freedom], 0, 0)
            : Misfit(force[freedom], applied[freedom], Math.Sqrt(diagonal[freedom]) * size));
        return (balance, normal, size);
    }

    private static double Misfit(double found, double expected, double scale)
    {
        double misfit = found == expected ? 0 : Math.Abs(found - expected) / (Rounding * scale);
        return double.IsNaN(misfit) || !double.IsFinite(scale) ? double.PositiveInfinity : misfit;
    }

    private static double Largest(int count, Func<int, double> term) => Enumerable.Range(0, count).Max(term);

    private static double Norm(int count, Func<int, double> term) =>
        Math.Sqrt(Enumerable.Range(0, count).Select(term).Sum(value => value * value));

    [MethodImpl(Simd.Hot)]
    private static Product Multiply(IEnumerable<double[]> rows, double[] x)
    {
        var product =
            new Product(new double[x.Length], new double[x.Length], new double[x.Length], new double[x.Length]);
        double[] transposed = product.Transposed;
        foreach ((int i, double[] row) in rows.Index())
        {
            (double sum, double size, double factor) = (0, 0, x[i]);
            for (int j = 0; j < x.Length; j++)
            {
                sum += row[j] * x[j];
                size += Math.Abs(row[j] * x[j]);
                transposed[j] += row[j] * factor;
            }

            (product.Values[i], product.Sizes[i], product.Diagonal[i]) = (sum, size, row[i]);
        }

        return product;
    }

    [MethodImpl(Simd.Hot)]
    private static (double[] Forces, double[] Diagonal) Multiply(SparsePart part, double[] u)
    {
        double[] forces = new double[u.Length], diagonal = new double[u.Length];
        ReadOnlySpan<double> terms = part.Terms.Span;
        for (int i = 0; i < terms.Length; i += 3)
        {
            (int row, int column, double value) = ((int)terms[i], (int)terms[i + 1], terms[i + 2]);
            forces[row] += value * u[column];
            if (row == column)
                diagonal[row] += value;
            else
                forces[column] += value * u[row];
        }

        return (forces, diagonal);
    }

    /// <summary>A x, Aᵀx, |A| |x| and the diagonal of A.</summary>
    private sealed record Product(double[] Values, double[] Transposed, double[] Sizes, double[] Diagonal)
    {
        public double Symmetric(int row) => (Values[row] + Transposed[row]) / 2;
    }
}
