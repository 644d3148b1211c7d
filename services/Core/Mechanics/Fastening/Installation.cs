using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Fastening;

/// <summary>
/// Tightens elastic fasteners one after another. The one in hand is a constant force F. When it is let go, it becomes a
/// spring with rest = d − F / k, which pulls with just that force until the gap d at its hole changes. Each step goes
/// on from the solution of the one before, so a result depends on the steps and the sample alone.
/// </summary>
internal sealed class Installation(ActiveSetSolver solver)
{
    private readonly PointLoads _change = new();

    /// <summary>By hole, the rest length of its spring, less that of an empty hole.</summary>
    private readonly Dictionary<int, double> _shortened = [];
    private ContactCondition _condition = null!;
    private int _sample, _inHand;

    /// <summary>The largest contact force after any step so far.</summary>
    public double PeakForce { get; private set; }

    /// <summary>
    /// Makes a change that puts a spring in the place of the force at a hole. Returns the spring's rest length, less
    /// that of an empty hole.
    /// </summary>
    public static double SpringInPlaceOfForce(
        ActiveSetSolver solver, PointLoads change, ContactCondition condition, int sample, int hole)
    {
        Hole held = condition.Shape.Holes[hole];
        double force = condition.ForceOf(sample, hole), rest = -force / held.Tooling.Stiffness;
        change.Clear();
        foreach ((int point, double share) in held.Foot)
        {
            rest += share * solver.Gaps[point];
            change.Add(point, -share * force);
        }

        double shortened = rest - ContactCondition.EmptyRest;
        change.Shifts.Lengthen(condition.Shape.SpringRow(hole), shortened);
        return shortened;
    }

    /// <summary>Leaves the solver on the joint after the last step.</summary>
    /// <param name="unfastened">The joint with no fasteners.</param>
    /// <param name="letsGo">Makes the last fastener a spring too, for loads that follow.</param>
    /// <param name="afterStep">Is told each step's number.</param>
    [MethodImpl(Simd.Hot)]
    public void Run(ContactState unfastened, IReadOnlyList<int> steps, bool letsGo, Action<int>? afterStep = null)
    {
        (_condition, _inHand, PeakForce) = (unfastened.Condition, steps.Count > 0 ? steps[0] : -1, 0);
        _sample = unfastened.Sample;
        _shortened.Clear();
        _change.Clear();
        if (_inHand >= 0)
            _change.AddFastener(_condition, _sample, _inHand, 1);
        solver.Solve(unfastened, _change);
        for (int step = 0; step < steps.Count; step++)
        {
            if (steps[step] != _inHand)
                Tighten(steps[step]);
            PeakForce = Math.Max(PeakForce, solver.MaxContactForce());
            afterStep?.Invoke(step);
        }

        if (letsGo && _inHand >= 0)
            solver.ContinueWithSprings(_change, LetGo(), -1);
    }

    /// <summary>The present force of the fastener in a hole.</summary>
    public double ForceOf(int hole) =>
        hole == _inHand ? _condition.ForceOf(_sample, hole) : solver.ForceAt(_condition.Shape.SpringRow(hole));

    private void Tighten(int hole)
    {
        int entering = LetGo(), leaving = -1;
        if (_shortened.Remove(hole, out double shortened))
        {
            leaving = _condition.Shape.SpringRow(hole);
            _change.Shifts.Lengthen(leaving, -shortened);
        }

        _change.AddFastener(_condition, _sample, _inHand = hole, 1);
        solver.ContinueWithSprings(_change, entering, leaving);
    }

    /// <summary>
    /// Begins a change that puts a spring in the place of the force in hand. Returns the spring's row.
    /// </summary>
    private int LetGo()
    {
        int spring = _condition.Shape.SpringRow(_inHand);
        _shortened[_inHand] = SpringInPlaceOfForce(solver, _change, _condition, _sample, _inHand);
        _inHand = -1;
        return spring;
    }
}
