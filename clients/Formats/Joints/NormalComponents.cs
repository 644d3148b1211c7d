using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Decks;
using FixtureMesh.Formats.Decks.Nastran;
using FixtureMesh.Formats.Matrices.Nastran;
using FixtureMesh.Formats.Meshes;

namespace FixtureMesh.Formats.Joints;

/// <summary>Says how much of a node's normal each component of an FE node carries.</summary>
internal sealed class NormalComponents
{
    private readonly JsonEntry _part;
    private readonly JsonEntry? _normal;
    private readonly string _path;
    private readonly bool _isByPosition, _isCalculix;
    private readonly JointDraft _draft;
    private readonly Lazy<INodeDeck?>[] _decks;

    public NormalComponents(JsonEntry part, MatrixSource source, PartMesh? mesh, JointDraft draft)
    {
        (_part, _normal, _path, _isByPosition, _draft) = (part, part["normal"], source.Path, mesh is not null, draft);
        _isCalculix = source.IsCalculix;
        _decks = part["grids"] is { } named ? [new(() => mesh?.Deck ?? DeckAt(DeckEntry.Of(named)))] :
        [
            new(() => source.Format == new DmigFormat().Name ? DeckAt(new(source.Path)) : null),
            new(() => source.Map is null ? null : DeckAt(new(source.Map))),
        ];
    }

    /// <param name="lone">The FE node's component, if the matrix has just one at every node of the zone.</param>
    /// <param name="ownNormal">That of the part's table of the zone.</param>
    public double[] Of(int node, int feNode, int? lone, Vector3D? ownNormal)
    {
        // CalculiX applies a *TRANSFORM to loads and supports, and leaves its matrix in the basic axes.
        bool keepsBasicAxes = _isCalculix && (_decks[0].Value ?? _draft.NodeDeck)?.IsTransformed(feNode) == true;
        if (keepsBasicAxes && ownNormal is null && _normal is { IsNumber: true })
            throw _normal.Error("CalculiX writes its matrix in the basic axes, despite *TRANSFORM; give a direction");
        if (ownNormal is null && _normal is { IsNumber: true })
            return Only(int.Parse(_normal.Choice("1", "2", "3", "-1", "-2", "-3")));
        if (ownNormal is null && _normal is null && !_isByPosition && lone is int only && !Leans(node, feNode, only))
            return Only(only);

        // A vector is in the basic system, and a grid's components may be in a system of its own.
        Vector3D vector = ownNormal ?? (_normal is null ? NormalOf(node, feNode) : VectorOf(_normal));
        Vector3D[] directions =
            keepsBasicAxes ? Frame.Basic.DirectionsAt(default) : DirectionsOf(_draft.Joint.Nodes[node].Id, feNode);
        return Array.ConvertAll(directions, direction => direction.Dot(vector) / vector.Length);
    }

    /// <summary>The inverse of <see cref="Of"/>.</summary>
    public Vector3D InBasicAxes(int feNode, double[] byComponent)
    {
        INodeDeck? deck = _decks[0].Value ?? _draft.NodeDeck;
        bool isTransformed = deck?.Has(feNode) == true && deck.IsTransformed(feNode);
        Vector3D[] directions = isTransformed ? Frame.Basic.DirectionsAt(default) : DirectionsOf($"{feNode}", feNode);
        return directions.Zip(byComponent, (direction, share) => direction * share).Aggregate((a, b) => a + b);
    }

    /// <summary>Warns where one normal for the whole part does not fit the zone.</summary>
    public void WarnOfOddNormal(int[] covered)
    {
        if (_normal is not { IsNumber: false } || (_part["zone"] is not null && !_isByPosition))
            return;
        Vector3D given = VectorOf(_normal).Unit;
        if (_draft.Zone.Plane?.FittedNormal is Vector3D across && Math.Abs(across.Dot(given)) < 0.1)
            _draft.Warn(_path, "the part's \"normal\" lies in the joint's plane, but the gap closes across that plane");
        else if (_draft.Zone.Normals is Vector3D[] own && covered.Any(node => Math.Abs(own[node].Dot(given)) < 0.985))
            _draft.Warn(_path, "the part's \"normal\" is over 10° off that of some nodes; leave it out to use theirs");
    }

    /// <summary>Whether the deck and the zone show that a component is over 8° off the normal.</summary>
    private bool Leans(int node, int feNode, int component)
    {
        INodeDeck? deck = _part["grids"] is null ? null : _decks[0].Value;
        if (deck?.Has(feNode) != true || deck.IsTransformed(feNode) || !_draft.Zone.IsInSpace)
            return false;
        Vector3D? normal = _draft.Zone.Normals?[node] ?? _draft.Zone.FlatNormal;
        return Math.Abs(normal?.Dot(DirectionsOf(_draft.Joint.Nodes[node].Id, feNode)[component - 1]) ?? 1) < 0.99;
    }

    private static double[] Only(int component) =>
        [.. Enumerable.Range(1, 3).Select(other => other == Math.Abs(component) ? Math.Sign(component) : 0.0)];

    private static Vector3D VectorOf(JsonEntry normal)
    {
        if (normal.IsList)
            return normal.Numbers(3) is [double x, double y, double z]
                && new Vector3D(x, y, z) is { Length: > 0 } vector
                ? vector
                : throw normal.Error("has no length");
        string axis = normal.Choice("x", "y", "z", "-x", "-y", "-z");
        return Vector3D.Axis(axis[^1] - 'x') * (axis[0] == '-' ? -1 : 1);
    }

    private Vector3D NormalOf(int node, int feNode) => _draft.Zone.Normals?[node] ?? _draft.Zone.FlatNormal
        ?? throw _part.Error($"FE node {feNode} has several components; say which way is \"normal\", such as \"z\"");

    /// <summary>The nodes' deck is read once, and for the superelement or instance that they name.</summary>
    private INodeDeck? DeckAt(DeckEntry entry)
    {
        bool isOfNodes = _draft.NodeDeck is not null && entry.Piece is null
            && Path.GetFullPath(entry.Path) == Path.GetFullPath(_draft.FileOf("joint.nodes")!);
        return isOfNodes ? _draft.NodeDeck : NodeDecks.Read(entry.Path, entry.Piece);
    }

    /// <summary>A punch file is in its superelement's own system, which the deck of the nodes may move.</summary>
    private Frame PlacingOf(INodeDeck deck, int feNode)
    {
        if (_isByPosition || _draft.NodeDeck is not GridDeck main || deck is not GridDeck piece)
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
}
