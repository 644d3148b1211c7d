using FixtureMesh.Formats.Decks;
using FixtureMesh.Formats.Matrices;
using FixtureMesh.Formats.Meshes;
using FixtureMesh.Formats.Straining;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>Reads a part: rigid, a plate, or a matrix from a file.</summary>
internal sealed class PartReader
{
    private const string HowToMap = "name the file that gives each row's node and component under \"dofs\"";

    private static readonly string[] Kinds = ["stiffness", "compliance", "plate", "rigid"];

    /// <summary>The keys that only a matrix with named rows can use.</summary>
    private static readonly string[] FeKeys = ["zone", "normal", "supports", "grids"];

    private readonly JointDraft _draft;
    private readonly Part _part;
    private readonly int _index;
    private readonly string _kind;
    private MatrixSource? _source;
    private PartMesh? _mesh;

    /// <summary>Adds the part to the joint, so far with its name alone.</summary>
    public PartReader(JsonEntry entry, JointDraft draft)
    {
        (Entry, _draft, _index) = (entry, draft, draft.Joint.Parts.Count);
        entry.WithKeys(["name", "units", "loads", "covers", "floating", "maxStrain", .. Kinds, .. FeKeys]);
        _kind =
            Array.FindAll(Kinds, kind => entry[kind] is { } given && (kind != "rigid" || given.Flag())) is [string only]
            ? only
            : throw entry.Error("give one of 'stiffness', 'compliance', 'plate' and 'rigid'");
        _part = new Part { Name = entry["name"]?.Text() ?? $"part {_index + 1}" };
        _part.Floating = entry["floating"]?.Flag() ?? false;
        if (_part.Floating && _kind == "rigid")
            throw entry.Require("floating").Error("a rigid part stays where it is; give the part's matrix or plate");
        _part.MaxStrain = entry["maxStrain"] is { } limit ? StrainLimitIn(limit) : 0;
        draft.Joint.Parts.Add(_part);
    }

    public JsonEntry Entry { get; }

    public string Name => _part.Name;

    public bool IsByPosition => Entry["zone"] is { IsText: true } zone && Spelling.Fold(zone.Text()) == "byposition";

    /// <summary>Whether it leaves its share of the zone to be found from its mesh.</summary>
    public bool CanGoByPosition => _kind != "plate" && Entry["grids"] is not null && Entry["covers"] is null
        && (Entry["zone"] is null || IsByPosition);

    /// <summary>Whether its table of covers lists the nodes in another order than the joint does.</summary>
    public bool CoversInOwnOrder { get; set; }

    private int[] Covered =>
        _part.Covers.Count > 0 ? [.. _part.Covers] : [.. Enumerable.Range(0, _draft.Joint.Nodes.Count)];

    public bool IsMatrix => _kind is "stiffness" or "compliance";

    /// <summary>A part's elements have a node in its matrix. A rigid part has those that no other part does.</summary>
    /// <param name="others">The meshes that were read before it.</param>
    public PartMesh ReadMesh(List<PartMesh> others)
    {
        JsonEntry grids = Grids();
        HashSet<int> own = [.. (LabelledSource()?.Freedoms ?? []).Select(freedom => freedom.Node)];
        bool IsOwn(INodeDeck deck, Element element) =>
            IsMatrix ? own.Overlaps(element.Nodes) : !others.Exists(other => other.Owns(deck, element));
        _mesh = PartMesh.Read(_index, Name, grids, _draft.UnitsOf(Entry).Length, IsOwn);
        return _mesh = LabelledSource() is MatrixSource source
            ? _mesh with { Motions = new NodeMotions(source, ZoneMap.Supported(Entry), new(_mesh.Deck)) }
            : _mesh;
    }

    public void Read()
    {
        Units units = _draft.UnitsOf(Entry);
        ZoneMap? zone = null;
        if (IsMatrix)
        {
            zone = ReadMatrix(units.Stiffness);
        }
        else
        {
            RefuseFeKeys(
                _kind == "rigid" && _mesh is not null ? ["normal", "supports"] : FeKeys, "applies only to a matrix");
            _draft.PartSources.Add(_kind == "rigid" ? "rigid" : "the plate model");
            if (_kind == "rigid")
                _part.Rigid = true;
            else
                _part.Plate = PlateReader.Read(Entry.Require("plate"), units, _part.Floating);
        }

        if (_kind != "rigid" && _draft.Details.HasFlag(PartDetails.Insides))
            ReadInside(zone, units);
        if (_kind != "rigid" && _draft.Details.HasFlag(PartDetails.LoadPaths))
            _draft.LoadPaths[_index] = zone?.ToLoadPath(units) ?? new LoadPath(Shares: null, units);
        foreach (JsonEntry load in Entry["loads"]?.Items() ?? [])
            _part.Loads.AddRange(LoadReader.Read(load, units, Covered, _draft));
        _draft.NoteFile($"joint.parts[{_index}].loads", _draft.FileOf("joint")!);
        (_source, _mesh) = (null, null);
    }

    private static double[] Scaled(double[] values, double factor)
    {
        for (int i = 0; factor != 1 && i < values.Length; i++)
            values[i] *= factor;
        return values;
    }

    private JsonEntry Grids() =>
        Entry["grids"] ?? throw Entry.Error("a zone by position needs the part's mesh under \"grids\"");

    private MatrixSource? LabelledSource()
    {
        _source ??= IsMatrix ? MatrixSource.Read(Entry.Require(_kind), _kind, null, _draft) : null;
        return _source is { Freedoms: null }
            ? throw Grids().Error($"the rows of {Path.GetFileName(_source.Path)} have no labels; {HowToMap}")
            : _source;
    }

    private double StrainLimitIn(JsonEntry limit)
    {
        if (_kind == "rigid")
            throw limit.Error("a rigid part has no strain");
        return limit.Positive() >= 1
            ? limit.Positive()
            : throw limit.Error("is in microstrain; a strain of 0.3% is 3000");
    }

    private void ReadInside(ZoneMap? zone, Units units)
    {
        const string Reduced = "it is given as a reduced matrix, which says nothing of the inside of the part";
        try
        {
            _part.Inside = _kind switch
            {
                "plate" => new PartInside(),
                "stiffness" when zone is not null => zone.ToInside(units),
                _ => throw new NoInsideException(Reduced),
            };
        }
        catch (Exception lack) when (lack is NoInsideException or InputException)
        {
            _part.NoInside = lack is InputException fault ? fault.Finding : lack.Message;
            if (Entry["maxStrain"] is { } limit)
                throw limit.Error($"cannot be checked, since {_part.NoInside}");
        }
    }

    /// <summary>Returns null for a matrix whose rows are simply the nodes.</summary>
    private ZoneMap? ReadMatrix(double stiffnessUnit)
    {
        IReadOnlyList<Node>? plainNodes = FeKeys.All(key => Entry[key] is null) ? _draft.Joint.NodesOf(_part) : null;
        MatrixSource source = _source ?? MatrixSource.Read(Entry.Require(_kind), _kind, plainNodes, _draft);
        _draft.NoteFile($"joint.parts[{_index}]", source.Path);
        _draft.PartSources.Add($"{_kind} {source.Describe()}");
        ZoneMap? zone = source.Freedoms is null ? null : new ZoneMap(Entry, source, _mesh, Covered, _draft);
        if (_kind == "compliance")
            SetCompliance(Scaled(zone?.ToCompliance() ?? Dense(source), 1 / stiffnessUnit));
        else if (zone is not null)
            _part.SparseStiffness = zone.ToSparse(stiffnessUnit, _part.Floating);
        else
            _part.StiffnessArrayId = _draft.Upload.AddArray(Scaled(Dense(source), stiffnessUnit));
        return zone;
    }

    /// <summary>A server of an earlier release would pass over "floating", but refuses a free compliance.</summary>
    private void SetCompliance(double[] values)
    {
        if (_part.Floating)
            _part.FreeComplianceArrayId = _draft.Upload.AddArray(values);
        else
            _part.ComplianceArrayId = _draft.Upload.AddArray(values);
    }

    /// <summary>A matrix with a row for each node that the part covers, or for each of the joint's.</summary>
    private double[] Dense(MatrixSource source)
    {
        (string path, FileMatrix matrix, int[] covered) = (source.Path, source.Matrix, Covered);
        RefuseFeKeys(FeKeys, $"the rows of {Path.GetFileName(path)} have no labels; {HowToMap}");
        if (matrix.Rows == covered.Length - 1 && matrix.RowLabels is not null)
        {
            throw new InputException(path, null, "its first cell is no number, so its first row and column are taken "
                + $"for labels; that leaves {matrix.Rows} rows for {covered.Length} nodes");
        }

        if (matrix.Rows == _draft.Joint.Nodes.Count)
            return Among(covered, RowLabels.InNodeOrder(matrix, path, _draft.Joint.Nodes, _draft), matrix.Rows, path);
        if (matrix.Rows != covered.Length)
        {
            string nodes = _part.Covers.Count > 0
                ? $"{Name} covers"
                : $"{Path.GetFileName(_draft.FileOf("joint.nodes"))} has";
            throw new InputException(path, null, $"the matrix is {matrix.Rows} × {matrix.Columns}, "
                + $"but {nodes} {covered.Length} nodes; if it has other freedoms too, {HowToMap}");
        }

        return CoversInOwnOrder && matrix.RowLabels is null
            ? throw Entry.Require("covers").Error("it lists the nodes in another order than the joint, so the rows "
                + $"of {Path.GetFileName(path)} could follow either; put both in the joint's order")
            : RowLabels.InNodeOrder(matrix, path, _draft.Joint.NodesOf(_part), _draft);
    }

    /// <summary>To leave a row out of a stiffness would hold its node, so such a row must be empty.</summary>
    private double[] Among(int[] covered, double[] whole, int size, string path)
    {
        if (covered.Length == size)
            return whole;
        bool IsCoupled(int absent) => covered.Any(node => whole[absent * size + node] != 0);
        if (_kind == "stiffness"
            && Enumerable.Range(0, size).Except(covered).FirstOrDefault(IsCoupled, -1) is int stray and >= 0)
        {
            throw new InputException(
                path, null,
                $"the stiffness has terms at node {_draft.Joint.Nodes[stray].Id}, which {Name} does not cover");
        }

        return [.. covered.SelectMany(row => covered.Select(column => whole[row * size + column]))];
    }

    private void RefuseFeKeys(string[] keys, string cause)
    {
        if (keys.Select(key => Entry[key]).FirstOrDefault(given => given is not null) is { } unusable)
            throw unusable.Error(cause);
    }
}
