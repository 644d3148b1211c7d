using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.LooseParts;

/// <summary>
/// A part that only its fasteners and contacts hold. The definition is the limit of M + c R Rᵀ as c grows, but that
/// sum would round M away. So each rigid motion gets a row of its own instead, which says that the forces balance:
/// <code>
///   ⎡r⎤   ⎡    g    ⎤   ⎡ M     S R ⎤ ⎡λ − f⎤
///   ⎣0⎦ = ⎣−Rᵀloads ⎦ + ⎣RᵀSᵀ  −n k ⎦ ⎣  z  ⎦
/// </code>
/// The part rises by R z, with z of either sign. k is a faint spring at each of its n nodes. Where the contacts leave
/// the part's place open, k keeps it nearest to where it was measured.
/// </summary>
/// <param name="Part">Its index in the joint.</param>
/// <param name="Motions">R, by motion and then by the joint's node. It is 0 where the part is absent.</param>
public sealed record LoosePart(int Part, double[][] Motions)
{
    /// <summary>
    /// k, in N/mm. A softer spring would feel the rounding of the forces, and a stiffer one bend parts.
    /// </summary>
    private const double Spring = 1e-6;

    /// <summary>The row of its first motion.</summary>
    public int FirstRow { get; internal init; }

    /// <summary>A part that covers some of a joint's nodes, with its motions at those.</summary>
    public static LoosePart Covering(int part, int[] nodes, int jointNodes, double[][] own)
    {
        double[][] motions = Array.ConvertAll(own, _ => new double[jointNodes]);
        for (int motion = 0; motion < own.Length; motion++)
        {
            for (int index = 0; index < nodes.Length; index++)
                motions[motion][nodes[index]] = own[motion][index];
        }

        return new LoosePart(part, motions);
    }

    /// <summary>Adds what a force on the part at one node, toward the top, does to its balance.</summary>
    public void AddForce(Span<double> rows, int node, double force)
    {
        for (int motion = 0; motion < Motions.Length; motion++)
            rows[FirstRow + motion] += force * Motions[motion][node];
    }

    /// <summary>How far a node has moved toward the bottom of the stack, with the part as a rigid body.</summary>
    /// <param name="solution">λ and z, by row.</param>
    public double MotionAt(int node, double[] solution) =>
        -Motions.Select((motion, index) => motion[node] * solution[FirstRow + index]).Sum();

    /// <summary>Forms its rows of the matrix above.</summary>
    internal void FormRows(JointShape shape, Span<double> row, Action<int, ReadOnlySpan<double>> setRow)
    {
        foreach ((int index, double[] motion) in Motions.Index())
        {
            row.Clear();
            for (int point = 0; point < shape.Points.Length; point++)
                row[point] = shape.Points[point].SideOf(Part) * motion[shape.Points[point].Node];
            shape.SetSpringTerms(row);
            row[FirstRow + index] = -Spring * motion.Sum(value => value * value);
            setRow(FirstRow + index, row);
        }
    }
}
