using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Matrices.Nastran;

namespace FixtureMesh.Formats.Decks.Nastran;

/// <summary>Places superelements. SELOC lays three grids of one on three of the main bulk data.</summary>
/// <param name="gridAt">The unmoved position of the grid that a card's field names in a superelement.</param>
internal sealed class Relocations(Func<Card, int, int, Vector3D> gridAt)
{
    /// <summary>The share by which the two triangles' sides may differ: fields of 8 characters round them.</summary>
    private const double Mismatch = 1e-3;

    private readonly Dictionary<(string Name, int Superelement), Card> _cards = [];
    private readonly Dictionary<int, Frame> _frames = [];

    public static string[] Names { get; } = ["SELOC", "SEMPLN"];

    public void Add(Card card)
    {
        (string, int) key = (card.Name, card.Integer(0));
        if (!_cards.TryAdd(key, card) && !_cards[key].HasValuesOf(card))
            throw card.Error($"superelement {card[0]} is placed differently at line {_cards[key].Line}");
    }

    public bool Moves(int superelement) => Names.Any(name => _cards.ContainsKey((name, superelement)));

    /// <summary>A superelement's own basic system, in that of the main bulk data.</summary>
    public Frame Of(int superelement)
    {
        if (_cards.TryGetValue(("SEMPLN", superelement), out Card? mirror))
            throw mirror.Error($"it mirrors superelement {superelement}; export the grids where they then lie");
        if (!_cards.TryGetValue(("SELOC", superelement), out Card? card))
            return Frame.Basic;
        if (!_frames.TryGetValue(superelement, out Frame? frame))
            frame = _frames[superelement] = Build(card, superelement);
        return frame;
    }

    private static double[] Sides(Vector3D[] corners) =>
        [(corners[1] - corners[0]).Length, (corners[2] - corners[1]).Length, (corners[0] - corners[2]).Length];

    /// <summary>Over its longest side.</summary>
    private static double HeightOf(Vector3D[] corners) =>
        (corners[1] - corners[0]).Cross(corners[2] - corners[0]).Length / Sides(corners).Max();

    private Frame Build(Card card, int superelement)
    {
        Vector3D[] own = [.. Enumerable.Range(1, 3).Select(field => gridAt(card, field, superelement))];
        Vector3D[] main = [.. Enumerable.Range(4, 3).Select(field => gridAt(card, field, 0))];
        double allowed = Mismatch * Sides(own).Max();
        if (Sides(own).Zip(Sides(main)).Any(sides => Math.Abs(sides.First - sides.Second) > allowed))
            throw card.Error("its last three grids are not as far apart as its first three");

        Frame Through(Vector3D[] corners) => HeightOf(corners) > allowed
            ? Frame.Through('R', corners[0], corners[1], corners[2])!
            : throw card.Error("its three grids lie on one line");
        (Frame before, Frame after) = (Through(own), Through(main));
        Vector3D Turned(Vector3D vector) =>
            after.Turn(new Vector3D(vector.Dot(before.X), vector.Dot(before.Y), vector.Dot(before.Z)));
        Vector3D origin = after.Origin - Turned(before.Origin);
        return new Frame('R', origin, Turned(Frame.Basic.X), Turned(Frame.Basic.Y), Turned(Frame.Basic.Z));
    }
}
