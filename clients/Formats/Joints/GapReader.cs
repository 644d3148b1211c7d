using FixtureMesh.Formats.Gaps;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <param name="Samples">Null for one gap that holds in every sample.</param>
/// <param name="Values">By sample, then node.</param>
internal sealed record GapTable(string Path, string[]? Samples, double[] Values);

/// <summary>Reads the initial gaps: a table by node or by measured point, or a number.</summary>
internal static class GapReader
{
    private static readonly ColumnName[][] Layouts = [[Headings.Node], .. PlaceColumns.Layouts(), [new("id")]];

    public static void Read(IReadOnlyList<JsonEntry> entries, JointDraft draft) => Store(
    [
        .. entries.Select(entry => entry.IsNumber
            ? new GapTable(draft.FileOf("joint")!, null, [.. Enumerable.Repeat(entry.Number() * draft.Units.Length, draft.Joint.Nodes.Count)])
            : Read(draft.TableOf(entry, "samples"), entry.IsObject ? entry["samples"] : null, entries.Count, draft)),
    ], draft);

    public static GapTable Read(TableSource source, JsonEntry? chosen, int interfaces, JointDraft draft)
    {
        Table table = draft.Open(source, Layouts);
        var columns = new GapColumns(table, chosen, draft);
        if (Limits.Excess(draft.Joint.Nodes.Count, 0, interfaces + 1, columns.Samples.Length) is string excess)
            throw new InputException(table.Path, null, excess);
        Survey[] surveys = new SurveyReader(table, columns, draft).Read();
        string[] names = [.. surveys.SelectMany(survey => survey.Names)];
        if (Limits.Excess(draft.Joint.Nodes.Count, 0, interfaces + 1, names.Length) is string tooMany)
            throw new InputException(table.Path, null, tooMany);

        double[] gaps = new NodeGaps(table, draft).Of(surveys);
        if (gaps.Max() <= 0 && gaps.Min() < 0)
            draft.Warn(
                table.Path, "no gap is above zero, so the parts interfere everywhere; check the sign of the values");
        return new GapTable(table.Path, names, gaps);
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
}
