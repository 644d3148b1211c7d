using FixtureMesh.Formats.Geometry;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>Reads the holes: from a table that gives each one's node or place, or as a regular grid.</summary>
internal sealed class HoleReader(JointDraft draft)
{
    private static readonly ColumnName[][] Layouts =
        [[Headings.HoleId, Headings.Node], .. PlaceColumns.Layouts(Headings.HoleId)];

    private readonly HashSet<string> _ids = [];
    private readonly Dictionary<int, string> _holeAt = [];

    public static void Read(JsonEntry entry, JointDraft draft)
    {
        if (entry.IsObject && entry["grid"] is not null)
            new HoleReader(draft).ReadGrid(entry);
        else
            new HoleReader(draft).ReadTable(draft.Open(draft.TableOf(entry), Layouts));
    }

    private void ReadGrid(JsonEntry entry)
    {
        foreach ((int index, (double x, double y)) in NodeReader.GridPoints(entry, Limits.Holes, draft).Index())
        {
            int node = draft.NodeAt(draft.Map(x, y), draft.FileOf("joint")!, $"the hole at ({x}, {y})", entry.Error);
            Add(new Hole { Id = $"H{index + 1:000}", Node = node }, entry.Error);
        }
    }

    private void ReadTable(Table table)
    {
        draft.NoteFile("joint.holes", table.Path);
        Column id = table.Require(Headings.HoleId);
        Column? node = table.Take(Headings.Node), force = table.Take(Headings.Force);
        PlaceColumns? places = node is null ? new PlaceColumns(table) : null;
        foreach (TableRow row in table.Rows)
        {
            var hole = new Hole { Id = table.Id(row, id) };
            InputException Error(string cause) => table.Error(row, cause);
            hole.Node = places is null
                ? draft.NodeOf(table, row, node!)
                : draft.NodeAt(
                    places.OnJoint(places.Read(row), draft.Plane ?? JointPlane.Xy),
                    table.Path,
                    $"hole {hole.Id}",
                    Error);
            if (force is not null && row[force.Index].Length > 0)
                hole.Force = table.Force(row, force) is > 0 and double own
                    ? own
                    : throw table.Error(row, force, "must be above 0; to keep a hole free, forbid it");
            Add(hole, Error);
        }

        if (_ids.Count == 0)
            throw new InputException(table.Path, null, "it has no holes");
    }

    private void Add(Hole hole, Func<string, InputException> error)
    {
        if (!_ids.Add(hole.Id))
            throw error($"hole {hole.Id} is listed twice");
        if (!_holeAt.TryAdd(hole.Node, hole.Id))
            throw error($"holes {_holeAt[hole.Node]} and {hole.Id} are both at node {draft.Joint.Nodes[hole.Node].Id}");
        if (_ids.Count > Limits.Holes)
            throw error($"a joint may have up to {Limits.Holes:N0} holes");
        draft.Joint.Holes.Add(hole);
    }
}
