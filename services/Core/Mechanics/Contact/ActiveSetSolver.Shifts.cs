using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>What the solver does for springs and drills, whose loads are <see cref="GapShifts"/>.</summary>
internal sealed partial class ActiveSetSolver
{
    /// <summary>
    /// Continues with a change that sets one spring to work and may take another out. Both are exchanged at once: left
    /// to the rounds, the joint would first spring open, and be closed again point by point.
    /// </summary>
    /// <param name="entering">The row of the spring that takes over a load, or −1.</param>
    /// <param name="leaving">That of the spring whose rest length the change makes that of an empty hole, or
    /// −1.</param>
    /// <exception cref="ContactBreakdownException">Rounding kept the optimality conditions from being met.</exception>
    public void ContinueWithSprings(PointLoads change, int entering, int leaving)
    {
        bool isOut = leaving < 0 || !_set.Touches(leaving) || (MakeRoom() && Release(_set.SlotOf(leaving)));
        if (!isOut || !MakeRoom())
        {
            _change.Add(change);
            SolveSteadily();
            return;
        }

        Load(change);
        bool isIn = entering < 0 || Touch(entering, _pricing.GapAt(entering));
        if (!isIn || Iterate(RoughRoundsNear(change), null) != Outcome.Solved)
            SolveSteadily();
    }

    /// <summary>Continues with a change of constant forces.</summary>
    /// <exception cref="ContactBreakdownException">Rounding kept the optimality conditions from being met.</exception>
    public void ContinueWithForces(PointLoads change)
    {
        if (Continue(change, bound: null) != Outcome.Solved)
            SolveSteadily();
    }

    /// <summary>The force in a row after the last solve.</summary>
    public double ForceAt(int row) => _set.Touches(row) ? _forces.Closing[_set.SlotOf(row)] : 0;

    /// <summary>z −= H Δg_A.</summary>
    [MethodImpl(Simd.Hot)]
    private void CloseAgainst(GapShifts shifts)
    {
        Span<double> closing = _forces.Work;
        Simd.Clear(closing, _set.Length);
        for (int slot = 0; slot < _set.Slots; slot++)
            closing[slot] = _set.IsOccupied(slot) ? -shifts.At(_set.Points[slot]) : 0;
        _set.AddProduct(closing, _forces.Closing);
    }

    private bool MakeRoom() => !_set.IsFull || Refactor() == Outcome.Changed;
}
