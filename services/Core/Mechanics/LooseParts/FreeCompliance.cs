using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Hierarchy;

namespace FixtureMesh.Mechanics.LooseParts;

/// <summary>
/// The compliance of a part with no supports. Under loads that balance, any statically determinate supports bend it
/// alike, up to a rigid motion. P = I − R Rᵀ / n takes that motion out, so P C P depends on no supports.
/// <para>
/// What is stored is P C P + c R Rᵀ / n, with c the mean of the diagonal. Loads that balance do not feel the second
/// term, and it makes the matrix positive definite, as every stored compliance is.
/// </para>
/// </summary>
/// <param name="motions">R, from <see cref="RigidMotions"/>.</param>
public sealed class FreeCompliance(double[][] motions)
{
    private readonly int _nodes = motions[0].Length;

    /// <summary>Whether a matrix is of the stored form already: it moves each rigid motion by one factor.</summary>
    public bool IsFormOf(SquareMatrix compliance)
    {
        double[][] moved = Array.ConvertAll(motions, motion => Product(compliance, motion));
        double factor = Vectors.Dot(motions[0], moved[0]) / _nodes;
        bool IsMultiple(double[] image, double[] motion) =>
            image.Zip(motion).All(term => Math.Abs(term.First - factor * term.Second) <= 1e-7 * factor);
        return factor > 0 && moved.Zip(motions, IsMultiple).All(isMultiple => isMultiple);
    }

    /// <summary>Turns a compliance on any determinate supports into the stored form.</summary>
    /// <returns>How it must deflect under the given loads, worked out from the matrix as it was.</returns>
    [MethodImpl(Simd.Hot)]
    public double[] Form(SquareMatrix compliance, double[] loads)
    {
        double[] balanced = WithoutRigidMotion(loads), bent = WithoutRigidMotion(Product(compliance, balanced));

        // For one motion m, P C P = C − m xᵀ − x mᵀ, where x = (C m − m (mᵀC m) / 2n) / n.
        foreach (double[] motion in motions)
        {
            double[] moved = Product(compliance, motion);
            double own = Vectors.Dot(motion, moved) / (2 * _nodes);
            double[] half = [.. moved.Zip(motion, (image, value) => (image - own * value) / _nodes)];
            AddSymmetric(compliance, -1, motion, half);
        }

        // A part with no more nodes than motions cannot bend, and any c serves.
        double trace = Enumerable.Range(0, _nodes).Sum(node => compliance[node, node]);
        double mean = _nodes > motions.Length ? trace / _nodes : 1e-6;
        foreach (double[] motion in motions)
            AddSymmetric(compliance, mean / (2 * _nodes), motion, motion);
        return [.. Enumerable.Range(0, _nodes).Select(node => bent[node] + mean * (loads[node] - balanced[node]))];
    }

    /// <summary>The same for a compliance that is known only by its responses. c is then an estimate.</summary>
    public Response Form(Response onSupports)
    {
        Panel rigid = Panel.OfColumns(motions);
        Panel RigidPartOf(Panel values) => rigid.Times(rigid.TransposeTimes(values));
        Panel Bend(Panel loads)
        {
            Panel balanced = loads.CopyOfRows(0, _nodes);
            balanced.Add(-1.0 / _nodes, RigidPartOf(loads));
            Panel bent = onSupports(balanced);
            bent.Add(-1.0 / _nodes, RigidPartOf(bent));
            return bent;
        }

        const int Probes = 8;
        Panel probes = Panel.Random(_nodes, Probes, seed: 1), work = probes.TransposeTimes(Bend(probes));
        double trace = Enumerable.Range(0, Probes).Average(probe => work[probe][probe]);
        double mean = _nodes > motions.Length ? trace / _nodes : 1e-6;
        return loads =>
        {
            Panel response = Bend(loads);
            response.Add(mean / _nodes, RigidPartOf(loads));
            return response;
        };
    }

    /// <summary>P x.</summary>
    public double[] WithoutRigidMotion(double[] values)
    {
        double[] rest = [.. values];
        foreach (double[] motion in motions)
        {
            double amount = Vectors.Dot(rest, motion) / _nodes;
            for (int node = 0; node < _nodes; node++)
                rest[node] -= amount * motion[node];
        }

        return rest;
    }

    /// <summary>A += factor (a bᵀ + b aᵀ), which stays symmetric to the last bit.</summary>
    [MethodImpl(Simd.Hot)]
    internal static void AddSymmetric(SquareMatrix matrix, double factor, double[] a, double[] b)
    {
        for (int row = 0; row < a.Length; row++)
        {
            Span<double> terms = matrix.Row(row);
            for (int column = 0; column < a.Length; column++)
                terms[column] += factor * (a[row] * b[column] + b[row] * a[column]);
        }
    }

    private static double[] Product(SquareMatrix matrix, double[] x) =>
        [.. Enumerable.Range(0, x.Length).Select(row => Vectors.Dot(x, matrix.Row(row)))];
}
