using FixtureMesh.Formats.Decks;
using FixtureMesh.Formats.Geometry;
using FixtureMesh.Formats.Matrices;
using FixtureMesh.Formats.Matrices.Nastran;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>Ties the zone's nodes to a part's FE freedoms: each node's normal displacement is a weighted sum of its FE node's components.</summary>
internal sealed class ZoneMap
{
    private static readonly ColumnName FeNode = new("feNode", "fenodeid", "feid", "gridid");
    private static readonly ColumnName[] NormalColumns = [new("nx", "normalx"), new("ny", "normaly"), new("nz", "normalz")];

    private readonly JsonEntry _part;
    private readonly string _path;
    private readonly JointDraft _draft;
    private readonly Freedom[] _freedoms;
    private readonly ILookup<Freedom, int> _rowsOf;
    private readonly Lazy<INodeDeck?>[] _decks;
    private readonly (int Row, double Weight)[][] _weights;

    /// <param name="map">The file that the freedoms came from, unless that is the matrix's own.</param>
    public ZoneMap(JsonEntry part, string path, string? map, MatrixFile file, Freedom[] freedoms, JointDraft draft)
    {
        (_part, _path, _draft, _freedoms) = (part, path, draft, freedoms);
        _rowsOf = freedoms.Index()
            .Where(row => row.Item.Component is >= 1 and <= 6)
            .ToLookup(row => row.Item, row => row.Index);
        if (_rowsOf.FirstOrDefault(rows => rows.Count() > 1) is { } twice
            && (map is null || !FreedomMap.IsCalculix(FileHead.Of(map))))
            throw new InputException(path, null, $"two rows of the matrix stand for {twice.Key}");

        _decks = part["grids"] is { } named ? [new(() => DeckAt(named.FilePath()))] :
        [
            new(() => file.Format == new DmigFormat().Name ? DeckAt(path) : null),
            new(() => map is null ? null : DeckAt(map)),
        ];
        (int FeNode, Vector3D? Normal)[] zone = part["zone"] is { } table
            ? ReadTable(draft.Open(draft.TableOf(table), [Headings.Node, FeNode]))
            : SameIds();
        _weights = [.. zone.Select((node, index) => WeightsOf(draft.Joint.Nodes[index].Id, node.FeNode, node.Normal))];
        if (part["zone"] is null && part["normal"] is { IsNumber: false } normal && LiesInPlane(VectorOf(normal)))
            draft.Warn(path, "the part's \"normal\" lies in the joint's plane, but the gap closes across that plane");
    }

    /// <summary>K stays in its own units, whatever its rotations are in. C = BᵀK⁻¹B takes the unit from B.</summary>
    public SparseStiffness ToSparse(FileMatrix matrix, double stiffnessUnit) => new()
    {
        Freedoms = matrix.Rows,
        TermsArrayId = _draft.Upload.AddArray(matrix.ToTriangle((row, column) =>
            new InputException(_path, null, $"the matrix is not symmetric between {_freedoms[row]} and {_freedoms[column]}"))),
        NormalsArrayId = _draft.Upload.AddArray(
            _weights.SelectMany((weights, node) => weights.SelectMany(term => new[] { term.Row, node, term.Weight / Math.Sqrt(stiffnessUnit) })).ToArray()),
        Supports = { (_part["supports"]?.Items() ?? []).SelectMany(SupportedRows).Distinct() },
    };

    public double[] ToCompliance(FileMatrix matrix)
    {
        if (_part["supports"] is { } supports)
            throw supports.Error("a compliance has its supports in it already");
        if (matrix.Rows > Limits.Nodes)
            throw new InputException(_path, null, $"a compliance may have up to {Limits.Nodes:N0} rows");
        double[] whole = matrix.ToDense();
        return [.. _weights.SelectMany(a => _weights.Select(b => a.Sum(i => b.Sum(j => i.Weight * j.Weight * whole[i.Row * matrix.Rows + j.Row]))))];
    }

    private (int, Vector3D?)[] SameIds() => [.. _draft.Joint.Nodes.Select(node => Text.Numbers.TryInteger(node.Id, out int id)
        ? (id, (Vector3D?)null)
        : throw _part.Error($"node {node.Id} is no FE id; map the nodes with a \"zone\" table of node and feNode"))];

    private (int, Vector3D?)[] ReadTable(Table table)
    {
        Column node = table.Require(Headings.Node), feNode = table.Require(FeNode);
        Column[]? normal = NormalColumns.Any(name => table.Find(name) is not null) ? Array.ConvertAll(NormalColumns, table.Require) : null;
        var zone = new (int, Vector3D?)?[_draft.Joint.Nodes.Count];
        HashSet<int> used = [];
        foreach (TableRow row in table.Rows)
        {
            int index = _draft.NodeOf(table, row, node);
            if (zone[index] is not null || !used.Add(table.Integer(row, feNode)))
                throw table.Error(row, "this node, or its FE node, is listed twice");
            Vector3D? vector = normal is null ? null : new(table.Number(row, normal[0]), table.Number(row, normal[1]), table.Number(row, normal[2]));
            zone[index] = vector?.Length == 0 ? throw table.Error(row, "the normal has no length") : (table.Integer(row, feNode), vector);
        }

        return [.. zone.Select((given, index) => given ?? throw new InputException(table.Path, null, $"node {_draft.Joint.Nodes[index].Id} has no row"))];
    }

    private (int Row, double Weight)[] WeightsOf(string nodeId, int feNode, Vector3D? ownNormal)
    {
        int[] present =
            [.. Enumerable.Range(1, 3).Where(component => _rowsOf.Contains(new Freedom(feNode, component)))];
        if (present.Length == 0)
            throw new InputException(_path, null, $"the matrix has no displacement of FE node {feNode}, for node {nodeId}"
                + (_part["zone"] is null ? "; if the ids differ, map them with a \"zone\" table" : ""));

        JsonEntry? normal = _part["normal"];
        double[] byComponent;
        if (ownNormal is null && (normal is null || normal.IsNumber))
        {
            int component = normal is not null ? int.Parse(normal.Choice("1", "2", "3", "-1", "-2", "-3"))
                : present is [int only] ? only
                : throw _part.Error($"FE node {feNode} has several components; say which way is \"normal\", such as \"z\"");
            byComponent = [.. Enumerable.Range(1, 3).Select(other => other == Math.Abs(component) ? Math.Sign(component) : 0.0)];
        }
        else
        {
            // A vector is in the basic system, and a grid's components may be in a system of its own.
            Vector3D vector = ownNormal ?? VectorOf(normal!);
            Vector3D[] directions = DirectionsOf(nodeId, feNode);
            byComponent = Array.ConvertAll(directions, direction => direction.Dot(vector) / vector.Length);
        }

        // A component that the matrix lacks was held in the FE model. A shell's node moves by the mean of its rows.
        (int, double)[] weights =
        [
            .. from component in present
               let rows = _rowsOf[new Freedom(feNode, component)].ToArray()
               where Math.Abs(byComponent[component - 1]) > 1e-9
               from row in rows
               select (row, byComponent[component - 1] / rows.Length),
        ];
        return weights.Length > 0 ? weights : throw new InputException(_path, null, $"the matrix has no component of FE node {feNode} along the normal");
    }

    /// <summary>The nodes' deck is read once, and for the superelement or instance that they name.</summary>
    private INodeDeck? DeckAt(string path) =>
        _draft.NodeDeck is INodeDeck own && Path.GetFullPath(path) == Path.GetFullPath(_draft.FileOf("joint.nodes")!)
            ? own
            : NodeDecks.Read(path);

    private bool LiesInPlane(Vector3D vector) =>
        _draft.Plane?.FittedNormal is Vector3D across && Math.Abs(across.Dot(vector.Unit)) < 0.1;

    /// <summary>A punch file is in its superelement's own system, which the deck of the nodes may move.</summary>
    private Frame PlacingOf(INodeDeck deck, int feNode)
    {
        if (_draft.NodeDeck is not GridDeck main || deck is not GridDeck piece)
            return Frame.Basic;
        if (main.PlacingOf(piece, feNode) is Frame placing)
            return placing;
        return _part["grids"] is not null
            ? Frame.Basic
            : throw _part.Error($"the deck of the nodes moves FE node {feNode} with SELOC, and the matrix may or may "
                + "not move with it; name the deck that puts the matrix in its place under \"grids\"");
    }

    private Vector3D[] DirectionsOf(string nodeId, int feNode)
    {
        if (_decks.Select(deck => deck.Value).FirstOrDefault(deck => deck?.Has(feNode) == true) is INodeDeck found)
            return [.. found.Directions(feNode).Select(PlacingOf(found, feNode).Turn)];
        if (_part["grids"] is { } named)
            throw named.Error($"it has no node {feNode}");

        // If a table renumbers the nodes, their deck may or may not be that of the matrix.
        Vector3D[] basic = Frame.Basic.DirectionsAt(default);
        Vector3D[] directions = _draft.NodeDeck?.Has(feNode) == true ? _draft.NodeDeck.Directions(feNode) : basic;
        return nodeId == $"{feNode}" || _part["zone"] is null || Frame.AreAlike(directions, basic)
            ? directions
            : throw _part.Error($"FE node {feNode} has axes of its own in the deck of the nodes; name the deck that "
                + "the matrix came from under \"grids\"");
    }

    private static Vector3D VectorOf(JsonEntry normal)
    {
        if (normal.IsList)
            return normal.Numbers(3) is [double x, double y, double z] && new Vector3D(x, y, z) is { Length: > 0 } vector
                ? vector
                : throw normal.Error("has no length");
        string axis = normal.Choice("x", "y", "z", "-x", "-y", "-z");
        return new Vector3D(axis[^1] == 'x' ? 1 : 0, axis[^1] == 'y' ? 1 : 0, axis[^1] == 'z' ? 1 : 0) * (axis[0] == '-' ? -1 : 1);
    }

    private IEnumerable<int> SupportedRows(JsonEntry support)
    {
        string components = support.WithKeys("nodes", "components")["components"]?.Text() ?? "123456";
        if (components.Length == 0 || !components.All(digit => digit is >= '1' and <= '6'))
            throw support.Require("components").Error("must be digits from 1 to 6, such as \"123\"");
        return support.Require("nodes").Ids().SelectMany(RowsOf);

        IEnumerable<int> RowsOf(int node)
        {
            int[] counts =
                [.. Enumerable.Range(1, 6).Select(component => _rowsOf[new Freedom(node, component)].Count())];
            if (counts.Max() == 0)
                throw support.Error($"FE node {node} is not in the matrix");

            // To hold both faces of a shell is to clamp it.
            if (counts.Max() > 1 && components.Distinct().Count() < 6)
                throw support.Error(
                    $"FE node {node} is on a shell, and can only be clamped here; use *BOUNDARY in the deck");
            return components.SelectMany(digit => _rowsOf[new Freedom(node, digit - '0')]);
        }
    }
}
