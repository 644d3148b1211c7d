using FixtureMesh.Formats.Matrices;
using FixtureMesh.Formats.Matrices.Nastran;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>Reads the zone's nodes: from a table, from GRID cards, or as a regular grid.</summary>
internal static class NodeReader
{
    private static readonly ColumnName Id = new("id", ["node", "knotennummer", "knoten", .. ColumnName.Node.Aliases]);

    public static void Read(JsonEntry entry, JointDraft draft)
    {
        if (entry.IsObject && entry["grid"] is not null)
        {
            foreach ((int index, (double x, double y)) in GridPoints(entry, Limits.Nodes, draft).Index())
                Add(new Node { Id = $"{index + 1}", X = x, Y = y }, draft, entry.Error);
            return;
        }

        TableSource source = draft.TableOf(entry, "ids", "plane");
        draft.NoteFile("joint.nodes", source.Path);
        if (BulkData.Recognises(FileHead.Of(source.Path)) && new GridDeck(source.Path) is { Ids.Count: > 0 } deck)
            ReadDeck(deck, entry, source, draft);
        else if (entry.IsObject && (entry["ids"] ?? entry["plane"]) is { } unused)
            throw unused.Error("applies only to a file of GRID cards");
        else
            ReadTable(Table.Open(source, [Id, ColumnName.X, ColumnName.Y]), draft);
        if (draft.NodeIndex.Count == 0)
            throw new InputException(source.Path, null, "it has no nodes");
    }

    /// <summary>The points of {"grid": {"x": …, "y": …}}, column by column.</summary>
    public static IEnumerable<(double X, double Y)> GridPoints(JsonEntry entry, int most, JointDraft draft)
    {
        JsonEntry grid = entry.WithKeys("grid").Require("grid").WithKeys("x", "y");
        double[] xs = grid.Require("x").Steps(most), ys = grid.Require("y").Steps(most);
        return (long)xs.Length * ys.Length is > 0 and long count && count <= most
            ? xs.SelectMany(x => ys.Select(y => (x * draft.Units.Length, y * draft.Units.Length)))
            : throw grid.Error($"must have from 1 to {most:N0} points");
    }

    private static void ReadTable(Table table, JointDraft draft)
    {
        Column id = table.Require(Id), x = table.Require(ColumnName.X), y = table.Require(ColumnName.Y);
        foreach (TableRow row in table.Rows)
            Add(new Node { Id = table.Id(row, id), X = table.Length(row, x), Y = table.Length(row, y) }, draft, cause => table.Error(row, cause));
    }

    private static void ReadDeck(GridDeck deck, JsonEntry entry, TableSource source, JointDraft draft)
    {
        JsonEntry? chosen = entry.IsObject ? entry["ids"] : null, named = entry.IsObject ? entry["plane"] : null;
        var grids = (chosen?.Ids() ?? deck.Ids).Take(Limits.Nodes + 1)
            .Select(id => (Id: id, At: deck.Has(id) ? deck.Position(id) * source.Units.Length : throw chosen!.Error($"grid {id} is not in {source.Path}"))).ToList();
        if (grids.Count == 0)
            return;

        // The joint's surface is mapped on the coordinate plane across which it is thinnest.
        int flattest = Enumerable.Range(0, 3).Reverse().MinBy(axis => grids.Max(grid => grid.At[axis]) - grids.Min(grid => grid.At[axis]));
        string plane = named?.Choice("xy", "xz", "yz") ?? "xyz".Remove(flattest, 1);
        if (named is null && plane != "xy")
            draft.Warn(source.Path, $"the nodes lie nearest to the {plane} plane, so those two coordinates serve as x and y");
        foreach ((int id, Vector3D at) in grids)
            Add(new Node { Id = $"{id}", X = at[plane[0] - 'x'], Y = at[plane[1] - 'x'] }, draft, cause => new InputException(source.Path, null, cause));
    }

    private static void Add(Node node, JointDraft draft, Func<string, InputException> error)
    {
        if (!draft.NodeIndex.TryAdd(node.Id, draft.NodeIndex.Count))
            throw error($"node {node.Id} is listed twice");
        if (draft.NodeIndex.Count > Limits.Nodes)
            throw error($"a joint may have up to {Limits.Nodes:N0} nodes");
        draft.Joint.Nodes.Add(node);
    }
}
