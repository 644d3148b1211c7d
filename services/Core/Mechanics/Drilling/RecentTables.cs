using FixtureMesh.Domain;

namespace FixtureMesh.Mechanics.Drilling;

/// <summary>
/// The tables of the layouts that were last drilled whole. A search scores a layout, and then makes it its base.
/// </summary>
internal sealed class RecentTables
{
    private const int MostLayouts = 8, MostValues = 1 << 20;

    private readonly List<Entry> _entries = [];

    public DrillTable[]? Find(Layout layout, IReadOnlyList<int> samples, Criterion criterion)
    {
        lock (_entries)
        {
            return _entries.Find(known =>
                known.Layout.Equals(layout) && known.Criterion == criterion
                    && known.Samples.SequenceEqual(samples))?.Tables;
        }
    }

    public DrillTable[] Keep(Layout layout, IReadOnlyList<int> samples, Criterion criterion, DrillTable[] tables)
    {
        long most = Math.Clamp(MostValues / tables.Sum(table => 2L * table.Gaps.Length), 1, MostLayouts);
        lock (_entries)
        {
            _entries.Add(new Entry(layout, samples, criterion, tables));
            _entries.RemoveRange(0, (int)Math.Max(0, _entries.Count - most));
        }

        return tables;
    }

    private sealed record Entry(Layout Layout, IReadOnlyList<int> Samples, Criterion Criterion, DrillTable[] Tables);
}
