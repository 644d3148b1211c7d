using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

internal static class GapReader
{
    public static void Read(JsonEntry entry, int interfaces, JointDraft draft)
    {
        var table = Table.Open(JointDraft.TableOf(entry), [ColumnName.Node]);
        Joint joint = draft.Joint;
        draft.NoteFile($"joint.gap_array_ids[{joint.GapArrayIds.Count}]", table.Path);
        Column node = table.Require(ColumnName.Node);
        Column[] samples = [.. table.Columns.Where(column => column != node && column.Title.Length > 0)];
        int nodes = joint.Nodes.Count;
        if (Limits.Excess(nodes, 0, interfaces + 1, samples.Length) is string excess)
            throw new InputException(table.Path, null, excess);
        if (joint.Samples.Count == 0)
            joint.Samples.AddRange(samples.Select(column => column.Title));
        if (samples.Length != joint.Samples.Count)
            throw new InputException(table.Path, null, $"it has {samples.Length} gap samples, but the first interface has {joint.Samples.Count}");

        double[] gaps = new double[nodes * samples.Length];
        bool[] isGiven = new bool[nodes];
        foreach (TableRow row in table.Rows)
        {
            int index = draft.NodeOf(table, row, node);
            if (isGiven[index])
                throw table.Error(row, node, $"node {joint.Nodes[index].Id} is listed twice");
            isGiven[index] = true;
            for (int sample = 0; sample < samples.Length; sample++)
                gaps[sample * nodes + index] = table.Length(row, samples[sample], draft.Units);
        }

        if (Array.IndexOf(isGiven, false) is int missing and >= 0)
            throw new InputException(table.Path, null, $"{isGiven.Count(given => !given)} of the {nodes} nodes have no row, such as node {joint.Nodes[missing].Id}");
        joint.GapArrayIds.Add(draft.Upload.AddArray(gaps));
    }
}
