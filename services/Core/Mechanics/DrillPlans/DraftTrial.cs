using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.DrillPlans;

/// <summary>
/// A change of a draft's fasteners, while it is tried on one aircraft after another. Each further aircraft can only
/// lower its promise, so most trials are dropped after the first.
/// </summary>
internal sealed class DraftTrial
{
    private readonly Draft _parent;
    private readonly PlanStep[] _changes;
    private readonly int[] _watched, _order;
    private readonly Clamping[] _aircraft;
    private int _tried;

    /// <param name="watched">The holes that are drilled again. The others keep their outlook.</param>
    public DraftTrial(Draft parent, PlanStep[] changes, HoleStates holes, int[] watched)
    {
        (_parent, _changes, Holes, _watched) = (parent, changes, holes, watched);
        (_aircraft, Outlooks) = (new Clamping[parent.Aircraft.Length], [.. parent.Outlooks]);
        IEnumerable<int> suspects = watched.Select(hole => parent.Outlooks[hole].Aircraft);
        _order = _aircraft.Length == 1 ? [0] : [.. suspects.Union(Enumerable.Range(0, _aircraft.Length))];
        foreach (int hole in watched)
            Outlooks[hole] = new Outlook(float.NegativeInfinity, 0);
    }

    /// <summary>After the changes, and before any drilling.</summary>
    public HoleStates Holes { get; }

    public Outlook[] Outlooks { get; }

    public bool IsOverALimit { get; private set; }

    public bool IsFinished => _tried == _order.Length;

    /// <summary>Tries it on as many aircraft again as it has been tried on.</summary>
    public void Advance(Worksite site, Workspace workspace)
    {
        for (int until = Math.Min(Math.Max(1, 2 * _tried), _order.Length); _tried < until && !IsOverALimit; _tried++)
            TryOn(_order[_tried], site, workspace);
    }

    /// <summary>Drills every hole that has proved safe.</summary>
    public Draft ToDraft()
    {
        PlanStep[] drills = [.. _watched.Where(hole => IsSafe(hole) && !Holes.IsFastened(hole)).Select(PlanStep.Drill)];
        IEnumerable<int> newPilots = _changes.Select(change => change.Hole).Where(hole => !_parent.Holes.Exists(hole));
        return new Draft(_parent, [.. _changes, .. drills], Holes.After(drills), _aircraft, Outlooks)
        {
            NewPilots = [.. _parent.NewPilots, .. newPilots],
        };
    }

    private bool IsSafe(int hole) => Outlooks[hole].Excess <= 0;

    private void TryOn(int aircraft, Worksite site, Workspace workspace)
    {
        Fitter fitter = site.Resume(workspace, _parent.Aircraft[aircraft]);
        foreach (PlanStep change in _changes)
            IsOverALimit |= site.ExcessOf(change, fitter, aircraft) > 0;
        _aircraft[aircraft] = fitter.Save();
        foreach (int hole in _watched.Where(IsSafe))
        {
            double excess = site.ExcessOf(PlanStep.Drill(hole), fitter, aircraft);
            if (excess > Outlooks[hole].Excess)
                Outlooks[hole] = new Outlook((float)excess, aircraft);
        }
    }
}
