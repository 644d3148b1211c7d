using System.Runtime.CompilerServices;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Fastening;

/// <summary>
/// A tightened fastener is a spring, so later ones slacken it. <see cref="Installation"/> has the mathematics.
/// </summary>
internal sealed class ElasticFasteners : FastenerKind
{
    public override bool HasOrder => true;

    /// <summary>As many as the API takes.</summary>
    public override int MostSteps => 2000;

    public override Layout LayoutOf(IEnumerable<int> steps) => new Sequence(steps);

    public override Func<Move, MoveFault?> CheckOfMovesFrom(Layout layout, int holes) =>
        move => FaultOf(move, layout, holes);

    internal override int SpringsIn(int holes) => holes;

    /// <summary>Steps all start from the joint with no fasteners.</summary>
    internal override Layout AnchorOf(Layout layout) => Layout.Empty;

    [MethodImpl(Simd.Hot)]
    internal override Tally Fasten(
        Workspace workspace, ContactState start, Layout layout, Move move, Criterion criterion)
    {
        bool isLoadedNext = criterion.LoadCase != LoadCase.AtRest;
        int[] steps = Sequence.StepsAfter(layout.Steps, move);
        Totals onTheWay = default;
        if (criterion.ReadsStrain || criterion.ReadsPressure)
            onTheWay = RunAndRead(workspace, start, steps, isLoadedNext, criterion);
        else
            workspace.Installation.Run(start, steps, letsGo: isLoadedNext);
        Tally tally = workspace.Measure(criterion);
        double peak = Math.Max(tally.Totals[Measure.MaxContactForce], workspace.Installation.PeakForce);
        return tally with { Totals = tally.Totals.Raised(Measure.PeakContactForce, peak) + onTheWay };
    }

    internal override ContactState SolutionOf(Workspace workspace, Layout layout, int sample)
    {
        workspace.Installation.Run(workspace.AnchorAt(Layout.Empty, sample), layout.Steps, letsGo: true);
        return workspace.SaveSolution();
    }

    internal override double ForceAt(int hole, JointShape shape, Layout layout, ContactField solution) =>
        solution.ContactForces[shape.SpringRow(hole)];

    internal override void TakeSteps(
        Workspace workspace, int[] steps, int sample, Action<int, Func<int, double>> afterStep)
    {
        Installation installation = workspace.Installation;
        ContactState unfastened = workspace.AnchorAt(Layout.Empty, sample);
        installation.Run(unfastened, steps, letsGo: false, step => afterStep(step, installation.ForceOf));
    }

    internal override void AddTo(PointLoads loads, ContactCondition condition, Clamp clamp) =>
        loads.Shifts.Lengthen(condition.Shape.SpringRow(clamp.Hole), clamp.Setting);

    internal override Clamp Tighten(
        ActiveSetSolver solver, PointLoads change, ContactCondition condition, int sample, int hole)
    {
        Constant.Tighten(solver, change, condition, sample, hole);
        double shortened = Installation.SpringInPlaceOfForce(solver, change, condition, sample, hole);
        solver.ContinueWithSprings(change, entering: condition.Shape.SpringRow(hole), leaving: -1);
        return new Clamp(hole, shortened);
    }

    internal override void TakeOut(ActiveSetSolver solver, PointLoads change, ContactCondition condition, Clamp clamp)
    {
        AddTo(change, condition, clamp with { Setting = -clamp.Setting });
        solver.ContinueWithSprings(change, entering: -1, leaving: condition.Shape.SpringRow(clamp.Hole));
    }

    /// <summary>Takes the steps, and returns the largest strain and pressure before the last.</summary>
    private static Totals RunAndRead(
        Workspace workspace, ContactState start, int[] steps, bool letsGo, Criterion criterion)
    {
        Totals largest = default;
        void Read(int step)
        {
            if (step < steps.Length - 1)
                largest = workspace.Solver.WithLoads(largest, criterion);
        }

        workspace.Installation.Run(start, steps, letsGo, Read);
        return largest;
    }

    private MoveFault? FaultOf(Move move, Layout layout, int holes)
    {
        if (move.ForceFractions.Length > 0)
            return new MoveFault("shares", "must be empty, since this joint's fasteners are elastic");
        foreach ((int index, int hole) in move.Remove.Index())
        {
            if (!layout.Contains(hole) || move.Remove.IndexOf(hole) < index)
                return NotFastened(hole);
        }

        string part = move.Steps.Length > 0 ? "steps" : "add";
        int[] steps = Sequence.StepsAfter(layout.Steps, move);
        foreach (int hole in steps.Concat(move.Add))
        {
            if ((uint)hole >= holes)
                return NoSuchHole(part, hole, holes);
        }

        return steps.Length > MostSteps
            ? new MoveFault(part, $"a sequence may have up to {MostSteps:N0} steps")
            : null;
    }
}
