using FixtureMesh.Mechanics.Joints;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace FixtureMesh.Mechanics.LooseParts;

/// <summary>
/// The rigid motions of a part along its normals: three for a flat part, four for a cylinder, and up to six.
/// <para>
/// A shift t and a turn w move a node at x by n·t + (x × n)·w along its normal n. With G those six columns, and T the
/// mean square of the whole motion, GᵀG v = s² T v gives motions of which the fraction s lies along the normals.
/// One with hardly any is a slide. The fasteners' shanks stop a slide, so it is left out.
/// </para>
/// </summary>
public static class RigidMotions
{
    /// <summary>A motion that must slide 300 mm to close 1 mm closes nothing.</summary>
    private const double LeastFraction = 0.003;

    /// <summary>In mm. It keeps the turn about a single row of nodes from counting as no motion at all.</summary>
    private const double LeastRadius = 0.5;

    /// <summary>
    /// Returns each motion by node, those most along the normals first. They are orthogonal, and each has a mean
    /// square of 1.
    /// </summary>
    public static double[][] Of(IReadOnlyList<Place> places, IReadOnlyList<Place> normals)
    {
        Matrix<double> arms = ToRows(places), directions = ToRows(normals);
        Vector<double> centre = arms.ColumnSums() / places.Count;
        arms.MapIndexedInplace((_, axis, value) => value - centre[axis], Zeros.Include);
        Matrix<double> alongNormals = directions.Append(Moments(arms, directions)) * PerUnitOfMotion(arms);
        Evd<double> split = (alongNormals.TransposeThisAndMultiply(alongNormals) / places.Count)
            .Evd(Symmetricity.Symmetric);

        // At the edge of a faceted mesh, a normal is off by half the angle between facets. That is no motion either.
        double least = Math.Max(LeastFraction, 0.5 * AngleBetweenNeighbours(places, normals));
        return
        [
            .. from index in Enumerable.Range(0, 6).Reverse()
               let fraction = Math.Sqrt(Math.Max(split.D[index, index], 0))
               where fraction > Math.Min(least, 0.1)
               select (alongNormals * split.EigenVectors.Column(index) / fraction).ToArray(),
        ];
    }

    private static Matrix<double> ToRows(IReadOnlyList<Place> vectors) =>
        Matrix<double>.Build.DenseOfRowArrays(vectors.Select(vector => new[] { vector.X, vector.Y, vector.Z }));

    private static Matrix<double> Moments(Matrix<double> arms, Matrix<double> directions) =>
        Matrix<double>.Build.Dense(arms.RowCount, 3, (node, axis) =>
            arms[node, (axis + 1) % 3] * directions[node, (axis + 2) % 3]
            - arms[node, (axis + 2) % 3] * directions[node, (axis + 1) % 3]);

    /// <summary>L⁻ᵀ, where T = L Lᵀ. About the centre, shifts and turns do not mix.</summary>
    private static Matrix<double> PerUnitOfMotion(Matrix<double> arms)
    {
        Matrix<double> spread = arms.TransposeThisAndMultiply(arms) / arms.RowCount;
        Matrix<double> identity = Matrix<double>.Build.DenseIdentity(3);
        Matrix<double> inertia = (spread.Trace() + LeastRadius * LeastRadius) * identity - spread;
        return identity.DiagonalStack(inertia.Cholesky().Factor.Inverse().Transpose());
    }

    /// <summary>
    /// In radians: the most that the normal turns from a node to its four nearest, at a typical node.
    /// </summary>
    private static double AngleBetweenNeighbours(IReadOnlyList<Place> places, IReadOnlyList<Place> normals)
    {
        const int Tried = 32, Nearest = 4;
        IEnumerable<int> nodes = Enumerable.Range(0, places.Count);
        double AngleAt(int node) => nodes.OrderBy(other => (places[other] - places[node]).Length)
            .Take(1 + Nearest)
            .Max(other => (normals[other] - normals[node]).Length);
        double[] angles = [.. nodes.Where(node => node % (1 + places.Count / Tried) == 0).Select(AngleAt).Order()];
        return angles[angles.Length / 2];
    }
}
