using FixtureMesh.Mechanics.Contact;

namespace FixtureMesh.Mechanics.Scoring;

/// <summary>
/// A structure's workspaces, which all its conditions share, so that their memory does not grow with the aircraft.
/// It lends out the one whose anchors are nearest to a layout, so that searches which take turns each stay warm.
/// </summary>
public sealed class WorkspacePool(ContactStructure structure, SolverThreads threads)
{
    private readonly int _keep = Math.Max(threads.Count, structure.Points <= 5000 ? 8 : 2);

    /// <summary>The one that has been idle longest comes first.</summary>
    private readonly List<Workspace> _idle = [];
    private int _created;

    public ContactStructure Structure => structure;

    public SolverThreads Threads => threads;

    internal T Use<T>(ContactCondition condition, Contacts?[] latest, Layout near, Func<Workspace, T> work)
    {
        Workspace workspace = TryRent(condition, near) ?? new Workspace(condition, latest);
        try
        {
            if (workspace.Condition != condition)
                workspace.TurnTo(condition, latest);
            return work(workspace);
        }
        finally
        {
            lock (_idle)
                _idle.Add(workspace);
        }
    }

    /// <summary>Returns null if a new workspace is to be made.</summary>
    private Workspace? TryRent(ContactCondition condition, Layout near)
    {
        lock (_idle)
        {
            Workspace? nearest = _idle
                .Where(workspace => workspace.Condition == condition)
                .MinBy(workspace => Distance(workspace.Base, near));
            bool isNear = nearest is not null && 2 * Distance(nearest.Base, near) <= near.Count;
            Workspace? spare = _created >= _keep ? nearest ?? _idle.FirstOrDefault() : null;
            Workspace? rented = isNear ? nearest : spare;
            if (rented is null)
                _created++;
            else
                _idle.Remove(rented);
            return rented;
        }
    }

    private static int Distance(Layout from, Layout to)
    {
        int missing = 0;
        for (int i = 0; i < to.Count; i++)
            missing += from.Contains(to.Holes[i]) ? 0 : 1;
        return missing;
    }
}
