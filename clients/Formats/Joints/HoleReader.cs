using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

internal static class HoleReader
{
    private static readonly ColumnName Id = new("id", "hole", "holeid", "holenumber", "holeno", "name");

    public static void Read(JsonEntry entry, JointDraft draft)
    {
        var table = Table.Open(JointDraft.TableOf(entry), [Id, ColumnName.Node]);
        draft.NoteFile("joint.holes", table.Path);
        Column id = table.Require(Id), node = table.Require(ColumnName.Node);
        HashSet<string> ids = [];
        Dictionary<int, string> holeAt = [];
        foreach (TableRow row in table.Rows)
        {
            var hole = new Hole { Id = table.Id(row, id), Node = draft.NodeOf(table, row, node) };
            if (!ids.Add(hole.Id))
                throw table.Error(row, id, $"hole {hole.Id} is listed twice");
            if (!holeAt.TryAdd(hole.Node, hole.Id))
                throw table.Error(row, $"holes {holeAt[hole.Node]} and {hole.Id} are both at node {draft.Joint.Nodes[hole.Node].Id}");
            if (ids.Count > Limits.Holes)
                throw table.Error(row, $"a joint may have up to {Limits.Holes:N0} holes");
            draft.Joint.Holes.Add(hole);
        }

        if (ids.Count == 0)
            throw new InputException(table.Path, null, "the table has no rows");
    }
}
