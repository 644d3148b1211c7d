using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Tests.Support;

/// <summary>The joint after one step, on one sample.</summary>
/// <param name="Pulls">By hole, its fastener's force.</param>
internal sealed record Installed(double[] Gaps, double[] ContactForces, Dictionary<int, double> Pulls);

/// <summary>
/// An independent answer for springs and drills. The product gives each spring a row of its own. This condenses the
/// taut ones into the compliance, r = (I + M B k Bᵀ)⁻¹ (g + M B k rest + M λ), and tries which are taut.
/// </summary>
internal sealed class ShopOracle(TestJoint joint)
{
    private readonly Matrix<double> _m = new Oracle(joint).Compliance;
    private readonly FlatShape _shape = joint.Shape;

    public List<Installed> Install(IReadOnlyList<int> steps, int sample = 0) => Install(steps, sample, []);

    /// <summary>By hole that is drilled, its widest gap over the samples.</summary>
    public Dictionary<int, double> Drill(IReadOnlyList<int> steps, double thrust, int? samples = null)
    {
        Dictionary<int, double> widest = [];
        for (int sample = 0; sample < (samples ?? joint.Gaps.Length); sample++)
        {
            Dictionary<int, double> rests = [];
            Vector<double> free = GapsOf(sample);
            if (_shape.Stiffnesses is null)
                free = steps.Aggregate(free, (gaps, hole) => gaps - _m * At(hole) * _shape.HoleForces[hole]);
            else
                Install(steps, sample, rests);
            foreach (int hole in Enumerable.Range(0, _shape.Holes).Except(steps))
            {
                if ((_shape.Thrusts?[hole] ?? thrust) is not (> 0 and double own))
                    continue;
                Vector<double> opened = free.Clone();
                foreach ((int node, double bend) in joint.Compliances[^1].Row(_shape.HoleNodes[hole]).Index())
                    opened[opened.Count - _shape.Nodes + node] += own * bend;
                double gap = Hold(rests, opened).Gaps.Zip(At(hole), (each, isAtHole) => each * isAtHole).Max();
                widest[hole] = Math.Max(gap, widest.GetValueOrDefault(hole));
            }
        }

        return widest;
    }

    public double MaxDrillingGap(IReadOnlyList<int> steps, double thrust, int? samples = null) =>
        Drill(steps, thrust, samples).Values.DefaultIfEmpty().Max();

    public double MaxGap(IReadOnlyList<int> steps) =>
        joint.Gaps.Select((_, sample) => Install(steps, sample)[^1].Gaps.Max()).Max();

    private List<Installed> Install(IReadOnlyList<int> steps, int sample, Dictionary<int, double> rests)
    {
        List<Installed> after = [];
        foreach (int hole in steps)
        {
            double force = _shape.HoleForces[hole];
            rests.Remove(hole);
            after.Add(Hold(rests, GapsOf(sample) - _m * At(hole) * force));
            after[^1].Pulls[hole] = force;
            rests[hole] = At(hole) * Vector<double>.Build.Dense(after[^1].Gaps) - force / _shape.Stiffnesses![hole];
        }

        return after;
    }

    private Installed Hold(Dictionary<int, double> rests, Vector<double> free)
    {
        for (HashSet<int> taut = [.. rests.Keys]; ;)
        {
            (Matrix<double> held, Vector<double> pulled) = (Matrix<double>.Build.DenseIdentity(_m.RowCount), free);
            foreach (int hole in taut)
            {
                Vector<double> closing = _m * At(hole) * _shape.Stiffnesses![hole];
                (held, pulled) = (held + closing.OuterProduct(At(hole)), pulled + closing * rests[hole]);
            }

            Matrix<double> softer = held.Solve(_m);
            (double[] gaps, double[] forces) = Oracle.Press((softer + softer.Transpose()) / 2, held.Solve(pulled));
            double Stretch(int hole) => At(hole) * Vector<double>.Build.Dense(gaps) - rests[hole];
            bool IsWrong(int hole) => taut.Contains(hole) ? Stretch(hole) < -1e-12 : Stretch(hole) > 1e-12;
            if (rests.Keys.Order().FirstOrDefault(IsWrong, -1) is >= 0 and int wrong)
            {
                taut.SymmetricExceptWith([wrong]);
                continue;
            }

            double Pull(int hole) => Math.Max(0, _shape.Stiffnesses![hole] * Stretch(hole));
            return new Installed(gaps, forces, rests.Keys.ToDictionary(hole => hole, Pull));
        }
    }

    private Vector<double> GapsOf(int sample) => Vector<double>.Build.Dense(joint.Gaps[sample]);

    private Vector<double> At(int hole) =>
        Vector<double>.Build.Dense(_m.RowCount, point => point % _shape.Nodes == _shape.HoleNodes[hole] ? 1 : 0);
}
