using FixtureMesh.Domain;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Tests.Support;

/// <summary>
/// An independent answer: M = AᵀCA is formed from the constraint matrix, and the complementarity problem is solved by
/// principal pivoting with a fresh MathNet factorization at every step. It shares no code with the product.
/// </summary>
internal sealed class Oracle
{
    private readonly TestJoint _joint;
    private readonly Matrix<double> _m;

    public Oracle(TestJoint joint)
    {
        _joint = joint;
        int nodes = joint.Shape.Nodes, points = nodes * joint.Shape.Interfaces;
        Matrix<double> closing = Matrix<double>.Build.Dense(
            points + nodes, points, (freedom, point) => freedom == point ? 1 : freedom == point + nodes ? -1 : 0);
        _m = closing.TransposeThisAndMultiply(joint.Compliances.Aggregate((a, b) => a.DiagonalStack(b)) * closing);
    }

    public Matrix<double> Compliance => _m;

    public static IEnumerable<int[]> Combinations(int holes, int count, int from = 0) => count == 0
        ? [[]]
        : Enumerable.Range(from, Math.Max(0, holes - from)).SelectMany(hole => Combinations(holes, count - 1, hole + 1).Select(rest => (int[])[hole, .. rest]));

    public (double[] Gaps, double[] Forces) Solve(Layout layout, int sample = 0)
    {
        Vector<double> pull = Vector<double>.Build.Dense(_m.RowCount, point =>
            Array.IndexOf(_joint.Shape.HoleNodes, point % _joint.Shape.Nodes) is int hole and >= 0
                ? layout.ForceFractionOf(hole) * _joint.Shape.HoleForces[hole]
                : 0);
        return Press(_m, Vector<double>.Build.Dense(_joint.Gaps[sample]) - _m * pull);
    }

    /// <summary>Solves the contact under any compliance and free gap.</summary>
    public static (double[] Gaps, double[] Forces) Press(Matrix<double> m, Vector<double> free)
    {
        List<int> touching = [];
        for (int pivots = 0; ; pivots++)
        {
            Vector<double> forces = Vector<double>.Build.Dense(m.RowCount);
            if (touching.Count > 0)
            {
                Vector<double> solved =
                    Matrix<double>.Build.Dense(touching.Count, touching.Count, (a, b) => m[touching[a], touching[b]])
                    .Cholesky().Solve(Vector<double>.Build.Dense(touching.Count, a => -free[touching[a]]));
                touching.Index().ToList().ForEach(point => forces[point.Item] = solved[point.Index]);
            }

            Vector<double> gaps = free + m * forces;

            // Taking the worst point can cycle. Murty's rule, to take the first, cannot.
            bool IsWrong(int point) => touching.Contains(point) ? forces[point] < 0 : gaps[point] < -1e-10;
            int first = pivots < 10 * gaps.Count ? -1 : Enumerable.Range(0, gaps.Count).FirstOrDefault(IsWrong, -1);
            if (first >= 0)
                touching = touching.Contains(first) ? [.. touching.Except([first])] : [.. touching, first];
            else if (forces.Minimum() < 0)
                touching.Remove(forces.MinimumIndex());
            else if (gaps.Minimum() < -1e-10 && !touching.Contains(gaps.MinimumIndex()))
                touching.Add(gaps.MinimumIndex());
            else
                return ([.. gaps], [.. forces]);
        }
    }

    public Measures Measure(Layout layout, double tolerance = 0.2)
    {
        var fields = _joint.Gaps.Select((_, sample) => Solve(layout, sample)).ToList();
        return new Measures(
            fields.Max(field => field.Gaps.Max()),
            fields.Average(field => field.Gaps.Average(gap => gap > tolerance ? 1.0 : 0)),
            fields.Average(field => field.Gaps.Max() > tolerance ? 1.0 : 0),
            fields.Max(field => field.Forces.Max()));
    }

    public double LeastMaxGap(int fasteners) =>
        Combinations(_joint.Shape.Holes, fasteners).Min(holes => Measure(new HoleSet(holes)).MaxGap);
}
