using FixtureMesh.Formats.Matrices.Nastran;

namespace FixtureMesh.Formats.Decks;

/// <summary>The solid and shell elements of a Nastran deck, and the grids that it holds.</summary>
internal sealed class NastranMesh
{
    private static readonly Dictionary<string, (ElementShape Shape, int Nodes)> Types = new()
    {
        ["CTRIA3"] = (ElementShape.Triangle, 3),
        ["CTRIAR"] = (ElementShape.Triangle, 3),
        ["CTRIA6"] = (ElementShape.Triangle, 6),
        ["CQUAD4"] = (ElementShape.Quadrilateral, 4),
        ["CQUADR"] = (ElementShape.Quadrilateral, 4),
        ["CQUAD8"] = (ElementShape.Quadrilateral, 8),
        ["CTETRA"] = (ElementShape.Tetrahedron, 10),
        ["CPYRAM"] = (ElementShape.Pyramid, 13),
        ["CPYRA"] = (ElementShape.Pyramid, 13),
        ["CPENTA"] = (ElementShape.NastranWedge, 15),
        ["CHEXA"] = (ElementShape.NastranBrick, 20),
    };

    private readonly HashSet<int> _held = [];
    private readonly List<(int First, int Last)> _heldRanges = [];

    public static string[] Names { get; } = [.. Types.Keys, "SPC", "SPC1"];

    public List<Element> Elements { get; } = [];

    public bool IsHeld(int grid) =>
        _held.Contains(grid) || _heldRanges.Exists(range => grid >= range.First && grid <= range.Last);

    public void Add(Card card)
    {
        if (Types.TryGetValue(card.Name, out (ElementShape Shape, int Nodes) type))
            AddElement(card, type.Shape, type.Nodes);
        else if (card.Name == "SPC")
            _held.UnionWith([card.Integer(1), card.Integer(4, 0)]);
        else if (card[3].Equals("THRU", StringComparison.OrdinalIgnoreCase))
            _heldRanges.Add((card.Integer(2), card.Integer(4)));
        else
            _held.UnionWith(card.Fields.Skip(2).Select((_, field) => card.Integer(field + 2, 0)));
    }

    private void AddElement(Card card, ElementShape shape, int nodes)
    {
        if (Elements.Count == NodeDecks.MostNodes)
            throw card.Error($"a deck may have up to {NodeDecks.MostNodes:N0} elements");
        int NodeAt(int index) => card.Integer(2 + index, index < shape.Corners ? null : 0);
        Elements.Add(new Element(card.Integer(0), shape, [.. Enumerable.Range(0, nodes).Select(NodeAt)]));
    }
}
