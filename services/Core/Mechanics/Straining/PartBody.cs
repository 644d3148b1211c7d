using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Condensation;
using FixtureMesh.Mechanics.LooseParts;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Mechanics.Straining;

/// <summary>
/// The strains e = G K⁻¹ B p of one part under forces p at the zone's nodes, by its sparse factor. K is symmetric, so
/// a row of G K⁻¹ B is one solve too. Each call serves <see cref="SparseFactor.Lanes"/> loads or rows at once.
/// </summary>
internal sealed class PartBody
{
    private readonly SparseFactor _factor;
    private readonly SparseRows _gauges, _normals;

    /// <summary>For a floating part: the freedoms T on springs, and G W for <see cref="TemporarySupports"/>.</summary>
    private readonly int[] _sprung = [];
    private readonly double[][] _releases = [];

    /// <param name="nodes">The number of the zone's nodes that the part covers.</param>
    /// <param name="reserve">As for <see cref="SparseFactor"/>.</param>
    public PartBody(GaugedPart part, int nodes, int threads, Action<long> reserve)
    {
        static bool[] All(int rows) => [.. Enumerable.Repeat(true, rows)];
        double[] byNode =
            [.. part.Stiffness.Normals.ToArray().Chunk(3).SelectMany(at => new[] { at[1], at[0], at[2] })];
        _gauges = new SparseRows(All(3 * part.Faces.Length), isSymmetric: false, part.Gauges);
        _normals = new SparseRows(All(nodes), isSymmetric: false, byNode);
        if (part.TemporarySupports.Length == 0)
        {
            _factor = new SparseFactor(part.Stiffness, threads, reserve);
            return;
        }

        (SparsePart held, TemporarySupports springs) =
            TemporarySupports.Under(part.Stiffness, nodes, part.TemporarySupports);
        _factor = new SparseFactor(held, threads, reserve);
        _sprung = [.. held.Normals[part.Stiffness.Normals.Length..].ToArray().Chunk(3).Select(term => (int)term[0])];
        Matrix<double> moved = Matrix<double>.Build.DenseOfColumnArrays(_sprung.Select(UnderUnitForce));
        Matrix<double> onSprings = Matrix<double>.Build.DenseOfRowVectors(_sprung.Select(moved.Row));
        _releases = (moved * springs.Release(onSprings)).ToColumnArrays();
    }

    /// <summary>By row of G, from the forces by node.</summary>
    public Vector512<double>[] Strains(ReadOnlySpan<Vector512<double>> forces)
    {
        var moved = new Vector512<double>[_factor.Freedoms];
        for (int node = 0; node < forces.Length; node++)
            Spread(_normals, node, forces[node], moved);
        Solve(moved);
        return Read(_gauges, moved);
    }

    /// <summary>By node: the strain that a unit force there gives in some rows of G, one in each lane.</summary>
    public Vector512<double>[] Rows(ReadOnlySpan<int> rows)
    {
        var moved = new Vector512<double>[_factor.Freedoms];
        for (int lane = 0; lane < rows.Length; lane++)
            Spread(_gauges, rows[lane], Vector512<double>.Zero.WithElement(lane, 1), moved);
        Solve(moved);
        return Read(_normals, moved);
    }

    [MethodImpl(Simd.Hot)]
    private static void Spread(SparseRows matrix, int row, Vector512<double> factor, Vector512<double>[] byFreedom)
    {
        ReadOnlySpan<int> freedoms = matrix.Columns(row);
        ReadOnlySpan<double> weights = matrix.Values(row);
        for (int term = 0; term < freedoms.Length; term++)
            byFreedom[freedoms[term]] += factor * weights[term];
    }

    [MethodImpl(Simd.Hot)]
    private static Vector512<double>[] Read(SparseRows matrix, Vector512<double>[] byFreedom)
    {
        var sums = new Vector512<double>[matrix.Size];
        for (int row = 0; row < sums.Length; row++)
        {
            ReadOnlySpan<int> freedoms = matrix.Columns(row);
            ReadOnlySpan<double> weights = matrix.Values(row);
            for (int term = 0; term < freedoms.Length; term++)
                sums[row] += byFreedom[freedoms[term]] * weights[term];
        }

        return sums;
    }

    private double[] UnderUnitForce(int freedom)
    {
        var moved = new Vector512<double>[_factor.Freedoms];
        moved[freedom] = Vector512<double>.One;
        _factor.Solve(moved);
        return Array.ConvertAll(moved, lanes => lanes[0]);
    }

    [MethodImpl(Simd.Hot)]
    private void Solve(Vector512<double>[] values)
    {
        _factor.Solve(values);
        Vector512<double>[] atSprings = Array.ConvertAll(_sprung, freedom => values[freedom]);
        for (int spring = 0; spring < atSprings.Length; spring++)
        {
            for (int freedom = 0; freedom < values.Length; freedom++)
                values[freedom] += atSprings[spring] * _releases[spring][freedom];
        }
    }
}
