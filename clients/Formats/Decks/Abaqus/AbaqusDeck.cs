using System.Text.RegularExpressions;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Matrices;
using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Decks.Abaqus;

/// <summary>
/// The nodes of an Abaqus or CalculiX deck: those of a flat one, or those of one instance, where it is placed.
/// </summary>
internal sealed partial class AbaqusDeck : INodeDeck
{
    /// <summary>These make or move nodes in ways that are not read, so the places would be wrong.</summary>
    private static readonly string[] Unread = ["ngen", "nfill", "ncopy", "nmap"];

    private readonly Dictionary<string, Piece> _parts = new(StringComparer.OrdinalIgnoreCase);
    private readonly OrderedDictionary<string, Piece> _instances = new(StringComparer.OrdinalIgnoreCase);
    private readonly Piece _top = new(), _chosen;
    private readonly List<double[]> _rows = [];
    private readonly List<Block> _blocks = [];
    private readonly string[] _keptKeywords;
    private readonly AbaqusElements _elements = new();
    private readonly AbaqusTransforms _transforms;
    private readonly AbaqusConstraints _constraints;
    private readonly Lazy<Dictionary<int, IsotropicMaterial?>> _materials;
    private Piece _present;
    private Frame _system = Frame.Basic;
    private long _size;

    public AbaqusDeck(string path, string? instance, bool readsElements = false)
    {
        _present = _top;
        string[] ofElements = [.. AbaqusSections.Keywords, .. AbaqusConstraints.Keywords, .. AbaqusMaterials.Keywords];
        _keptKeywords = [AbaqusTransforms.Keyword, .. readsElements ? ofElements : []];
        string[] ofMesh = readsElements ? ["element", NamedSets.OfElements] : [];
        var file = new KeywordFile(["node", NamedSets.OfNodes, "system", "instance", .. ofMesh, .. _keptKeywords]);
        foreach (DeckLine line in file.Read(path))
        {
            if (line.Fields is null)
                Begin(line);
            else
                Add(line);
        }

        _chosen = Choose(path, instance);
        var chosen = new ChosenPiece(_chosen, _top, _instances, _blocks);
        (_transforms, Elements) = (new AbaqusTransforms(chosen), AbaqusSections.ElementsOf(chosen));
        _constraints = new AbaqusConstraints(chosen, this);
        _materials = new(() => AbaqusMaterials.Of(chosen));
    }

    public IReadOnlyList<int> Ids => _chosen.Nodes.Keys;

    public IReadOnlyList<Element> Elements { get; }

    public IEnumerable<string> OtherElementTypes => _elements.OtherTypes;

    public IEnumerable<Freedom> Dependents => _constraints.Links.Dependents;

    public IEnumerable<string> UnreadConstraints => _constraints.Links.Unread;

    public static bool Recognises(FileHead head) => head.Lines.Any(line => TellTale().IsMatch(line));

    public bool Has(int node) => _chosen.Nodes.ContainsKey(node);

    public IsotropicMaterial? MaterialOf(Element element) => _materials.Value.GetValueOrDefault(element.Id);

    public Constraint? ConstraintOn(Freedom freedom) => Has(freedom.Node) ? _constraints.On(freedom) : null;

    public bool IsTransformed(int node) => _transforms.Of(node) is not null;

    public Vector3D[]? HeldDirections(int node) => _transforms.AxesOf(node, Position(node))
        ?.Where((_, axis) => _constraints.Held.Contains(new Freedom(node, axis + 1)))
        .ToArray();

    public Vector3D Position(int node) => _chosen.Placing.ToBasic(_chosen.Nodes[node]);

    public Vector3D[] Directions(int node) => _transforms.Of(node) is Block transform
        ? throw new InputException(transform.Path, $"line {transform.Line}", "*TRANSFORM turns the components of "
            + "nodes; give the part's \"normal\" as a component, 1 to 3")
        : Frame.Basic.DirectionsAt(default);

    public IEnumerable<int>? Set(string name) =>
        (_chosen.OfAssembly.Find(NamedSets.OfNodes, name) ?? _chosen.Own.Find(NamedSets.OfNodes, name))?.InOrder();

    /// <summary>*SYSTEM: the origin and a point on the x axis, then a point in the xy plane.</summary>
    private static Frame SystemOf(List<double[]> rows, LineReader place)
    {
        Vector3D origin = At(rows[0], 0), up = Vector3D.Axis(2);
        if (rows[0].Length <= 3)
            return Frame.Basic with { Origin = origin };
        Vector3D x = At(rows[0], 3) - origin, z = rows.Count > 1 ? x.Cross(At(rows[1], 0) - origin) : up;
        return Frame.Along('R', origin, z, x) ?? throw place.Error("the points of this *SYSTEM lie on one line");
    }

    /// <summary>*INSTANCE: a shift, and then a turn about the line through two points.</summary>
    private static Frame Moved(Frame frame, double[] row, LineReader place)
    {
        if (row.Length <= 3)
            return frame with { Origin = frame.Origin + At(row, 0) };
        Vector3D from = At(row, 0), axis = At(row, 3) - from;
        if (row.Length != 7 || !(axis.Length > 0))
            throw place.Error("an instance's turn needs two distinct points and an angle");
        Vector3D Turn(Vector3D vector) => vector.Turned(axis.Unit, row[6]);
        return new Frame('R', from + Turn(frame.Origin - from), Turn(frame.X), Turn(frame.Y), Turn(frame.Z));
    }

    private static Vector3D At(double[] row, int first) =>
        new(row.ElementAtOrDefault(first), row.ElementAtOrDefault(first + 1), row.ElementAtOrDefault(first + 2));

    private void Begin(DeckLine line)
    {
        Keyword keyword = line.Keyword;
        string Name() => keyword["name"] ?? throw line.Place.Error("the keyword has no NAME");
        _rows.Clear();
        _elements.Begin(line);
        if (Unread.Contains(keyword.Name))
            throw line.Place.Error(
                $"*{keyword.Name.ToUpperInvariant()} is not read; export the mesh with each node written out");
        if (_keptKeywords.Contains(keyword.Name))
            _blocks.Add(new Block(keyword, _present, line.Place.Path, line.Place.Number));
        if (keyword.Name == "nset" && keyword["elset"] is not null)
        {
            SetOf(OwnerOf(keyword), keyword).Fault ??=
                line.Place.Error("a node set that is made from an ELSET is not read; list its nodes");
        }

        if (keyword.Name is "part" or "instance" or "endpart" or "endinstance" or "system")
            _system = Frame.Basic;
        _present = keyword.Name switch
        {
            "part" => _parts[Name()] = new Piece(),
            "instance" => _instances[Name()] = CopyOf(_parts.GetValueOrDefault(keyword["part"] ?? ""), line.Place),
            "endpart" or "endinstance" => _top,
            _ => _present,
        };
    }

    private Piece CopyOf(Piece? part, LineReader place)
    {
        if (part is null)
            throw place.Error("the instance's part is not defined before it");
        Grow(part.Nodes.Count + part.Elements.Count + part.Own.Members, place);
        return new Piece { Nodes = new(part.Nodes), Elements = [.. part.Elements], Own = part.Own.Copy(), Part = part };
    }

    private void Add(DeckLine line)
    {
        if (line.Keyword.Name == "node")
            AddNode(line);
        else if (line.Keyword.Name is NamedSets.OfNodes or NamedSets.OfElements)
            AddToSet(line);
        else if (line.Keyword.Name == "element")
            AddElement(line);
        else if (_keptKeywords.Contains(line.Keyword.Name))
            Keep(line);
        else
            _rows.Add([.. line.Fields!.Select((_, field) => line.Real(field))]);
        if (line.Keyword.Name == "system")
            _system = SystemOf(_rows, line.Place);
        if (line.Keyword.Name == "instance")
            _present.Placing = Moved(_present.Placing, _rows[^1], line.Place);
    }

    private void AddNode(DeckLine line)
    {
        int id = line.Place.Integer(line.Fields![0]);
        Vector3D given = line.Point(1);

        // Abaqus measures a sphere's last angle up from the xy plane, where Nastran's second runs down from z.
        Vector3D local = line.Keyword["system"]?.ToUpperInvariant() switch
        {
            null or "R" => given,
            "C" => (Frame.Basic with { Kind = 'C' }).ToBasic(given),
            "S" => (Frame.Basic with { Kind = 'S' }).ToBasic(new(given.X, 90 - given.Z, given.Y)),
            _ => throw line.Place.Error("the SYSTEM of its *NODE must be R, C or S"),
        };
        Grow(1, line.Place);
        _present.Nodes[id] = _system.ToBasic(local);
        if (line.Keyword["nset"] is string set)
            _present.Own.Named(NamedSets.OfNodes, set).Nodes.Add(id);
    }

    private void AddElement(DeckLine line)
    {
        if (_elements.Add(line) is not Element element)
            return;
        Grow(1, line.Place);
        _present.Elements.Add(element);
        if (line.Keyword["elset"] is string set)
            _present.Own.Named(NamedSets.OfElements, set).Nodes.Add(element.Id);
    }

    private void Keep(DeckLine line)
    {
        Grow(line.Fields!.Length, line.Place);
        _blocks[^1].Rows.Add(line.Fields);
    }

    /// <summary>The set that a keyword defines, as far as its members are of one piece.</summary>
    private NodeSet SetOf(Piece owner, Keyword keyword)
    {
        NodeSet set =
            (owner == _present ? owner.Own : owner.OfAssembly).Named(keyword.Name, keyword[keyword.Name] ?? "");
        set.IsSorted = keyword["unsorted"] is null;
        return set;
    }

    /// <summary>A member is a node or a set. In an assembly, its instance may stand before it: Skin-1.5.</summary>
    private (Piece Owner, string Member) MemberOf(Piece owner, string member) =>
        member.Split('.', 2) is [string instance, string own] && _instances.TryGetValue(instance, out Piece? piece)
            ? (piece, own)
            : (owner, member);

    private Piece OwnerOf(Keyword keyword) => _instances.GetValueOrDefault(keyword["instance"] ?? "", _present);

    private void AddToSet(DeckLine line)
    {
        string[] fields = Array.FindAll(line.Fields!, field => field.Length > 0);
        if (line.Keyword["generate"] is null)
            Array.ForEach(fields, field => AddMember(line, field.Trim('"')));
        else
            AddRange(line, fields);
    }

    private void AddMember(DeckLine line, string written)
    {
        (Piece owner, string member) = MemberOf(OwnerOf(line.Keyword), written);
        (NodeSet set, string kind) = (SetOf(owner, line.Keyword), line.Keyword.Name);
        if (Numbers.TryInteger(member, out int id))
        {
            Grow(1, line.Place);
            set.Nodes.Add(id);
        }
        else if ((owner.Own.Find(kind, member) ?? owner.OfAssembly.Find(kind, member)) is NodeSet other)
        {
            Grow(other.Nodes.Count, line.Place);
            set.Nodes.AddRange(other.Nodes);
            set.Fault ??= other.Fault;
        }
        else
        {
            set.Fault ??= line.Place.Error($"there is no node set {InputException.Quote(member)} before this line");
        }
    }

    private void AddRange(DeckLine line, string[] fields)
    {
        int[] range = [.. fields.Select(field => line.Place.Integer(field)), 1];
        if (range is not [int first, int last, > 0 and int step, ..] || last < first)
            throw line.Place.Error("expected a first node, a last one and a step");
        long count = ((long)last - first) / step + 1;
        Grow(count, line.Place);
        SetOf(OwnerOf(line.Keyword), line.Keyword).Nodes
            .AddRange(Enumerable.Range(0, (int)count).Select(index => first + index * step));
    }

    private void Grow(long count, LineReader place)
    {
        if ((_size += count) > 3L * NodeDecks.MostNodes)
            throw place.Error($"a deck may have up to {3L * NodeDecks.MostNodes:N0} nodes, elements and set members");
    }

    /// <summary>
    /// Instances number their nodes each for itself, so only one can be read. A reference point is no rival.
    /// </summary>
    private Piece Choose(string path, string? instance)
    {
        IReadOnlyDictionary<string, Piece> pieces = _instances.Count > 0 ? _instances : _parts;
        string[] names = [.. pieces.Where(piece => piece.Value.Nodes.Count > 0).Select(piece => piece.Key)];
        string known = string.Join(", ", names.DefaultIfEmpty("none"));
        if (instance is not null)
            return pieces.GetValueOrDefault(instance)
                ?? throw new InputException(path, null, $"it has no instance {instance}; it has {known}");
        return names switch
        {
            [] => _top,
            [string only] => pieces[only],
            _ => throw new InputException(
                path, null, $"it has the instances {known}; name one with \"instance\" in the joint file"),
        };
    }

    [GeneratedRegex(@"^\s*\*(NODE|HEADING|PART|INCLUDE|PREPRINT|ASSEMBLY|SYSTEM)\s*(,|$)", RegexOptions.IgnoreCase)]
    private static partial Regex TellTale();
}
