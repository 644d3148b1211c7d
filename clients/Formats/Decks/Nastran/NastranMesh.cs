using FixtureMesh.Formats.Matrices.Nastran;
using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Decks.Nastran;

/// <summary>The solid and shell elements of a Nastran deck.</summary>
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
        ["CQUAD"] = (ElementShape.Quadrilateral, 8),
        ["CTETRA"] = (ElementShape.Tetrahedron, 10),
        ["CPYRAM"] = (ElementShape.Pyramid, 13),
        ["CPYRA"] = (ElementShape.Pyramid, 13),
        ["CPENTA"] = (ElementShape.NastranWedge, 15),
        ["CHEXA"] = (ElementShape.NastranBrick, 20),
    };

    /// <summary>Elements that have no face to bear on. They are read only to be named.</summary>
    private static readonly string[] Faceless =
    [
        "CBAR", "CBEAM", "CBEND", "CROD", "CONROD", "CTUBE", "CBUSH", "CELAS1", "CELAS2", "CGAP", "CWELD", "CFAST",
        "CSHEAR", "CQUADX", "CTRIAX", "CTRIAX6", "CONM2", "GENEL",
    ];

    private readonly NastranSections _sections = new();
    private readonly List<(int Index, ShellCard Card)> _shells = [];

    public static string[] Names { get; } =
        [.. Types.Keys, .. Faceless, .. NastranSections.Names.Union(NastranMaterials.Names)];

    public List<Element> Elements { get; } = [];

    public NastranMaterials Materials { get; } = new();

    public SortedSet<string> OtherTypes { get; } = [];

    public void Add(Card card)
    {
        if (Types.TryGetValue(card.Name, out (ElementShape Shape, int Nodes) type))
            AddElement(card, type.Shape, type.Nodes);
        else if (Faceless.Contains(card.Name))
            OtherTypes.Add(card.Name);
        else if (NastranSections.Names.Contains(card.Name))
            _sections.Add(card);
        if (NastranMaterials.Names.Contains(card.Name))
            Materials.Add(card);
    }

    /// <summary>Is called after the last card, since a property may follow its elements.</summary>
    public void GiveSections()
    {
        foreach ((int index, ShellCard card) in _shells)
            Elements[index] = Elements[index] with { Section = _sections.Of(card) };
        _shells.Clear();
    }

    private void AddElement(Card card, ElementShape shape, int nodes)
    {
        if (Elements.Count == NodeDecks.MostNodes)
            throw card.Error($"a deck may have up to {NodeDecks.MostNodes:N0} elements");
        int NodeAt(int index) => card.Integer(2 + index, index < shape.Corners ? null : 0);
        if (shape.IsShell)
            _shells.Add((Elements.Count, ShellCard.Of(card, shape.Corners)));
        int id = card.Integer(0), property = Numbers.TryInteger(card[1], out int named) ? named : id;
        int[] corners = [.. Enumerable.Range(0, nodes).Select(NodeAt)];
        Elements.Add(new Element(id, shape, corners) { Property = (card.Partition, property) });
    }
}
