using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Meshes;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>Reads the holes: from a table that gives each one's node or place, or as a regular grid.</summary>
internal sealed class HoleReader(JointDraft draft, ZoneFinder? finder = null)
{
    private static readonly ColumnName[][] Layouts =
        [[Headings.HoleId, Headings.Node], .. PlaceColumns.Layouts(Headings.HoleId)];

    private static readonly ColumnName FootDiameter = new("footDiameter", "footdia", "fastenerfootdiameter");

    private readonly HashSet<string> _ids = [];
    private readonly Dictionary<int, string> _holeAt = [];
    private readonly List<Vector3D> _places = [];

    public static void Read(JsonEntry entry, JointDraft draft)
    {
        if (entry.IsObject && entry["grid"] is not null)
            new HoleReader(draft).ReadGrid(entry);
        else
            new HoleReader(draft).ReadTable(draft.TableOf(entry), Layouts);
    }

    /// <summary>
    /// Reads holes by their places in space, each of which becomes a node of a zone that is being derived.
    /// </summary>
    public static void ReadInto(ZoneFinder finder, JsonEntry entry, JointDraft draft) => new HoleReader(draft, finder)
        .ReadTable(draft.TableOf(entry), [Headings.HoleId, Headings.X, Headings.Y, Headings.Z]);

    private void ReadGrid(JsonEntry entry)
    {
        foreach ((int index, (double x, double y)) in NodeReader.GridPoints(entry, Limits.Holes, draft).Index())
        {
            var places = new HolePlaces(draft, draft.FileOf("joint")!, $"the hole at ({x}, {y})", entry.Error);
            Add(new Hole(places.At(draft.Finder.Map(x, y))) { Id = $"H{index + 1:000}" }, entry.Error);
        }
    }

    private void ReadTable(TableSource source, params ColumnName[][] layouts)
    {
        Table table = draft.Open(source, layouts);
        draft.NoteFile("joint.holes", table.Path);
        Column id = table.Require(Headings.HoleId);
        Column? node = finder is null ? table.Take(Headings.Node) : null, force = table.Take(Headings.Force);
        Column? thrust = table.Take(Headings.Thrust), foot = table.Take(FootDiameter);
        StiffnessColumn? stiffness = StiffnessColumn.Find(table, source.Units, cause => draft.Warn(table.Path, cause));
        PlaceColumns? places = node is null ? new PlaceColumns(table) : null;
        var notes = new HoleNotes(table, draft);
        foreach (TableRow row in table.Rows)
        {
            string name = table.Id(row, id);
            Hole hole = places is null ? new() { Node = NodeNamed(table, row, node!) } : At(table, row, places, name);
            hole.Id = name;
            if (force is not null && row[force.Index].Length > 0)
                hole.Force = table.Force(row, force) is > 0 and double own
                    ? own
                    : throw table.Error(row, force, "must be above 0; to keep a hole free, forbid it");
            if (thrust is not null && row[thrust.Index].Length > 0)
                hole.Thrust = table.Force(row, thrust) is >= 0 and double own
                    ? own
                    : throw table.Error(row, thrust, "must be 0, to leave the hole out, or above");
            if (foot is not null && row[foot.Index].Length > 0)
                hole.FootDiameter = FootIn(table, row, foot);
            hole.Stiffness = stiffness?.Read(row, mayBeEmpty: draft.Joint.FastenerStiffness > 0) ?? 0;
            notes.Read(row, hole);
            Add(hole, cause => table.Error(row, cause));
        }

        RequireTemporaryPreload(table, force);
        if (_ids.Count == 0)
            throw new InputException(table.Path, null, "it has no holes");
        table.Units.RequireSettledForces([.. new[] { force, thrust }.OfType<Column>()], stiffness?.ForceSize);
        bool areOnPlane = places is { HasAllThree: true } && finder is null && draft.Zone.Surface is null;
        if (areOnPlane && OffPlanePoints.Find(_places, draft.Zone, new TableLog(table, draft)) is [int far, ..])
        {
            throw new InputException(table.Path, null, $"hole {draft.Joint.Holes[far].Id} lies over "
                + $"{OffPlanePoints.ThickestStack} mm off the plane of the nodes; leave out the holes of other joints");
        }

        Column[] unread = [.. table.Columns.Where(column => table.Report.Columns[column.Index].Use is null)];
        Column? likeThrust = thrust is null ? Array.Find(unread, column => column.Key.Contains("thrust")) : null;
        Column? likeForce = unread.FirstOrDefault(column => LooksLikeAForce(column) && column != likeThrust);
        WarnIfLeftOut(table, likeThrust, "each drill's thrust", "thrust");
        WarnIfLeftOut(table, force is null ? likeForce : null, "each fastener's force", "force");
    }

    private static double FootIn(Table table, TableRow row, Column foot) =>
        table.Length(row, foot) is var own && (own == 0 || (own >= 1 && own <= Limits.FootDiameter))
            ? own
            : throw table.Error(row, foot, $"must be from 1 to {Limits.FootDiameter} mm; give its unit in the heading");

    private static bool LooksLikeAForce(Column column) => column.Unit is { IsLength: false }
        || Headings.WordsOf(column.Title).Any(word => word is "force" or "load" or "preload" or "torque" or "tension");

    /// <summary>A drawing's table of holes gives the preload of the final bolts, which pull much harder.</summary>
    private void RequireTemporaryPreload(Table table, Column? force)
    {
        bool isPreload = force is { IsNamed: false } && force.Key.Contains("pre", StringComparison.Ordinal);
        if (!isPreload
            || draft.Joint.Holes.FirstOrDefault(hole => hole.Force > draft.Joint.FastenerForce) is not { } hole)
            return;
        throw table.HeaderError($"column {force!.Label} gives hole {hole.Id} {hole.Force:G6} N, more than the joint's "
            + "fastenerForce; if that is the force of its temporary fastener, name the column as \"force\" under "
            + "\"columns\", and otherwise remove it");
    }

    private void WarnIfLeftOut(Table table, Column? column, string content, string key)
    {
        if (column is not null)
            draft.Warn(
                table.Path,
                $"column {column.Label} is left out; if it holds {content}, name it as \"{key}\" under \"columns\"");
    }

    /// <summary>A "Grid" is a node to Nastran, and a square of the sheet on a drawing.</summary>
    private int NodeNamed(Table table, TableRow row, Column column)
    {
        int node = draft.NodeOf(table, row, column);
        if (column.Key != "grid" || table.Find(Headings.X) is not { } x || table.Find(Headings.Y) is not { } y)
            return node;
        (double X, double Y) place = draft.Finder.Map(table.Length(row, x), table.Length(row, y));
        return draft.Finder.NearestNode(place, table.Path) == node
            ? node
            : throw table.Error(
                row, column, $"node {row[column.Index]} is not at this hole's coordinates; if the column "
                + $"does hold nodes, say \"columns\": {{\"node\": \"{column.Title}\"}}, and otherwise rename it");
    }

    private Hole At(Table table, TableRow row, PlaceColumns places, string id)
    {
        Vector3D place = places.Read(row);
        InputException Error(string cause) => table.Error(row, cause);
        _places.Add(place);
        if (finder is not null)
            return new Hole { Node = finder.AddHole(id, place, Error) };
        var onJoint = new HolePlaces(draft, table.Path, $"hole {id}", Error);
        return places.HasAllThree ? onJoint.At(place) : onJoint.At(places.OnJoint(place, draft.Zone.PlaneOrXy));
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
