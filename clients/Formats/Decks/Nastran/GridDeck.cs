using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Matrices;
using FixtureMesh.Formats.Matrices.Nastran;

namespace FixtureMesh.Formats.Decks.Nastran;

/// <summary>The GRID cards of a Nastran deck. Each superelement has grids and coordinate systems of its own.</summary>
internal sealed class GridDeck : INodeDeck
{
    private const int DeepestChain = 200;

    private static readonly string[] Names =
        ["GRID", "GRDSET", "CORD1R", "CORD1C", "CORD1S", "CORD2R", "CORD2C", "CORD2S", .. Relocations.Names];

    private readonly OrderedDictionary<int, Card> _firstGrids = [];
    private readonly Dictionary<(int Partition, int Id), Card> _grids = [];
    private readonly Dictionary<(int Partition, int Id), (Card Card, int FirstField)> _definitions = [];
    private readonly Dictionary<(int Partition, int Id), Frame> _frames = [];
    private readonly Dictionary<int, Card> _defaults = [];
    private readonly Dictionary<int, Card> _rivals = [];
    private readonly HashSet<int> _partitions = [];
    private readonly NastranMesh _mesh = new();
    private readonly NastranConstraints _constraints;
    private readonly Relocations _relocations;
    private readonly string? _superelement;

    /// <param name="superelement">The one to read, or 0 for the main bulk data. Null reads all.</param>
    public GridDeck(string path, string? superelement = null, bool readsElements = false, LoadCaseChoice? choice = null)
    {
        _constraints = new NastranConstraints(path, this, choice ?? new());
        _superelement = superelement;
        _relocations = new Relocations((card, field, partition) => Position(NamedGrid(card, field, partition), 0));

        // Nastran stops at ENDDATA. A punch file may have its only grids after one.
        bool? isAfterEnd = null;
        string[] wanted = readsElements ? [.. Names, .. NastranMesh.Names, .. NastranConstraints.Names] : Names;
        foreach (Card card in BulkData.Read(path, wanted))
        {
            isAfterEnd ??= card.Name == "GRID" ? card.IsAfterEnd : null;
            if (!card.IsAfterEnd || isAfterEnd != false)
                Add(card);
        }

        _mesh.GiveSections();
        _constraints.Select();
        if (superelement is not null && _firstGrids.Count == 0)
            throw new InputException(path, null, $"it has no grids in a superelement {superelement}");
    }

    public IReadOnlyList<int> Ids => _firstGrids.Keys;

    public IReadOnlyList<Element> Elements => _mesh.Elements;

    public IEnumerable<string> OtherElementTypes => _mesh.OtherTypes;

    public IEnumerable<Freedom> Dependents => _constraints.Dependents;

    public bool Has(int node) => _firstGrids.ContainsKey(node);

    public IsotropicMaterial? MaterialOf(Element element) => _mesh.Materials.Of(element);

    public Constraint? ConstraintOn(Freedom freedom)
    {
        if (!_firstGrids.TryGetValue(freedom.Node, out Card? grid))
            return null;
        string permanent = grid[6].Length > 0 ? grid[6] : _defaults.GetValueOrDefault(grid.Partition)?[6] ?? "";
        return permanent.Contains((char)('0' + freedom.Component)) ? Constraint.Held : _constraints.On(freedom);
    }

    public Vector3D Position(int node) => PlacedPosition(GridOf(node));

    public Vector3D[] Directions(int node)
    {
        Vector3D[] Of(Card grid) =>
            [.. FrameOf(grid, 5, 0).DirectionsAt(Position(grid, 0)).Select(_relocations.Of(grid.Partition).Turn)];
        Vector3D[] directions = Of(GridOf(node));
        if (!_rivals.TryGetValue(node, out Card? rival) || Frame.AreAlike(directions, Of(rival)))
            return directions;
        throw rival.Error($"grid {node} has other axes in BEGIN SUPER {rival.Partition} than before it; give the "
            + "part's \"normal\" as a component, or its \"grids\" as the nodes' deck with a \"superelement\"");
    }

    /// <summary>
    /// How this deck moves a grid of another, such as a punch file. It knows the grid's superelement if it includes
    /// that file, or if the file names one. Null if neither holds, and it moves a grid of that id.
    /// </summary>
    public Frame? PlacingOf(GridDeck piece, int id)
    {
        Card grid = piece._firstGrids[id];
        if (piece._relocations.Moves(grid.Partition))
            return Frame.Basic;

        bool IsThatCard(Card? card) =>
            card?.Line == grid.Line && Path.GetFullPath(card.Path) == Path.GetFullPath(grid.Path);
        Card? own = _firstGrids.GetValueOrDefault(id);
        IEnumerable<Card?> namesakes = _partitions.Select(partition => _grids.GetValueOrDefault((partition, id)));
        if (namesakes.Prepend(own).FirstOrDefault(IsThatCard) is Card included)
            return _relocations.Of(included.Partition);
        if (grid.Partition != 0)
            return _relocations.Of(grid.Partition);
        return own is not null && _relocations.Moves(own.Partition) ? null : Frame.Basic;
    }

    public IEnumerable<int>? Set(string name) => null;

    private static Vector3D Point(Card card, int field) =>
        new(card.Real(field, 0), card.Real(field + 1, 0), card.Real(field + 2, 0));

    private void Add(Card card)
    {
        if (card.Name == "GRDSET")
            _defaults[card.Partition] = card;
        else if (card.Name == "GRID")
            AddGrid(card);
        else if (Relocations.Names.Contains(card.Name))
            _relocations.Add(card);
        else if (card.Name.StartsWith("CORD", StringComparison.Ordinal))
            AddSystem(card, 0);
        else if (card.Name == ControlSection.CardName
            || (IsOfChosen(card) && NastranConstraints.Names.Contains(card.Name)))
            _constraints.Add(card);
        else if (IsOfChosen(card))
            _mesh.Add(card);
        if (card.Name.StartsWith("CORD1", StringComparison.Ordinal) && card[4].Length > 0)
            AddSystem(card, 4);
    }

    private bool IsOfChosen(Card card) => _superelement is null || _superelement == $"{card.Partition}";

    private void AddSystem(Card card, int firstField)
    {
        (int, int) key = (card.Partition, card.Integer(firstField));
        if (!_definitions.TryAdd(key, (card, firstField)) && !_definitions[key].Card.HasValuesOf(card))
            throw card.Error($"system {card[firstField]} is given differently at line {_definitions[key].Card.Line}");
    }

    private void AddGrid(Card card)
    {
        int id = card.Integer(0);
        if (!_grids.TryAdd((card.Partition, id), card) && !_grids[(card.Partition, id)].HasValuesOf(card))
            throw card.Error($"grid {id} is given differently at line {_grids[(card.Partition, id)].Line}");
        if (_grids.Count > NodeDecks.MostNodes)
            throw card.Error($"a deck may have up to {NodeDecks.MostNodes:N0} grids");
        _partitions.Add(card.Partition);
        if (!IsOfChosen(card) || _firstGrids.TryAdd(id, card))
            return;
        if (_firstGrids[id].Partition != card.Partition)
            _rivals[id] = card;
    }

    /// <summary>Superelements may share a boundary grid, but one id at two places is two grids.</summary>
    private Card GridOf(int id)
    {
        Card grid = _firstGrids[id];
        if (!_rivals.TryGetValue(id, out Card? rival) || Coincide(grid, rival))
            return grid;
        throw rival.Error($"grid {id} lies elsewhere in BEGIN SUPER {grid.Partition} than in {rival.Partition}; "
            + "name one with \"superelement\" in the joint file");
    }

    /// <summary>A relocation brings in the rounding of its grids: a small field keeps six digits.</summary>
    private bool Coincide(Card grid, Card other)
    {
        Vector3D place = PlacedPosition(grid);
        bool isMoved = _relocations.Moves(grid.Partition) || _relocations.Moves(other.Partition);
        double rounding = isMoved ? 1e-5 * Math.Max(Position(grid, 0).Length, Position(other, 0).Length) : 0;
        return (PlacedPosition(other) - place).Length < 1e-6 + rounding;
    }

    private Card NamedGrid(Card card, int field, int partition) =>
        _grids.GetValueOrDefault((partition, card.Integer(field)))
        ?? throw card.Error($"it names a grid that is not in this file: no GRID card has the id {card[field]}");

    private Vector3D PlacedPosition(Card grid) => _relocations.Of(grid.Partition).ToBasic(Position(grid, 0));

    /// <summary>In the basic system of the grid's own superelement.</summary>
    private Vector3D Position(Card grid, int depth) => FrameOf(grid, 1, depth).ToBasic(Point(grid, 2));

    /// <summary>The system that a field names. A blank field of a grid takes that of GRDSET.</summary>
    private Frame FrameOf(Card user, int field, int depth)
    {
        int blank = user.Name == "GRID" ? _defaults.GetValueOrDefault(user.Partition)?.Integer(field, 0) ?? 0 : 0;
        int id = user.Integer(field, blank);
        if (id == 0)
            return Frame.Basic;
        (int, int) key = _definitions.ContainsKey((user.Partition, id)) ? (user.Partition, id) : (0, id);
        if (_frames.TryGetValue(key, out Frame? known))
            return known;
        if (!_definitions.TryGetValue(key, out (Card Card, int FirstField) given))
            throw user.Error($"coordinate system {id} is not defined in this file");
        if (depth > DeepestChain)
            throw user.Error($"coordinate system {id} is defined in terms of itself");
        return _frames[key] = Build(given.Card, given.FirstField, depth + 1);
    }

    // A system is given by its origin, a point on its z axis and a point in its xz plane: as coordinates, or as grids.
    private Frame Build(Card card, int firstField, int depth)
    {
        Vector3D PointAt(int index) => card.Name[4] == '2'
            ? FrameOf(card, 1, depth).ToBasic(Point(card, 2 + 3 * index))
            : Position(NamedGrid(card, firstField + 1 + index, card.Partition), depth);

        return Frame.Through(card.Name[5], PointAt(0), PointAt(1), PointAt(2))
            ?? throw card.Error("its three points lie on one line");
    }
}
