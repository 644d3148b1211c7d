using FixtureMesh.Mechanics.Joints;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace FixtureMesh.Mechanics.LooseParts;

/// <summary>
/// The rigid motions of a part along its normals: three for a strap, flat or curved, and two for a ring.
/// <para>
/// A shift t and a turn w move a node at x by n·t + (x × n)·w along its normal n. With G those six columns, and T the
/// mean square of the whole motion, GᵀG v = s² T v gives motions of which the fraction s lies along the normals.
/// </para>
/// <para>
/// One with a small fraction is a slide. For example, a strap that turns on a barrel looks twisted along the normals,
/// but would have to slide 20 mm to close 0.3 mm. The fasteners' shanks stop that, so the strap must twist in earnest.
/// </para>
/// </summary>
public static class RigidMotions
{
    /// <summary>
    /// The fraction from which a motion is no slide, and that from which a slide shows along the normals.
    /// </summary>
    private const double LeastFraction = 0.5, LeastSlide = 1e-3;

    /// <summary>In mm. It keeps the turn about a single row of nodes from counting as no motion at all.</summary>
    private const double LeastRadius = 0.5;

    /// <summary>
    /// Returns each motion by node, those most along the normals first. They are orthogonal, and each has a mean
    /// square of 1.
    /// </summary>
    public static double[][] Of(IReadOnlyList<Place> places, IReadOnlyList<Place> normals, bool withSlides = false)
    {
        Matrix<double> arms = ToRows(places), directions = ToRows(normals);
        Vector<double> centre = arms.ColumnSums() / places.Count;
        arms.MapIndexedInplace((_, axis, value) => value - centre[axis], Zeros.Include);
        Matrix<double> alongNormals = directions.Append(Moments(arms, directions)) * PerUnitOfMotion(arms);
        Evd<double> split = (alongNormals.TransposeThisAndMultiply(alongNormals) / places.Count)
            .Evd(Symmetricity.Symmetric);
        return
        [
            .. from index in Enumerable.Range(0, 6).Reverse()
               let fraction = Math.Sqrt(Math.Max(split.D[index, index], 0))
               where fraction > (withSlides ? LeastSlide : LeastFraction)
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
}
