using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;

namespace FixtureMesh.Mechanics.Scoring;

/// <summary>
/// A structure's workspaces, which all its conditions share, so that their memory does not grow with the aircraft.
/// It lends out the one whose anchors are nearest to a layout, so that searches which take turns each stay warm.
/// </summary>
public sealed class WorkspacePool(ContactStructure structure, SolverThreads threads, AnchorMemory anchorMemory)
{
    private readonly int _keep = Kept(structure.Points, threads.Count);

    /// <summary>The one that has been idle longest comes first.</summary>
    private readonly List<Workspace> _idle = [];
    private int _created;

    public ContactStructure Structure => structure;

    public SolverThreads Threads => threads;

    internal AnchorMemory AnchorMemory => anchorMemory;

    internal WarmStarts WarmStarts { get; } = new();

    /// <summary>How many workspaces a pool keeps.</summary>
    public static int Kept(int points, int threads) => Math.Max(threads, points <= 5000 ? 8 : 2);

    /// <summary>Frees the workspaces that are not in use.</summary>
    public void Clear()
    {
        lock (_idle)
            Trim(0);
    }

    /// <param name="sample">The first that the work will solve.</param>
    internal T Use<T>(ContactCondition condition, Contacts?[] latest, Layout near, int sample, Func<Workspace, T> work)
    {
        Workspace workspace = TryRent(condition, near, sample) ?? new Workspace(condition, latest, this);
        try
        {
            if (workspace.Condition != condition)
                workspace.TurnTo(condition, latest);
            return work(workspace);
        }
        finally
        {
            // Work that gives way keeps its workspace, so for a while there may be more than are kept.
            lock (_idle)
            {
                _idle.Add(workspace);
                Trim(_keep);
            }
        }
    }

    private void Trim(int most)
    {
        for (; _idle.Count > most; _created--)
        {
            _idle[0].DropAnchors();
            _idle.RemoveAt(0);
        }
    }

    /// <summary>Returns null if a new workspace is to be made.</summary>
    private Workspace? TryRent(ContactCondition condition, Layout near, int sample)
    {
        lock (_idle)
        {
            Workspace? nearest = _idle
                .Where(workspace => workspace.Condition == condition)
                .MinBy(workspace => (Distance(workspace.Base, near), !workspace.HasBaseFor(sample)));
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
