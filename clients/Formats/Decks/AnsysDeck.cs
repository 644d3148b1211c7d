using System.Text.RegularExpressions;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Matrices;
using FixtureMesh.Formats.Matrices.HarwellBoeing;
using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Decks;

/// <summary>The nodes and node components of an Ansys .cdb, in its blocked form.</summary>
internal sealed partial class AnsysDeck : INodeDeck
{
    private static readonly string[] Labels = ["UX", "UY", "UZ", "ROTX", "ROTY", "ROTZ"];

    private readonly OrderedDictionary<int, (Vector3D Place, Vector3D Angles)> _nodes = [];
    private readonly Dictionary<string, List<int>> _components = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<int> _unread = [];
    private readonly HashSet<Freedom> _held = [];
    private readonly SortedSet<string> _equationKinds = [];
    private InputException? _unreadCause;

    public AnsysDeck(string path)
    {
        using var lines = new LineReader(path);
        while (lines.MoveToContent("!"))
        {
            if (lines.Line.TrimStart() is not [('N' or 'n' or 'C' or 'c' or 'D' or 'd' or '/'), ..])
                continue;
            string code = lines.Line.ToString().Split('!')[0].ToUpperInvariant();
            string[] command = code.Split(',', StringSplitOptions.TrimEntries);
            if (command[0] == "NBLOCK")
                ReadNodes(lines);
            else if (command is ["/UNITS", string system, ..])
                LengthUnit = LengthOf(system);
            else if (command is ["CMBLOCK", string name, "NODE", string count, ..])
                _components[name] = ReadComponent(lines, lines.Integer(count));
            else if (command is ["N", string node, _, ..] && Numbers.TryInteger(node, out int id))
                AddUnread(id, lines);
            else if (command is ["D", string held, string label, ..])
                AddSupport(held, command.Skip(7).Prepend(label));
            else if (command[0] is "CE" or "CP" or "CERIG")
                _equationKinds.Add(command[0]);
        }
    }

    public IReadOnlyList<int> Ids => _nodes.Keys;

    public double? LengthUnit { get; }

    public IEnumerable<string> UnreadConstraints => _equationKinds;

    public static bool Recognises(FileHead head) => head.Lines.Any(line => TellTale().IsMatch(line));

    public bool Has(int node) => _nodes.ContainsKey(node);

    public Constraint? ConstraintOn(Freedom freedom) => _held.Contains(freedom) ? Constraint.Held : null;

    public Vector3D Position(int node) => NodeOf(node).Place;

    /// <summary>A node's axes are turned about z, then about the new x, and then about the new y.</summary>
    public Vector3D[] Directions(int node)
    {
        Vector3D[] axes = Frame.Basic.DirectionsAt(default);
        foreach ((int step, int about) in new[] { 2, 0, 1 }.Index())
        {
            Vector3D axis = axes[about];
            axes = Array.ConvertAll(axes, direction => direction.Turned(axis, NodeOf(node).Angles[step]));
        }

        return axes;
    }

    /// <summary>A negative entry ends a range that the entry before it begins.</summary>
    public IEnumerable<int>? Set(string name) => _components.GetValueOrDefault(name) is not List<int> entries
        ? null
        : entries.SelectMany((entry, at) => entry > 0 || at == 0 ? [entry] : Between(entries[at - 1], -(long)entry));

    private (Vector3D Place, Vector3D Angles) NodeOf(int id) => _unread.Contains(id) ? throw _unreadCause! : _nodes[id];

    /// <summary>Workbench adds remote points with N commands. They matter only if the zone has one.</summary>
    private void AddUnread(int id, LineReader lines)
    {
        _unreadCause ??= lines.Error("nodes are read only from an NBLOCK; write the file with CDWRITE in its blocked "
            + "form, or pick the zone's nodes with \"set\" or \"ids\"");
        _unread.Add(id);
        Add(id, default, lines);
    }

    /// <summary>A D command names a node or a component. One on ALL the selected nodes is passed over.</summary>
    private void AddSupport(string held, IEnumerable<string> labels)
    {
        IEnumerable<int> nodes = Numbers.TryInteger(held, out int id) ? [id] : Set(held) ?? [];
        int[] components = [.. Enumerable.Range(1, 6).Where(each => labels.Intersect([Labels[each - 1], "ALL"]).Any())];
        _held.UnionWith(nodes.SelectMany(_ => components, (node, component) => new Freedom(node, component)));
    }

    private void Add(int id, (Vector3D Place, Vector3D Angles) node, LineReader lines)
    {
        if (_nodes.Count == NodeDecks.MostNodes)
            throw lines.Error($"a deck may have up to {NodeDecks.MostNodes:N0} nodes");
        _nodes[id] = node;
    }

    private IEnumerable<int> Between(int after, long last) => Ids.Where(id => id > after && id <= last).Order();

    private static double? LengthOf(string system) => system switch
    {
        "SI" or "1" or "MKS" or "5" => Units.LengthNamed("m"),
        "UMKS" or "7" => Units.LengthNamed("um"),
        "CGS" or "2" => Units.LengthNamed("cm"),
        "MPA" or "6" => Units.LengthNamed("mm"),
        "BFT" or "3" => Units.LengthNamed("ft"),
        "BIN" or "4" => Units.LengthNamed("inch"),
        _ => null,
    };

    private static string Field(LineReader lines, int start, int width) =>
        start < lines.Line.Length
            ? lines.Line.Slice(start, Math.Min(width, lines.Line.Length - start)).Trim().ToString()
            : "";

    /// <summary>The whole and the real fields of a format such as (1i7,2i9,6e21.13).</summary>
    private static ((int Start, int Width)[] Whole, (int Start, int Width)[] Real) ReadFormat(LineReader lines)
    {
        bool isFormat = lines.MoveNext() && lines.Line.TrimStart() is ['(', ..];
        FortranFormat? format = isFormat ? new FortranFormat(lines.Line.ToString().Split('!')[0], lines) : null;
        return format?.FieldsOf(areWhole: true) is [_, ..] whole
            ? (whole, format.FieldsOf(areWhole: false))
            : throw lines.Error("expected a format such as (3i9,6e21.13e3)");
    }

    private static List<int> ReadComponent(LineReader lines, int count)
    {
        int width = ReadFormat(lines).Whole[0].Width;
        List<int> entries = [];
        while (entries.Count < count)
        {
            if (!lines.MoveToContent())
                throw lines.Error("the file ends within a CMBLOCK");
            for (int start = 0; Field(lines, start, width) is { Length: > 0 } field; start += width)
                entries.Add(lines.Integer(field));
        }

        return entries;
    }

    /// <summary>Fields may touch, and those at the end of a line that are 0 are left out.</summary>
    private void ReadNodes(LineReader lines)
    {
        ((int Start, int Width)[] whole, (int Start, int Width)[] real) = ReadFormat(lines);
        if (real.Length == 0)
            throw lines.Error("the format of the NBLOCK has no fields for the coordinates");
        double Real(int index) =>
            index < real.Length && Field(lines, real[index].Start, real[index].Width) is { Length: > 0 } field
                ? lines.Real(field)
                : 0;
        while (lines.MoveToContent("!"))
        {
            if (lines.Line.TrimStart() is ['-', '1', ..] or ['N' or 'n', ',', ..])
                return;
            int id = lines.Integer(Field(lines, whole[0].Start, whole[0].Width));
            Add(id, (new(Real(0), Real(1), Real(2)), new(Real(3), Real(4), Real(5))), lines);
        }

        throw lines.Error("the file ends within an NBLOCK");
    }

    [GeneratedRegex(@"^\s*(NBLOCK\s*,|/PREP7\b|/COM,\s*ANSYS)", RegexOptions.IgnoreCase)]
    private static partial Regex TellTale();
}
