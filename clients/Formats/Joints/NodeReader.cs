using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Decks;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>Reads the zone's nodes: from a table, from an FE deck, or as a regular grid.</summary>
internal static class NodeReader
{
    private static readonly string[] DeckKeys = ["ids", "set", "instance", "superelement"];

    /// <param name="needsSpace">The nodes are tied to meshes, so a coordinate that they lack is 0.</param>
    public static void Read(JsonEntry entry, JointDraft draft, bool needsSpace)
    {
        if (entry.IsObject && entry["grid"] is not null)
        {
            foreach ((int index, (double x, double y)) in GridPoints(entry, Limits.Nodes, draft).Index())
                Add($"{index + 1}", new Vector3D(x, y, 0), draft, entry.Error);
            draft.Zone.IsInSpace = needsSpace;
            return;
        }

        TableSource source = draft.TableOf(entry, "ids", "set", "instance", "superelement", "plane");
        JsonEntry? Option(string key) => entry.IsObject ? entry[key] : null;
        draft.NoteFile("joint.nodes", source.Path);
        string? piece = (Option("instance") ?? Option("superelement"))?.Text();
        draft.NodeDeck = NodeDecks.Read(source.Path, piece);
        draft.NodeDeckEntry = draft.NodeDeck is null ? null : new DeckEntry(source.Path, piece);
        bool isInSpace = true;
        if (draft.NodeDeck is INodeDeck deck)
            ReadDeck(deck, Option("ids"), Option("set"), source, draft);
        else if (DeckKeys.Select(Option).FirstOrDefault(given => given is not null) is { } unused)
            throw unused.Error("applies only to an FE deck");
        else
            isInSpace = ReadTable(draft.Open(source, PlaceColumns.Layouts(Headings.NodeId)), draft);
        if (draft.NodeIndex.Count == 0)
            throw new InputException(source.Path, null, "it has no nodes");

        if (Option("plane") is { } named)
            draft.Zone.Plane = JointPlane.Named(named.Choice("xy", "xz", "yz"));
        else if (isInSpace || needsSpace)
            (draft.Zone.Plane, draft.Zone.IsInSpace) = (JointPlane.Through(draft.Zone.Places), true);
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

    /// <summary>Returns whether the table has a z.</summary>
    private static bool ReadTable(Table table, JointDraft draft)
    {
        (Column id, PlaceColumns places) = (table.Require(Headings.NodeId), new PlaceColumns(table));
        var normalColumns = NormalColumns.Find(table);
        List<Vector3D> normals = [];
        foreach (TableRow row in table.Rows)
        {
            Add(table.Id(row, id), places.Read(row), draft, cause => table.Error(row, cause));
            if (normalColumns is not null)
                normals.Add(normalColumns.Read(row).Unit);
        }

        draft.Zone.Normals = normalColumns is null ? null : [.. normals];
        if (table.Units.OthersInTitles(places.Columns.First()).FirstOrDefault() is Unit other)
        {
            draft.Warn(
                table.Path, $"a title mentions {other.Name}, but not as the unit of the coordinates, so they are "
                + "read in the joint's units; if that is wrong, give the table's \"units\"");
        }

        return places.Columns.Contains(table.Find(Headings.Z));
    }

    private static void ReadDeck(INodeDeck deck, JsonEntry? ids, JsonEntry? set, TableSource source, JointDraft draft)
    {
        if (ids is not null && set is not null)
            throw set.Error("give either \"ids\" or \"set\"");
        IEnumerable<int> chosen = set is null
            ? ids?.Ids() ?? deck.Ids
            : deck.Set(set.Text()) ?? throw set.Error($"{source.Path} has no node set {set.Text()}");
        InputException Error(string cause) => new(source.Path, null, cause);
        double unit = source.HasOwnUnit ? source.Units.Length : deck.LengthUnit ?? source.Units.Length;
        if (unit != source.Units.Length)
        {
            draft.Warn(source.Path, $"the deck gives its lengths in {Unit.OfLength(unit).Name}, so its nodes are read "
                + "in that; a matrix from the same model needs its own \"units\"");
        }

        foreach (int id in chosen)
        {
            Vector3D place = deck.Has(id)
                ? deck.Position(id)
                : throw (ids ?? set)!.Error($"node {id} is not in {source.Path}");
            Add($"{id}", place * unit, draft, Error);
        }
    }

    public static void Add(string id, Vector3D place, JointDraft draft, Func<string, InputException> error)
    {
        if (!draft.NodeIndex.TryAdd(id, draft.NodeIndex.Count))
            throw error($"node {id} is listed twice");
        if (draft.NodeIndex.Count > Limits.Nodes)
            throw error(
                $"a joint may have up to {Limits.Nodes:N0} nodes; pick the zone's from a deck with \"ids\" or \"set\"");
        if (!(place.Length < 1e13))
            throw error($"the coordinates of node {id} are out of range");
        draft.Joint.Nodes.Add(new Node { Id = id });
        draft.Zone.Places.Add(place);
    }
}
