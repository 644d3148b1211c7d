using System.Runtime.CompilerServices;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Fastening;

/// <summary>Each fastener keeps its force, whatever the others do.</summary>
internal sealed class ConstantForces : FastenerKind
{
    public override bool HasOrder => false;

    public override int MostSteps => int.MaxValue;

    public override Layout LayoutOf(IEnumerable<int> steps) => new HoleSet(steps);

    public override Func<Move, MoveFault?> CheckOfMovesFrom(Layout layout, int holes) =>
        new MoveCheck(layout, holes).FaultOf;

    internal override int SpringsIn(int holes) => 0;

    internal override Layout AnchorOf(Layout layout) => layout;

    [MethodImpl(Simd.Hot)]
    internal override Tally Fasten(
        Workspace workspace, ContactState start, Layout layout, Move move, Criterion criterion)
    {
        if (criterion.AllowsLocalSolves && workspace.TrySolveLocally(start, layout, move, criterion) is Tally local)
            return local;
        workspace.Solve(start, layout, move);
        return workspace.Measure(criterion);
    }

    internal override ContactState SolutionOf(Workspace workspace, Layout layout, int sample) =>
        workspace.AnchorAt(layout, sample);

    internal override double ForceAt(int hole, JointShape shape, Layout layout, ContactField solution) =>
        layout.ForceFractionOf(hole) * shape.Holes[hole].Force * solution.StrengthOf(hole);

    internal override void TakeSteps(
        Workspace workspace, int[] steps, int sample, Action<int, Func<int, double>> afterStep)
    {
        for (int step = 0; step < steps.Length; step++)
        {
            Layout placed = LayoutOf(steps.Take(step + 1).Distinct());
            workspace.Solve(workspace.AnchorAt(placed, sample), placed, Move.None);
            afterStep(step, hole => workspace.Condition.Shape.Holes[hole].Force);
        }
    }

    internal override void AddTo(PointLoads loads, ContactCondition condition, Clamp clamp) =>
        loads.AddPull(condition, clamp.Hole, clamp.Setting);

    internal override Clamp Tighten(
        ActiveSetSolver solver, PointLoads change, ContactCondition condition, int sample, int hole)
    {
        change.AddFastener(condition, sample, hole, 1);
        solver.ContinueWithForces(change);
        return new Clamp(hole, condition.ForceOf(sample, hole));
    }

    internal override void TakeOut(ActiveSetSolver solver, PointLoads change, ContactCondition condition, Clamp clamp)
    {
        change.AddPull(condition, clamp.Hole, -clamp.Setting);
        solver.ContinueWithForces(change);
    }

    /// <summary>
    /// A batch has thousands of moves, so they share one table of marks, and each has marks of its own.
    /// </summary>
    private sealed class MoveCheck(Layout layout, int holes)
    {
        private readonly int[] _marks = new int[holes];
        private int _lastMark;

        public MoveFault? FaultOf(Move move)
        {
            (int freed, int fastened) = (++_lastMark, ++_lastMark);
            if (move.Steps.Length > 0)
                return new MoveFault("steps", "must be empty, since this joint's fasteners are constant forces");
            foreach (int hole in move.Remove)
            {
                if (!layout.Contains(hole) || _marks[hole] == freed)
                    return NotFastened(hole);
                _marks[hole] = freed;
            }

            foreach (int hole in move.Add)
            {
                if ((uint)hole >= holes)
                    return NoSuchHole("add", hole, holes);
                if (_marks[hole] == fastened || (_marks[hole] != freed && layout.Contains(hole)))
                    return new MoveFault("add", $"hole {hole} is fastened twice");
                _marks[hole] = fastened;
            }

            const string Unfit = "must be empty, or hold a number above 0 and at most 1 for each fastened hole";
            return FractionsFit(move) ? null : new MoveFault("shares", Unfit);
        }

        private static bool FractionsFit(Move move) => move.ForceFractions.Length == 0
            || (move.ForceFractions.Length == move.Add.Length
                && Array.TrueForAll(move.ForceFractions, fraction => fraction is > 0 and <= 1));
    }
}
