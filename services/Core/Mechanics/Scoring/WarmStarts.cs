using FixtureMesh.Domain;

namespace FixtureMesh.Mechanics.Scoring;

internal sealed record Contacts(Layout Layout, int[] Touching);

/// <summary>
/// Bounds the memory of all the anchors of a process. Past it, a workspace's samples take turns in one.
/// </summary>
public sealed class AnchorMemory(long limit)
{
    private long _bytes;

    internal bool HasRoom => Volatile.Read(ref _bytes) <= limit;

    internal void Add(long bytes) => Interlocked.Add(ref _bytes, bytes);
}

/// <summary>
/// The touching points of the layouts that were last solved from nothing, on any aircraft. A line's template is such a
/// layout, and touches at much the same points on the next aircraft.
/// </summary>
internal sealed class WarmStarts
{
    private const int MostLayouts = 8;

    private readonly List<Contacts> _recent = [];

    public int[]? Find(Layout layout)
    {
        lock (_recent)
            return _recent.Find(known => known.Layout.Equals(layout))?.Touching;
    }

    public void Keep(Contacts contacts)
    {
        lock (_recent)
        {
            _recent.RemoveAll(known => known.Layout.Equals(contacts.Layout));
            _recent.Add(contacts);
            _recent.RemoveRange(0, Math.Max(0, _recent.Count - MostLayouts));
        }
    }
}
