using FixtureMesh.Formats.Matrices;
using FixtureMesh.Formats.Matrices.Nastran;

namespace FixtureMesh.Formats.Decks.Nastran;

/// <summary>The components that SPC and SPC1 cards hold, by set.</summary>
internal sealed class NastranSupports
{
    public static readonly string[] Names = ["SPC", "SPC1"];

    private readonly Dictionary<int, List<(int Set, string Components)>> _atGrid = [];
    private readonly List<(int Set, string Components, int First, int Last)> _ranges = [];

    public HashSet<int> Sets { get; } = [];

    public void Add(Card card)
    {
        int set = card.Integer(0);
        Sets.Add(set);
        if (card.Name == "SPC")
        {
            Hold(set, card[2], card.Integer(1, 0));
            Hold(set, card[5], card.Integer(4, 0));
            return;
        }

        foreach ((int first, int last) in card.Ranges(2))
        {
            if (first == last)
                Hold(set, card[1], first);
            else
                _ranges.Add((set, card[1], first, last));
        }
    }

    public bool Hold(Freedom freedom, HashSet<int> sets) => _ranges
        .Where(range => freedom.Node >= range.First && freedom.Node <= range.Last)
        .Select(range => (range.Set, range.Components))
        .Concat(_atGrid.GetValueOrDefault(freedom.Node, []))
        .Any(support => sets.Contains(support.Set) && support.Components.Contains((char)('0' + freedom.Component)));

    private void Hold(int set, string components, int grid)
    {
        _atGrid.TryAdd(grid, []);
        _atGrid[grid].Add((set, components));
    }
}
