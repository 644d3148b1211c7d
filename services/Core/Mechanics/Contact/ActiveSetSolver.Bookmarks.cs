using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>
/// How the solver tries a load and takes it back. The inverse is a list of updates, so going back only cuts that list
/// short, where a new starting state would cost a factorization.
/// </summary>
internal sealed partial class ActiveSetSolver
{
    private readonly PointLoads _markedChange = new();
    private readonly AlignedBuffer _markedForces = new();
    private (ContactState State, long Version) _markedStart;

    /// <summary>Whether the updates that are left may not suffice for another change of the loads.</summary>
    public bool IsShortOfUpdates => _set.IsMostlyFull;

    /// <summary>Remembers the last solution.</summary>
    public void Mark()
    {
        _markedStart = (_set.Start, _set.Start.Version);
        _markedForces.Reserve(_set.Capacity);
        Simd.Copy(_markedForces.Span, _forces.Closing, _set.Capacity);
        _markedChange.Clear();
        _markedChange.Add(_change);
        _set.Mark();
    }

    /// <summary>
    /// Goes back to that solution, so that another change can continue from it. <see cref="Gaps"/> stays as it is.
    /// Returns false if the solver has had to start afresh since.
    /// </summary>
    public bool TryRewind()
    {
        if (_markedStart != (_set.Start, _set.Start.Version))
            return false;
        _set.Rewind();
        Simd.Copy(_forces.Closing, _markedForces.Span, _set.Capacity);
        Simd.Copy(_forces.Feasible, _markedForces.Span, _set.Capacity);
        _change.Clear();
        _change.Add(_markedChange);
        return true;
    }
}
