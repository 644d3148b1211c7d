using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Tests.Support;

/// <summary>The joint after one step, on one sample.</summary>
/// <param name="Pulls">By hole, its fastener's force.</param>
internal sealed record Installed(double[] Gaps, double[] ContactForces, Dictionary<int, double> Pulls);

/// <summary>
/// An independent answer for springs and drills. The product gives each spring a row of its own. This condenses the
/// taut ones into the compliance, r = (I + M B k Bᵀ)⁻¹ (g + M B k rest + M λ), and tries which are taut.
/// </summary>
internal sealed class ShopOracle(OracleJoint joint)
{
    private readonly Matrix<double> _m = joint.Compliance;
    private readonly OracleHole[] _holes = joint.Holes;

    public ShopOracle(TestJoint joint)
        : this(OracleJoint.Of(joint))
    {
    }

    private bool IsElastic => _holes[0].Stiffness is not null;

    /// <summary>The joint after each step. Constant forces, and no fasteners at all, make one state.</summary>
    public List<Installed> States(IReadOnlyList<int> steps, int sample) =>
        IsElastic && steps.Count > 0 ? Install(steps, sample) : [Hold([], Pulled(steps, sample))];

    public List<Installed> Install(IReadOnlyList<int> steps, int sample = 0) => Install(steps, sample, []);

    /// <summary>By hole that is drilled, its widest gap over the samples.</summary>
    public Dictionary<int, double> Drill(IReadOnlyList<int> steps, double thrust, int? samples = null)
    {
        Dictionary<int, double> widest = [];
        for (int sample = 0; sample < (samples ?? joint.Gaps.Length); sample++)
        {
            foreach ((int hole, double gap) in DrillSample(steps, thrust, sample))
                widest[hole] = Math.Max(gap, widest.GetValueOrDefault(hole));
        }

        return widest;
    }

    public IEnumerable<(int Hole, double Gap)> DrillSample(IReadOnlyList<int> steps, double thrust, int sample)
    {
        Dictionary<int, double> rests = [];
        if (IsElastic)
            Install(steps, sample, rests);
        Vector<double> free = Pulled(IsElastic ? [] : steps, sample);
        foreach (int hole in Enumerable.Range(0, _holes.Length).Except(steps))
        {
            if ((_holes[hole].Thrust ?? thrust) is not (> 0 and double own))
                continue;
            double[] gaps = Hold(rests, free + own * _holes[hole].Opening).Gaps;
            yield return (hole, gaps.Zip(At(hole), (each, isAtHole) => each * isAtHole).Max());
        }
    }

    /// <summary>By step of a drill plan: the gap under the drill, or else the largest contact force after it.</summary>
    public double[] Walk(IEnumerable<Domain.PlanStep> steps, double thrust, double foot = 0, int sample = 0)
    {
        Dictionary<int, double> rests = [];
        List<int> pulling = [];
        double Take(Domain.PlanStep step)
        {
            (int hole, OracleHole own) = (step.Hole, _holes[step.Hole]);
            if (step.Drills)
            {
                Vector<double> loaded = Pulled(pulling, sample) + (own.Thrust ?? thrust) * own.Opening;
                double[] gaps = Hold(rests, foot > 0 ? loaded - foot * own.Pressing! : loaded).Gaps;
                return gaps.Zip(At(hole), (gap, isAtHole) => gap * isAtHole).Max();
            }

            if (step.Action == Domain.PlanAction.Fasten && IsElastic)
                return Install([hole], sample, rests)[0].ContactForces.Max();
            if (step.Action == Domain.PlanAction.Fasten)
                pulling.Add(hole);
            else
                _ = rests.Remove(hole) || pulling.Remove(hole);
            return Hold(rests, Pulled(pulling, sample)).ContactForces.Max();
        }

        return [.. steps.Select(Take)];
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
            double force = _holes[hole].Force;
            rests.Remove(hole);
            after.Add(Hold(rests, GapsOf(sample) - _m * At(hole) * force));
            after[^1].Pulls[hole] = force;
            rests[hole] = At(hole) * Vector<double>.Build.Dense(after[^1].Gaps) - force / _holes[hole].Stiffness!.Value;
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
                Vector<double> closing = _m * At(hole) * _holes[hole].Stiffness!.Value;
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

            double Pull(int hole) => Math.Max(0, _holes[hole].Stiffness!.Value * Stretch(hole));
            return new Installed(gaps, forces, rests.Keys.ToDictionary(hole => hole, Pull));
        }
    }

    private Vector<double> GapsOf(int sample) => Vector<double>.Build.Dense(joint.Gaps[sample]);

    private Vector<double> Pulled(IReadOnlyList<int> holes, int sample) =>
        holes.Aggregate(GapsOf(sample), (gaps, hole) => gaps - _m * At(hole) * _holes[hole].Force);

    private Vector<double> At(int hole) => _holes[hole].Points;
}
