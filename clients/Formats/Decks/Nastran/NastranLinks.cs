using FixtureMesh.Formats.Matrices;
using FixtureMesh.Formats.Matrices.Nastran;
using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Decks.Nastran;

/// <summary>The rigid elements and MPC equations of a Nastran deck, by the freedoms that they make dependent.</summary>
internal sealed class NastranLinks(INodeDeck deck)
{
    public static readonly string[] Names =
        ["MPC", "RBE2", "RBAR", "RBAR1", "RBE1", "RBE3", "RROD", "RTRPLT", "RTRPLT1", "RSPLINE", "RSSCON", "RJOINT"];

    private const string AllComponents = "123456";

    private readonly Dictionary<Freedom, (string Name, int Grid)> _rigid = [];
    private readonly Dictionary<Freedom, List<(int Set, Constraint Equation)>> _equations = [];
    private readonly List<Card> _unread = [];

    public HashSet<int> Sets { get; } = [];

    public IEnumerable<Freedom> Dependents => _rigid.Keys.Union(_equations.Keys);

    public void Add(Card card)
    {
        if (card.Name == "MPC")
            AddEquation(card);
        else if (card.Name == "RBE2")
            AddRigid(card, card.Integer(1), card[2], card.Ids(3));
        else if (card.Name == "RBAR1")
            AddRigid(card, card.Integer(1), Or(card[3], AllComponents), [card.Integer(2)]);
        else if (card.Name == "RBAR" && card[3].Length == AllComponents.Length)
            AddRigid(card, card.Integer(1), Or(card[6], AllComponents), [card.Integer(2)]);
        else if (card.Name == "RBAR" && card[4].Length == AllComponents.Length)
            AddRigid(card, card.Integer(2), Or(card[5], AllComponents), [card.Integer(1)]);
        else
            _unread.Add(card);
    }

    public Constraint? RigidOn(Freedom freedom)
    {
        if (!_rigid.TryGetValue(freedom, out (string Name, int Grid) link))
            return null;
        if (!deck.Has(link.Grid))
            return Constraint.Unknown($"{link.Name} ties it to grid {link.Grid}, which is not in the deck");
        return Constraint.Rigid(
            link.Name, freedom, deck.Directions(freedom.Node)[(freedom.Component - 1) % 3], link.Grid,
            deck.Directions(link.Grid), deck.Position(freedom.Node) - deck.Position(link.Grid));
    }

    public Constraint? EquationOn(Freedom freedom, HashSet<int> sets) =>
        _equations.GetValueOrDefault(freedom, []).Find(given => sets.Contains(given.Set)).Equation;

    /// <summary>An element that names the grid, and whose equations are not worked out.</summary>
    public string? UnreadAt(int grid)
    {
        bool IsGrid(string field) => Numbers.TryInteger(field, out int id) && id == grid;
        return _unread.Find(card => card.Fields.Skip(1).Any(IsGrid)) is Card found ? NameOf(found) : null;
    }

    private static string NameOf(Card card) => $"{card.Name} {card[0]}";

    private static string Or(string field, string blank) => field.Length > 0 ? field : blank;

    private void AddRigid(Card card, int independent, string components, IEnumerable<int> grids)
    {
        if (components.AsSpan().ContainsAnyExceptInRange('1', '6'))
            throw card.Error($"its components must be digits from 1 to 6, but are {InputException.Quote(components)}");
        string name = NameOf(card);
        foreach (int grid in grids)
        {
            if (_rigid.Count > NodeDecks.MostNodes)
                throw card.Error($"a deck may have up to {NodeDecks.MostNodes:N0} dependent freedoms");
            foreach (char component in components)
                _rigid[new Freedom(grid, component - '0')] = (name, independent);
        }
    }

    /// <summary>
    /// Each line holds two terms, after one field that is the set on the first line and blank on the rest.
    /// </summary>
    private void AddEquation(Card card)
    {
        (Freedom Freedom, double Weight)[] terms =
        [
            .. from field in Enumerable.Range(0, card.Fields.Count)
               where field % 8 is 1 or 4 && card[field].Length > 0
               select (new Freedom(card.Integer(field), card.Integer(field + 1, 0)), card.Real(field + 2, 0)),
        ];
        if (terms.Length == 0)
            throw card.Error("it has no terms");
        Sets.Add(card.Integer(0));
        _equations.TryAdd(terms[0].Freedom, []);
        _equations[terms[0].Freedom].Add((card.Integer(0), Constraint.FromEquation(NameOf(card), terms)));
    }
}
