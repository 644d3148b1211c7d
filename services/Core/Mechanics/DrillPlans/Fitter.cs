using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Fastening;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.DrillPlans;

/// <summary>One aircraft at one moment of a plan. It holds no matrix, so a search can keep thousands.</summary>
/// <param name="Touching">The points that touch, or a guess at them.</param>
internal sealed record Clamping(int Sample, Clamp[] Clamps, int[] Touching);

/// <summary>
/// Takes the steps of a drill plan on one aircraft. Each goes on from the solution of the one before, so a result
/// depends on the clamping that it resumed and the steps alone.
/// </summary>
internal sealed class Fitter(Workspace workspace)
{
    private readonly ContactState _start = new(workspace.Condition.Structure);
    private readonly PointLoads _change = new();
    private readonly List<Clamp> _clamps = [];
    private Clamping? _resumed;

    private ContactCondition Condition => _start.Condition;

    private FastenerKind Fasteners => Condition.Shape.Fasteners;

    public void Resume(ContactCondition condition, Clamping clamping)
    {
        if (!ReferenceEquals(clamping, _resumed))
            Rebuild(condition, clamping);
        _clamps.Clear();
        _clamps.AddRange(clamping.Clamps);
        _change.Clear();
        workspace.Solver.Solve(_start, _change);
        workspace.Drill.StartFrom(workspace.Solver);
    }

    /// <summary>Returns the gap under the drill, or the largest contact force after the step.</summary>
    public double Take(PlanStep step, Criterion criterion)
    {
        if (step.Drills)
            return workspace.Drill.GapAt(step.Hole, criterion);
        _change.Clear();
        if (step.Action == PlanAction.Fasten)
        {
            _clamps.Add(Fasteners.Tighten(workspace.Solver, _change, Condition, _start.Sample, step.Hole));
        }
        else
        {
            Clamp removed = _clamps.Find(clamp => clamp.Hole == step.Hole);
            Fasteners.TakeOut(workspace.Solver, _change, Condition, removed);
            _clamps.Remove(removed);
        }

        workspace.Drill.StartFrom(workspace.Solver);
        return workspace.Solver.MaxContactForce();
    }

    public double[] Take(IEnumerable<PlanStep> steps, Criterion criterion) =>
        [.. steps.Select(step => Take(step, criterion))];

    public Clamping Save() => new(_start.Sample, [.. _clamps], [.. workspace.Solver.Touching()]);

    private void Rebuild(ContactCondition condition, Clamping clamping)
    {
        _resumed = null;
        _start.Loads.Clear();
        foreach (Clamp clamp in clamping.Clamps)
            condition.Shape.Fasteners.AddTo(_start.Loads, condition, clamp);
        SquareMatrix scratch = workspace.Solver.Scratch;
        if (!_start.Rebuild(condition, clamping.Sample, clamping.Touching, scratch)
            && !_start.Rebuild(condition, clamping.Sample, [], scratch))
            throw new ContactBreakdownException(clamping.Sample, clamping.Touching.Length);
        _resumed = clamping;
    }
}
