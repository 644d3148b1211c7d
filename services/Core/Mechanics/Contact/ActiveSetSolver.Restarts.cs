using FixtureMesh.Mechanics.Contact.Steady;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>
/// How the solver goes on from a fresh state: when its updates run out, or have lost too many digits.
/// </summary>
internal sealed partial class ActiveSetSolver
{
    /// <summary>Makes the last solution a starting state.</summary>
    /// <exception cref="ContactBreakdownException">Its touching points make a singular matrix.</exception>
    public void SaveTo(ContactState state)
    {
        if (!TrySaveTo(state))
            throw new ContactBreakdownException(_sample, Touching().Length);
    }

    /// <summary>
    /// Starts again from a fresh inverse for the present A. λ carries over, so the energy still falls.
    /// </summary>
    private Outcome Refactor()
    {
        for (int slot = 0; slot < _set.Slots; slot++)
            _forceAt[_set.Points[slot]] = _forces.Feasible[slot];
        Refactorizations++;
        if (!TrySaveTo(_refactored))
            return Outcome.Breakdown;
        Begin(_refactored);
        for (int slot = 0; slot < _set.Slots; slot++)
            _forces.Feasible[slot] = _forceAt[_set.Points[slot]];
        return Outcome.Changed;
    }

    /// <summary>Finishes a solve that has broken down, and leaves the solver on its solution.</summary>
    /// <exception cref="ContactBreakdownException">Even so, the optimality conditions cannot be met.</exception>
    private void SolveSteadily()
    {
        ContactCondition condition = _set.Start.Condition;
        GatherLoadsIn(_refactored);
        int[]? touching = new SteadySolver(_structure).Solve(condition, _sample, _refactored.Loads, Touching());
        if (touching is null || !_refactored.Rebuild(condition, _sample, touching, Scratch))
            throw new ContactBreakdownException(_sample, Touching().Length);
        Begin(_refactored);
        _pricing.FormExactly();
    }

    private bool TrySaveTo(ContactState state)
    {
        GatherLoadsIn(state);
        return state.Rebuild(_set.Start.Condition, _sample, Touching(), Scratch);
    }

    /// <summary>Gives a state all the present loads.</summary>
    private void GatherLoadsIn(ContactState state)
    {
        if (state != _set.Start)
        {
            state.Loads.Clear();
            state.Loads.Add(_set.Start.Loads);
        }

        state.Loads.Add(_change);
        if (state == _set.Start)
            _change.Clear();
    }
}
