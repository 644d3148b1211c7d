using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

internal static class NodeReader
{
    private static readonly ColumnName Id = new("id", ["node", .. ColumnName.Node.Aliases]);

    public static void Read(JsonEntry entry, JointDraft draft)
    {
        var table = Table.Open(JointDraft.TableOf(entry), [Id, ColumnName.X, ColumnName.Y]);
        draft.NoteFile("joint.nodes", table.Path);
        Column id = table.Require(Id), x = table.Require(ColumnName.X), y = table.Require(ColumnName.Y);
        foreach (TableRow row in table.Rows)
        {
            var node = new Node { Id = table.Id(row, id), X = table.Length(row, x, draft.Units), Y = table.Length(row, y, draft.Units) };
            if (!draft.NodeIndex.TryAdd(node.Id, draft.NodeIndex.Count))
                throw table.Error(row, id, $"node {node.Id} is listed twice");
            if (draft.NodeIndex.Count > Limits.Nodes)
                throw table.Error(row, $"a joint may have up to {Limits.Nodes:N0} nodes");
            draft.Joint.Nodes.Add(node);
        }

        if (draft.NodeIndex.Count == 0)
            throw new InputException(table.Path, null, "the table has no rows");
    }
}
