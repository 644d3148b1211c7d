using FixtureMesh.Formats.Tables;
using FixtureMesh.Formats.Text;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <param name="Samples">Null for one gap that holds in every sample.</param>
/// <param name="Values">By sample, then node.</param>
internal sealed record GapTable(string Path, string[]? Samples, double[] Values);

/// <summary>Reads the initial gaps: a column per sample, with a row for each node or for each measured point.</summary>
internal static class GapReader
{
    private const int MostPoints = 100_000;

    private static readonly ColumnName Node = ColumnName.Node with { Aliases = [.. ColumnName.Node.Aliases, "id"] };

    /// <summary>Headings under which numbers are not gaps.</summary>
    private static readonly string[] Labels = ["id", "no", "nr", "number", "index", "row", "point", "pointid", "pointno", "hole", "fenode", "unnamed0"];

    public static void Read(IReadOnlyList<JsonEntry> entries, JointDraft draft) => Store(
    [
        .. entries.Select(entry => entry.IsNumber
            ? new GapTable(draft.FileOf("joint")!, null, [.. Enumerable.Repeat(entry.Number() * draft.Units.Length, draft.Joint.Nodes.Count)])
            : Read(draft.TableOf(entry, "samples"), entry.IsObject ? entry["samples"] : null, entries.Count, draft)),
    ], draft);

    public static GapTable Read(TableSource source, JsonEntry? chosen, int interfaces, JointDraft draft)
    {
        var table = Table.Open(source, [ColumnName.Node], [ColumnName.X, ColumnName.Y], [Node]);
        Column? node = table.Find(ColumnName.Node) ?? (table.Find(ColumnName.X) is null ? table.Find(Node) : null);
        Column[] samples = chosen is null ? FindSamples(table, node, draft) : [.. chosen.Items().Select(name => table.Require(new ColumnName(name.Text())))];
        if (samples.Length == 0)
            throw new InputException(table.Path, null, table.Rows.Any() ? "no column holds gaps" : "it has a header, but no rows");
        if (Limits.Excess(draft.Joint.Nodes.Count, 0, interfaces + 1, samples.Length) is string excess)
            throw new InputException(table.Path, null, excess);
        return new GapTable(
            table.Path, [.. samples.Select(column => column.Title)], node is null ? AtPoints(table, samples, draft) : AtNodes(table, node, samples, draft));
    }

    /// <summary>Pairs the interfaces' samples: by name if the tables have the same names, and otherwise in order.</summary>
    public static void Store(GapTable[] tables, JointDraft draft)
    {
        string[] names = tables.Select(table => table.Samples).FirstOrDefault(samples => samples is not null) ?? ["uniform"];
        int nodes = draft.Joint.Nodes.Count;
        draft.Joint.Samples.AddRange(names);
        foreach ((int face, (string path, string[]? own, double[] values)) in tables.Index())
        {
            if (own is not null && own.Length != names.Length)
                throw new InputException(path, null, $"it has {own.Length} gap samples, but an earlier interface has {names.Length}");
            bool isInOrder = own is not null && (own.SequenceEqual(names) || names.Distinct().Count() < names.Length || !names.All(own.Contains));
            draft.NoteFile($"joint.gap_array_ids[{face}]", path);
            draft.Joint.GapArrayIds.Add(draft.Upload.AddArray(
                isInOrder
                    ? values
                    : names.SelectMany(name => new ArraySegment<double>(values, own is null ? 0 : Array.IndexOf(own, name) * nodes, nodes)).ToArray()));
        }
    }

    /// <summary>Every column of numbers is a sample, but for coordinates and row labels. A column that is mostly text is a remark.</summary>
    private static Column[] FindSamples(Table table, Column? node, JointDraft draft)
    {
        TableRow[] rows = [.. table.Rows.Take(200)];
        ColumnName[] places = [ColumnName.X, ColumnName.Y, ColumnName.Z];
        List<Column> samples = [];
        foreach (Column column in table.Columns.Where(column => column != node && !Labels.Contains(column.Key) && !places.Any(place => place.In([column]).Length > 0)))
        {
            string[] cells = [.. rows.Select(row => row[column.Index]).Where(cell => cell.Length > 0)];
            bool isNumeric = 2 * cells.Count(LooksLikeNumber) >= Math.Max(cells.Length, 1);
            if (isNumeric && column.Title.Length > 0 && column.Title != "#")
                samples.Add(column);
            else if (column.Title.Length > 0 || cells.Length > 0)
                draft.Warn(table.Path, $"column {(column.Title.Length > 0 ? InputException.Quote(column.Title) : column.Index + 1)} is left out: it has no {(isNumeric ? "heading" : "numbers")}");
        }

        return [.. samples];
    }

    private static bool LooksLikeNumber(string cell) =>
        (TypedNumber.Parse(cell, '.') ?? TypedNumber.Parse(cell, ',')) is not null || Spelling.Fold(cell) is "nan" or "inf";

    private static double[] AtNodes(Table table, Column node, Column[] samples, JointDraft draft)
    {
        int nodes = draft.Joint.Nodes.Count;
        double[] gaps = new double[nodes * samples.Length];
        bool[] isGiven = new bool[nodes];
        foreach (TableRow row in table.Rows)
        {
            int index = draft.NodeOf(table, row, node);
            if (isGiven[index])
                throw table.Error(row, node, $"node {draft.Joint.Nodes[index].Id} is listed twice");
            isGiven[index] = true;
            for (int sample = 0; sample < samples.Length; sample++)
                gaps[sample * nodes + index] = table.Length(row, samples[sample]);
        }

        return Array.IndexOf(isGiven, false) is int missing and >= 0
            ? throw new InputException(table.Path, null, $"{isGiven.Count(given => !given)} of the {nodes} nodes have no row, such as node {draft.Joint.Nodes[missing].Id}; "
                + "to have gaps interpolated, give their x and y instead of a node")
            : gaps;
    }

    private static double[] AtPoints(Table table, Column[] samples, JointDraft draft)
    {
        Column x = table.Require(ColumnName.X), y = table.Require(ColumnName.Y);
        OrderedDictionary<(double X, double Y), double[]> measured = [];
        foreach (TableRow row in table.Rows)
        {
            if (!measured.TryAdd((table.Length(row, x), table.Length(row, y)), Array.ConvertAll(samples, sample => table.Length(row, sample))))
                throw table.Error(row, "this point is listed twice; put a repeated measurement in a column of its own");
            if (measured.Count > MostPoints || (long)measured.Count * samples.Length > Limits.GapValues)
                throw table.Error(row, $"a table may have up to {MostPoints:N0} points and {Limits.GapValues:N0} values");
        }

        if (measured.Count == 0)
            throw new InputException(table.Path, null, "it has no points");
        var spline = new ScatteredSpline([.. measured.Keys]);
        Joint joint = draft.Joint;
        double size = double.Hypot(
            joint.Nodes.Max(node => node.X) - joint.Nodes.Min(node => node.X), joint.Nodes.Max(node => node.Y) - joint.Nodes.Min(node => node.Y));
        if (joint.Nodes.Max(node => spline.DistanceOutside(node.X, node.Y)) is double beyond && beyond > 0.1 * size)
            draft.Warn(table.Path, $"nodes lie up to {beyond:G4} mm outside the measured points, and take the gap at their edge; check the coordinates and their units");

        double[] gaps = new double[joint.Nodes.Count * samples.Length];
        Parallel.For(0, joint.Nodes.Count, node =>
        {
            foreach ((int point, double weight) in spline.WeightsAt(joint.Nodes[node].X, joint.Nodes[node].Y))
            {
                for (int sample = 0; sample < samples.Length; sample++)
                    gaps[sample * joint.Nodes.Count + node] += weight * measured.GetAt(point).Value[sample];
            }
        });
        return gaps;
    }
}
