using FixtureMesh.Domain;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Tests.Support;

/// <summary>
/// An independent answer for an uncertainty. It draws the field from the eigenvectors of the whole covariance, and
/// scales the compliance itself, where the product scales the forces.
/// </summary>
/// <param name="points">The pair of parts and the place of each contact point.</param>
internal sealed class RealAircraft(OracleJoint joint, (int Pair, Vector<double> Place)[] points, Uncertainty errors)
{
    private readonly Matrix<double> _root = RootOf(points, errors);

    public static RealAircraft Of(TestJoint joint, Uncertainty errors)
    {
        FlatShape shape = joint.Shape;
        (int, Vector<double>) PointAt(int point) =>
            (point / shape.Nodes,
                Vector<double>.Build.Dense([shape.X[point % shape.Nodes], shape.Y[point % shape.Nodes]]));
        return new(OracleJoint.Of(joint), [.. Enumerable.Range(0, joint.Gaps[0].Length).Select(PointAt)], errors);
    }

    /// <summary>The joint with another compliance and other forces. Its springs are a part of its model.</summary>
    public static OracleJoint Changed(OracleJoint joint, double[] gaps, double softness, Func<int, double> shareOf) =>
        new(
            softness * joint.Compliance,
            [gaps],
            [
                .. joint.Holes.Select((hole, index) => hole with
                {
                    Opening = softness * hole.Opening,
                    Force = shareOf(index) * hole.Force,
                    Stiffness = hole.Stiffness / softness,
                }),
            ]);

    public ShopOracle Draw(Random random)
    {
        Vector<double> field = _root * Vector<double>.Build.Dense(points.Length, _ => Normal.Sample(random, 0, 1));
        double[] gaps = [.. field.Zip(joint.Gaps[random.Next(joint.Gaps.Length)], (error, gap) => gap + error)];
        double softness = Math.Exp(Normal.Sample(random, 0, errors.Stiffness));
        return new ShopOracle(Changed(joint, gaps, softness, _ => Math.Max(0, Normal.Sample(random, 1, errors.Force))));
    }

    public double ShareThat(Func<ShopOracle, bool> holds, int count, int seed = 1)
    {
        var random = new Random(seed);
        return Enumerable.Range(0, count).Count(_ => holds(Draw(random))) / (double)count;
    }

    private static Matrix<double> RootOf((int Pair, Vector<double> Place)[] points, Uncertainty errors)
    {
        double Correlation(int one, int other) => points[one].Pair == points[other].Pair
            ? Math.Exp(-Math.Pow((points[one].Place - points[other].Place).L2Norm() / errors.CorrelationLength, 2) / 2)
            : 0;
        var eigen = Matrix<double>.Build.Dense(points.Length, points.Length, Correlation).Evd(Symmetricity.Symmetric);
        return errors.Gap * eigen.EigenVectors * eigen.D.Map(value => Math.Sqrt(Math.Max(0, value)));
    }
}
