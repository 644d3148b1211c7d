using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Tests.Support;

/// <param name="Points">1 at each contact point of its node.</param>
/// <param name="Opening">The gaps that a drill's unit thrust opens.</param>
/// <param name="Stiffness">Null for a constant force.</param>
internal sealed record OracleHole(
    Vector<double> Points, Vector<double> Opening, double Force, double? Stiffness, double? Thrust = null)
{
    /// <summary>The gaps that a unit force on the top part closes.</summary>
    public Vector<double>? Pressing { get; init; }
}

/// <summary>A joint of any shape, as a list of contact points.</summary>
/// <param name="Gaps">By sample, then point.</param>
internal sealed record OracleJoint(Matrix<double> Compliance, double[][] Gaps, OracleHole[] Holes)
{
    public static OracleJoint Of(TestJoint joint)
    {
        (FlatShape shape, Matrix<double> m) = (joint.Shape, new Oracle(joint).Compliance);
        int lastFace = m.RowCount - shape.Nodes;
        OracleHole HoleAt(int node, int hole) => new(
            Vector<double>.Build.Dense(m.RowCount, point => point % shape.Nodes == node ? 1 : 0),
            Vector<double>.Build.Dense(
                m.RowCount, point => point < lastFace ? 0 : joint.Compliances[^1][node, point - lastFace]),
            shape.HoleForces[hole], shape.Stiffnesses?[hole], shape.Thrusts?[hole])
        {
            Pressing = Vector<double>.Build.Dense(
                m.RowCount, point => point < shape.Nodes ? joint.Compliances[0][node, point] : 0),
        };
        return new OracleJoint(m, joint.Gaps, [.. shape.HoleNodes.Select(HoleAt)]);
    }

    /// <summary>
    /// By sample and point: the gap under the check forces where that is over the tolerance, or else 0.
    /// </summary>
    public double[][] ShimsFor(IEnumerable<int> holes, double checkForce, double tolerance)
    {
        OracleHole Checking(OracleHole hole) =>
            hole with { Force = Math.Min(hole.Force, checkForce), Stiffness = null };
        var oracle = new ShopOracle(this with { Holes = Array.ConvertAll(Holes, Checking) });
        double[] ShimsOf(int sample) =>
            Array.ConvertAll(oracle.States([.. holes.Distinct()], sample)[0].Gaps, gap => gap > tolerance ? gap : 0);
        return [.. Enumerable.Range(0, Gaps.Length).Select(ShimsOf)];
    }

    public OracleJoint With(double[][] shims) => this with
    {
        Gaps = [.. Gaps.Zip(shims, (gaps, own) => gaps.Zip(own, (gap, shim) => gap - shim).ToArray())],
    };
}
