using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Drilling;
using FixtureMesh.Mechanics.Fastening;

namespace FixtureMesh.Mechanics.DrillPlans;

/// <summary>One aircraft at one moment of a plan. It holds no matrix, so a search can keep thousands.</summary>
/// <param name="Touching">The points that touch, or a guess at them.</param>
internal sealed record Clamping(int Sample, Clamp[] Clamps, int[] Touching);

/// <summary>
/// Takes the steps of a drill plan on one aircraft. Each goes on from the solution of the one before, so a result
/// depends on the clamping that it resumed and the steps alone.
/// </summary>
internal sealed class Fitter(ActiveSetSolver solver, ContactStructure structure)
{
    private readonly ContactState _start = new(structure);
    private readonly PointLoads _change = new();
    private readonly List<Clamp> _clamps = [];

    /// <summary>What the starting state stands for, and what the solver's mark does.</summary>
    private Clamping? _rebuilt, _marked;

    /// <summary>The largest loads after any change of fasteners, since this was last set.</summary>
    public Totals PeakLoads { get; set; }

    private ContactCondition Condition => _start.Condition;

    private FastenerKind Fasteners => Condition.Shape.Fasteners;

    public void Resume(ContactCondition condition, Clamping clamping)
    {
        if (!ReferenceEquals(clamping, _rebuilt))
            Rebuild(condition, clamping);
        _marked = null;
        _clamps.Clear();
        _clamps.AddRange(clamping.Clamps);
        _change.Clear();
        solver.Solve(_start, _change);
    }

    /// <summary>
    /// Returns the gap under the drill, or the leading load after the step. A hole that holds a fastener is
    /// drilled as if that were out.
    /// </summary>
    public double Take(PlanStep step, Criterion criterion)
    {
        if (step.Drills)
            return GapUnderDrill(step.Hole, criterion);
        _marked = null;
        _change.Clear();
        if (step.Action == PlanAction.Fasten)
            _clamps.Add(Fasteners.Tighten(solver, _change, Condition, _start.Sample, step.Hole));
        else
            _clamps.RemoveAt(TakeOut(step.Hole));
        Totals loads = solver.WithLoads(new Totals(maxGap: 0, defects: 0, solver.MaxContactForce()), criterion);
        PeakLoads += loads;
        return criterion.Limits.LeadingLoadIn(loads);
    }

    /// <summary>The contact points of the floating parts that have fallen away, at rest.</summary>
    public int FallenPoints()
    {
        if (Condition.Shape.Motions == 0)
            return 0;
        Rest();
        int fallen = 0;
        foreach (double gap in solver.Gaps)
            fallen += gap >= FallenParts.Gap ? 1 : 0;
        return fallen;
    }

    public Clamping Save() => _marked ?? new(_start.Sample, [.. _clamps], [.. solver.Touching()]);

    /// <summary>The solution of the clamping that was just resumed.</summary>
    public ContactField Field()
    {
        if (!solver.Touching().SequenceEqual(_start.Touching))
            Resume(Condition, Save());
        return ContactField.Of(_start);
    }

    /// <summary>Leaves the solver with the gaps at rest.</summary>
    public void Rest()
    {
        _change.Clear();
        solver.ContinueWithForces(_change);
    }

    private double GapUnderDrill(int hole, Criterion criterion)
    {
        if (_marked is null)
            Mark();
        _change.Clear();
        TakeOut(hole);
        _change.Clear();
        DrillSolver.AddDrill(_change, Condition, _start.Sample, hole, criterion);
        solver.ContinueWithForces(_change);
        double gap = DrillSolver.GapAt(hole, Condition.Shape, solver.Gaps);
        if (!solver.TryRewind())
            Resume(Condition, _marked!);
        return gap;
    }

    private void Mark()
    {
        if (solver.IsShortOfUpdates)
            Resume(Condition, Save());
        _marked = Save();
        solver.Mark();
    }

    /// <summary>Returns the fastener's place in the list, or −1 if the hole holds none.</summary>
    private int TakeOut(int hole)
    {
        int place = _clamps.FindIndex(clamp => clamp.Hole == hole);
        if (place >= 0)
            Fasteners.TakeOut(solver, _change, Condition, _clamps[place]);
        return place;
    }

    private void Rebuild(ContactCondition condition, Clamping clamping)
    {
        _rebuilt = null;
        _start.Loads.Clear();
        foreach (Clamp clamp in clamping.Clamps)
            condition.Shape.Fasteners.AddTo(_start.Loads, condition, clamp);
        SquareMatrix scratch = solver.Scratch;
        if (!_start.Rebuild(condition, clamping.Sample, clamping.Touching, scratch)
            && !_start.Rebuild(condition, clamping.Sample, [], scratch))
            throw new ContactBreakdownException(clamping.Sample, clamping.Touching.Length);
        _rebuilt = clamping;
    }
}
