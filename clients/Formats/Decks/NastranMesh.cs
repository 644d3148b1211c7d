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

    private readonly Dictionary<int, string> _held = [];
    private readonly List<(int First, int Last, string Components)> _heldRanges = [];

    public static string[] Names { get; } = [.. Types.Keys, "SPC", "SPC1"];

    public List<Element> Elements { get; } = [];

    /// <summary>The digits of the components that are held at a grid.</summary>
    public string HeldAt(int grid) => _held.GetValueOrDefault(grid) + string.Concat(
        _heldRanges.Where(range => grid >= range.First && grid <= range.Last).Select(range => range.Components));

    public void Add(Card card)
    {
        if (Types.TryGetValue(card.Name, out (ElementShape Shape, int Nodes) type))
            AddElement(card, type.Shape, type.Nodes);
        else if (card.Name == "SPC")
            Array.ForEach([1, 4], field => Hold(card.Integer(field, 0), card[field + 1]));
        else if (card[3].Equals("THRU", StringComparison.OrdinalIgnoreCase))
            _heldRanges.Add((card.Integer(2), card.Integer(4), card[1]));
        else
            Array.ForEach([.. Enumerable.Range(2, card.Fields.Count)], field => Hold(card.Integer(field, 0), card[1]));
    }

    private void Hold(int grid, string components) =>
        _held[grid] = string.Concat((_held.GetValueOrDefault(grid) + components).Distinct());

    private void AddElement(Card card, ElementShape shape, int nodes)
    {
        if (Elements.Count == NodeDecks.MostNodes)
            throw card.Error($"a deck may have up to {NodeDecks.MostNodes:N0} elements");
        int NodeAt(int index) => card.Integer(2 + index, index < shape.Corners ? null : 0);
        Elements.Add(new Element(card.Integer(0), shape, [.. Enumerable.Range(0, nodes).Select(NodeAt)]));
    }
}
