using FixtureMesh.Fitting.Measuring;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.ModelStore.Preparation;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;

namespace FixtureMesh.ModelStore.Measuring;

/// <summary>The tables of a request, whose points are among the stored arrays.</summary>
internal sealed class TableDelivery
{
    private readonly IList<GapTable> _tables;
    private readonly ModelFolder _folder;

    /// <summary>Checks all that can be checked without the points in memory.</summary>
    public TableDelivery(Joint joint, IList<GapTable> tables, ModelFolder folder)
    {
        (_tables, _folder) = (tables, folder);
        var stack = new JointStack(joint);
        string pairs = string.Join("; ", stack.Interfaces.Select(joint.NameOf));
        Refusal.Unless(tables.Count == stack.Interfaces.Length, "gap_tables", $"must hold one for each of: {pairs}");
        foreach ((int index, GapTable table) in tables.Index().Where(table => !table.Item.HasUniform))
            Check(table, FieldOf(index));

        int aircraft = tables.Max(table => table.Aircraft.Count);
        if (Limits.Excess(0, 0, 0, aircraft, stack.ContactPoints) is string excess)
            throw Refusal.Invalid("gap_tables", excess);
        MeasuredPoints[] all = [.. tables.Select(table => table.Points ?? new())];
        long values = all.Sum(points => (long)points.Count * points.RowLength()) + (long)aircraft * stack.ContactPoints;
        Bytes = Delivery.BytesFor(all.Sum(points => (long)points.Count), values);
    }

    public long Bytes { get; }

    public Delivery Read(Origin origin) => new(
        origin,
        [.. _tables.Select(table =>
            new PointTable(table, table.HasUniform ? [] : _folder.ReadArray(table.Points.ArrayId)))],
        [.. _tables.Select((_, index) => FieldOf(index))]);

    private static string FieldOf(int table) => $"gap_tables[{table}]";

    private void Check(GapTable table, string field)
    {
        Refusal.Unless(table.Points is not null, field, "needs either points or a uniform gap");
        MeasurementChecks.CheckPoints(table.Points, _folder, field + ".points");
        Refusal.Unless(
            table.Aircraft.Count == (long)table.Points.Groups * table.Points.GapColumns,
            field + ".aircraft",
            "must hold a name for each gap column of each group");
        Refusal.Unless(table.KnownGap is >= 0 and < 1e15, field + ".known_gap", "must be 0, or a gap in mm");
        Refusal.Unless(table.NodePlane is "" or "xy" or "xz" or "yz", field + ".node_plane", "must be xy, xz or yz");
    }
}
