using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Fitting.Measuring;
using FixtureMesh.Formats.Decks;
using FixtureMesh.Formats.Meshes;
using FixtureMesh.Formats.Straining;
using FixtureMesh.Formats.Tables;
using FixtureMesh.Formats.Text;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>What is read of the parts beside how they bend at the zone.</summary>
[Flags]
public enum PartDetails
{
    None = 0,

    /// <summary>Their insides, for strain. A joint that has them gets another id.</summary>
    Insides = 1,

    /// <summary>Their FE nodes, for load cards.</summary>
    LoadPaths = 2,
}

/// <summary>A joint as it is read from files, with the file that each of its fields came from.</summary>
public sealed class JointDraft
{
    private readonly Dictionary<string, string> _files = [];
    private readonly List<(string File, string Text)> _warnings = [];
    private readonly List<PointTable> _gaps = [];
    private readonly List<TableReport?> _gapReports = [];

    internal JointDraft(string path) => (_files["joint"], Zone, Finder) = (path, new Zone(Joint), new NodeFinder(this));

    public JointUpload Upload { get; } = new();

    public Joint Joint => Upload.Joint;

    /// <summary>What was left out or assumed while reading, in all but the gaps.</summary>
    public IReadOnlyList<string> Warnings => _warnings.ConvertAll(warning => $"{warning.File}: {warning.Text}");

    /// <summary>
    /// Where the gaps came from, with every doubt about them. Tables have theirs once they are fitted.
    /// </summary>
    public IReadOnlyList<Measurement> Measurements { get; private set; } = [];

    /// <summary>
    /// A table of shims as they were made. It is read once the joint is stored, and has its aircraft.
    /// </summary>
    public string? MadeShimFile { get; set; }

    /// <summary>How each part was read, for people.</summary>
    public List<string> PartSources { get; } = [];

    /// <summary>The joint file's own units, as it names them.</summary>
    public string UnitNames { get; internal set; } = "mm, N";

    /// <summary>What was understood of each table.</summary>
    public List<TableReport> Tables { get; } = [];

    internal Zone Zone { get; }

    /// <summary>The deck that the nodes came from, if they did.</summary>
    internal INodeDeck? NodeDeck { get; set; }

    /// <summary>Where that deck is.</summary>
    internal DeckEntry? NodeDeckEntry { get; set; }

    internal NodeFinder Finder { get; }

    /// <summary>The model that it was taken from. Null if it was read from its files.</summary>
    internal string? StoredId { get; init; }

    /// <summary>The tables of gaps, one for each interface.</summary>
    internal IReadOnlyList<PointTable> Gaps => _gaps;

    /// <summary>As in GapTable.</summary>
    internal string? NodePlane => StoredId is null ? Zone.Plane?.Name ?? "" : null;

    /// <summary>Whether the nodes were found from the meshes.</summary>
    internal bool IsDerived { get; set; }

    /// <summary>Whether the nodes' x and y are those of a curved surface laid flat.</summary>
    internal bool IsUnrolled { get; set; }

    /// <summary>Where each node meets the mesh of each part that goes by position.</summary>
    internal Dictionary<(int Part, int Node), Crossing> Ties { get; } = [];

    /// <summary>The broad faces of each such part's mesh.</summary>
    internal Dictionary<int, Skin> Skins { get; } = [];

    /// <summary>By part, but only if they were asked for. They keep the parts' decks in memory.</summary>
    internal Dictionary<int, LoadPath> LoadPaths { get; } = [];

    internal PartDetails Details { get; set; }

    internal Units Units { get; set; } = Units.Standard;

    internal Dictionary<string, int> NodeIndex { get; } = [];

    /// <summary>The file behind a field that the model store has refused, such as joint.parts[1].stiffness_array_id.</summary>
    public string? FileOf(string field) =>
        _files.Where(source => field.StartsWith(source.Key, StringComparison.Ordinal)).OrderByDescending(source => source.Key.Length).FirstOrDefault().Value;

    internal void NoteFile(string field, string file) => _files[field] = file;

    internal void Warn(string file, string warning) => _warnings.Add((file, warning));

    /// <summary>Adds the next interface's gaps.</summary>
    /// <param name="table">Null for a uniform gap.</param>
    internal void AddGaps(PointTable gaps, TableReport? table)
    {
        string file = table?.File ?? _files["joint"];
        (_files[$"gap_tables[{_gaps.Count}]"], _files[$"joint.gap_array_ids[{_gaps.Count}]"]) = (file, file);
        if (table is not null)
            gaps.Points.ArrayId = Upload.AddArray(gaps.Values);
        if (NodePlane is not null)
            gaps.Given.NodePlane = NodePlane;
        _gaps.Add(gaps);
        _gapReports.Add(table);
        Upload.GapTables.Add(gaps.Given);
    }

    internal void NoteFitted(IReadOnlyList<Measurement> records)
    {
        Measurements = records;
        foreach (Measurement record in records)
            _gapReports.ElementAtOrDefault(record.InterfaceIndex)?.Complete(record);
    }

    /// <summary>Opens a table, and keeps its report.</summary>
    internal Table Open(TableSource source, params ColumnName[][] layouts)
    {
        var table = Table.Open(source, layouts);
        Tables.Add(table.Report);
        return table;
    }

    /// <summary>The index of the node that a cell names.</summary>
    internal int NodeOf(Table table, TableRow row, Column column) => NodeIndex.TryGetValue(table.Id(row, column), out int node)
        ? node
        : throw table.Error(row, column, $"node {InputException.Quote(row[column.Index])} is not in {Path.GetFileName(FileOf("joint.nodes"))}");

    /// <summary>Reads a table's entry: a file name, or an object that also says how to read it.</summary>
    internal TableSource TableOf(JsonEntry entry, params string[] moreKeys)
    {
        if (!entry.IsObject)
            return new TableSource(entry.FilePath()) { Units = Units };
        entry.WithKeys(["file", "sheet", "units", "encoding", "decimal", "columns", .. moreKeys]);
        return new TableSource(entry.Require("file").FilePath())
        {
            Sheet = entry["sheet"]?.Text(),
            Units = UnitsOf(entry),
            HasOwnUnit = entry["units"]?["length"] is not null,
            HasOwnForceUnit = entry["units"]?["force"] is not null,
            Named = entry["columns"] is { IsList: false } named ? NamedColumns(named) : [],
            Headings = entry["columns"] is { IsList: true } listed
                ? [.. listed.Items().Select(item => item.Text())]
                : null,
            Encoding = entry["encoding"] is { } name ? TextFile.EncodingNamed(name.Text()) ?? throw name.Error("is not a known encoding; try one such as \"windows-1252\"") : null,
            DecimalMark = entry["decimal"] is { } mark ? mark.Text() is "." or "," ? mark.Text()[0] : throw mark.Error("must be \".\" or \",\"") : null,
        };
    }

    /// <summary>The units that an object gives under "units", and the joint's for any that it does not.</summary>
    internal Units UnitsOf(JsonEntry owner)
    {
        JsonEntry? units = owner["units"]?.WithKeys("length", "force");
        return new Units(
            units?["length"] is { } length ? Units.LengthNamed(length.Text()) ?? throw length.Error("must be mm, cm, m, um, inch or mil") : Units.Length,
            units?["force"] is { } force ? Units.ForceNamed(force.Text()) ?? throw force.Error("must be N, daN, kN or lbf") : Units.Force);
    }

    private static Dictionary<string, string> NamedColumns(JsonEntry columns) => columns
        .WithKeys("id", "node", "hole", "x", "y", "z", "gap", "aircraft", "unit", "force", "feNode", "nx", "ny", "nz",
            "thrust", "stiffness", "pilot", "diameter", "partNumber", "footDiameter")
        .Pairs()
        .ToDictionary(pair => pair.Key, pair => pair.Value.Text());
}
