using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Condensation;
using FixtureMesh.Mechanics.Hierarchy;
using FixtureMesh.Mechanics.Joints;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace FixtureMesh.Mechanics.LooseParts;

/// <summary>
/// Springs S that hold a few freedoms T of a free part, so that its stiffness can be inverted. They may be more than
/// it needs, since they are taken out again exactly. With G the compliance on the springs, at the zone z and at T:
/// <code>
///   Φ = G_zT G_TT⁻¹,   K_T = G_TT⁻¹ − S,   C = (G_zz − Φ G_Tz) + Φ K_T⁺ Φᵀ
/// </code>
/// K_T is the part's own stiffness at T. Its null space is the part's rigid motions, and K_T⁺ leaves those out.
/// </summary>
/// <param name="rows">The rows of G that belong to T.</param>
public sealed class TemporarySupports(int[] rows, double[] springs)
{
    /// <summary>In N/mm. A smaller stiffness is what the digits of a file leave of a rigid motion.</summary>
    private const double MostNoise = 1;

    private const int MostMotions = 6;

    /// <summary>As many nodes as there are rigid motions, such that holding them stops every one.</summary>
    public static int[] NodesThatStop(double[][] motions)
    {
        Matrix<double> left = Matrix<double>.Build.DenseOfColumnArrays(motions);
        int[] nodes = new int[motions.Length];
        for (int index = 0; index < nodes.Length; index++)
        {
            nodes[index] = left.RowNorms(2).MaximumIndex();
            Vector<double> stopped = left.Row(nodes[index]).Normalize(2);
            left -= (left * stopped).OuterProduct(stopped);
        }

        return nodes;
    }

    /// <summary>Puts a dense stiffness on springs at some of its nodes.</summary>
    public static TemporarySupports Under(SquareMatrix stiffness, int[] nodes)
    {
        double[] springs = Array.ConvertAll(nodes, node => Math.Abs(stiffness[node, node]));
        foreach ((int node, double spring) in nodes.Zip(springs))
            stiffness[node, node] += spring;
        return new TemporarySupports(nodes, springs);
    }

    /// <summary>Puts a sparse part on springs. Each of those freedoms becomes one more node after the zone's.</summary>
    public static (SparsePart Held, TemporarySupports Supports) Under(SparsePart part, int nodes, int[] freedoms)
    {
        double[] diagonal = Condenser.Diagonal(part);
        freedoms = [.. freedoms.Except(part.Supports).Where(freedom => diagonal[freedom] > 0)];
        double[] terms = [.. freedoms.SelectMany(freedom => new[] { freedom, freedom, diagonal[freedom] })];
        double[] normals = [.. freedoms.SelectMany((freedom, index) => new double[] { freedom, nodes + index, 1 })];
        SparsePart held = part with
        {
            Terms = (double[])[.. part.Terms.Span, .. terms],
            Normals = (double[])[.. part.Normals.Span, .. normals],
        };
        int[] rows = [.. Enumerable.Range(nodes, freedoms.Length)];
        return (held, new TemporarySupports(rows, Array.ConvertAll(freedoms, freedom => diagonal[freedom])));
    }

    public int Count => rows.Length;

    /// <summary>A row of a dense stiffness, as it is on the springs.</summary>
    public double[] WithSpring(double[] terms, int row)
    {
        if (Array.IndexOf(rows, row) is int spring and >= 0)
            terms[row] += springs[spring];
        return terms;
    }

    /// <summary>
    /// The matrix W that takes the springs out of any displacement y = G f: the free part's is y + G W y_T, but for a
    /// rigid motion. W = G_TT⁻¹ (K_T⁺ G_TT⁻¹ − I).
    /// </summary>
    /// <param name="onSprings">G_TT.</param>
    internal Matrix<double> Release(Matrix<double> onSprings)
    {
        Matrix<double> inverse = onSprings.Inverse();
        Matrix<double> own = inverse - Matrix<double>.Build.DenseOfDiagonalArray(springs);
        Evd<double> split = ((own + own.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        Matrix<double> bending = Matrix<double>.Build.Dense(Count, Count);
        for (int mode = 0; mode < Count; mode++)
        {
            (double stiffness, Vector<double> shape) = (split.D[mode, mode], split.EigenVectors.Column(mode));
            if (!IsRigid(mode, stiffness) && stiffness > 0)
                bending += shape.OuterProduct(shape) / stiffness;
        }

        return inverse * (bending * inverse - Matrix<double>.Build.DenseIdentity(Count));
    }

    /// <summary>Turns G into C.</summary>
    /// <exception cref="InvalidJointException">The part does not move as a rigid body.</exception>
    public void TakeOut(SquareMatrix compliance, double[][] motions)
    {
        List<SymmetricTerm> terms = TermsThatTakeOut((row, at) => compliance[row, rows[at]], motions);
        compliance.Truncate(motions[0].Length);
        foreach ((double factor, double[] a, double[] b) in terms)
            FreeCompliance.AddSymmetric(compliance, factor, a, b);
    }

    /// <summary>The same for a G that is known only by its responses.</summary>
    /// <exception cref="InvalidJointException">The part does not move as a rigid body.</exception>
    public Response TakeOut(Response onSprings, double[][] motions)
    {
        int nodes = motions[0].Length;
        var units = new Panel(nodes + Count, Math.Max(Count, 1));
        foreach ((int at, int row) in rows.Index())
            units[row][at] = 1;
        Panel moved = onSprings(units);
        List<SymmetricTerm> terms = TermsThatTakeOut((row, at) => moved[row][at], motions);

        double[] Scaled(double factor, double[] values) => Array.ConvertAll(values, value => factor * value);
        Panel left = Panel.OfColumns(
            [.. terms.SelectMany(term => new[] { Scaled(term.Factor, term.A), Scaled(term.Factor, term.B) })]);
        Panel right = Panel.OfColumns([.. terms.SelectMany(term => new[] { term.B, term.A })]);
        return loads =>
        {
            var padded = new Panel(nodes + Count, loads.Columns);
            loads.Values[0].CopyTo(padded.Values[0]);
            Panel response = onSprings(padded).CopyOfRows(0, nodes);
            response.Add(1, left.Times(right.TransposeTimes(loads)));
            return response;
        };
    }

    /// <summary>C − G_zz.</summary>
    /// <param name="atSpring">G, by its row and by the index of a spring.</param>
    private List<SymmetricTerm> TermsThatTakeOut(Func<int, int, double> atSpring, double[][] motions)
    {
        int nodes = motions[0].Length;
        if (rows.Length == 0)
            throw Held();
        Matrix<double> coupling = Matrix<double>.Build.Dense(nodes, Count, atSpring);
        Matrix<double> onSprings = Matrix<double>.Build.Dense(Count, Count, (a, b) => atSpring(rows[a], b)).Inverse();
        Matrix<double> following = coupling * onSprings;
        List<SymmetricTerm> terms =
            [.. rows.Select((_, at) => new SymmetricTerm(-0.5, [.. following.Column(at)], [.. coupling.Column(at)]))];

        Matrix<double> own = onSprings - Matrix<double>.Build.DenseOfDiagonalArray(springs);
        Evd<double> split = ((own + own.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        List<double[]> free = [];
        for (int mode = 0; mode < Count; mode++)
        {
            double stiffness = split.D[mode, mode];
            double[] shape = [.. following * split.EigenVectors.Column(mode)];
            if (IsRigid(mode, stiffness))
                free.Add(shape);
            else if (stiffness > 0)
                terms.Add(new SymmetricTerm(0.5 / stiffness, shape, shape));
        }

        RequireRigid(free, motions);
        if (rows.All(row => row < nodes) && free.Count > motions.Length)
        {
            throw new InvalidJointException("the part is floating and curved, and its stiffness lets it slide, which "
                + "would close a twisted gap with no force. Give its whole FE matrix, or hold it within its own "
                + "surface before you reduce it to the zone");
        }

        return terms;
    }

    private static bool IsRigid(int mode, double stiffness) => mode < MostMotions && Math.Abs(stiffness) <= MostNoise;

    /// <summary>The free modes must be the rigid motions: they reach each one, and bend nothing.</summary>
    private static void RequireRigid(List<double[]> free, double[][] motions)
    {
        const double MostMisfit = 0.02, MostBending = 0.35;
        static double Rms(IEnumerable<double> values) => Math.Sqrt(values.Average(value => value * value));
        if (free.Count == 0)
            throw Held();

        // A slide moves nothing along the normals. The damping keeps its rounding from passing for a motion.
        Matrix<double> modes = Matrix<double>.Build.DenseOfColumnArrays(free);
        Matrix<double> damping = Matrix<double>.Build.DenseIdentity(free.Count) * (1e-9 * modes.RowCount);
        Matrix<double> fit = (modes.TransposeThisAndMultiply(modes) + damping).Solve(modes.Transpose());
        double Misfit(Vector<double> motion) => Rms(motion - modes * (fit * motion));
        if (motions.Select(Vector<double>.Build.DenseOfArray).Max(Misfit) > MostMisfit)
            throw Held();
        if (free.Max(mode => Rms(new FreeCompliance(motions).WithoutRigidMotion(mode))) > MostBending)
        {
            throw new InvalidJointException("the part is floating, but its matrix lets it move freely in a way that "
                + "is no rigid motion of the zone; check the nodes' places and normals, and that it has no hinge");
        }
    }

    private static InvalidJointException Held() => new(
        "the part is floating, but its matrix does not let it move as a rigid body. Export the matrix with no "
        + "supports and with at least 12 digits, and check the nodes' places and normals. Solid elements lose those "
        + "digits on a shim of 0.1 mm; mesh that with shells");

    /// <summary>factor · (a bᵀ + b aᵀ).</summary>
    private sealed record SymmetricTerm(double Factor, double[] A, double[] B);
}
