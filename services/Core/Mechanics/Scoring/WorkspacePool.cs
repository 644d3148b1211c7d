using FixtureMesh.Mechanics.Contact;

namespace FixtureMesh.Mechanics.Scoring;

/// <summary>Lends out the workspace whose anchors are nearest to a layout, so that searches which take turns each stay warm.</summary>
internal sealed class WorkspacePool(ContactModel model, int keep)
{
    private readonly List<Workspace> _idle = [];
    private readonly Contacts?[] _latest = new Contacts?[model.Shape.Samples];
    private int _created;

    public T Use<T>(Layout near, Func<Workspace, T> work)
    {
        Workspace workspace = Rent(near);
        try
        {
            return work(workspace);
        }
        finally
        {
            lock (_idle)
                _idle.Add(workspace);
        }
    }

    private Workspace Rent(Layout near)
    {
        lock (_idle)
        {
            Workspace? nearest = _idle.MinBy(workspace => Distance(workspace.Base, near));
            if (nearest is not null && (_created >= keep || 2 * Distance(nearest.Base, near) <= near.Count))
            {
                _idle.Remove(nearest);
                return nearest;
            }

            _created++;
        }

        return new Workspace(model, _latest);
    }

    private static int Distance(Layout from, Layout to)
    {
        int missing = 0;
        for (int i = 0; i < to.Count; i++)
            missing += from.Contains(to.Holes[i]) ? 0 : 1;
        return missing;
    }
}
