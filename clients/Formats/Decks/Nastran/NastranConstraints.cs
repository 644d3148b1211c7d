using FixtureMesh.Formats.Matrices;
using FixtureMesh.Formats.Matrices.Nastran;

namespace FixtureMesh.Formats.Decks.Nastran;

/// <summary>
/// A Nastran deck's supports and constraints, as its case control selects them. If subcases differ, the user is asked
/// only about a freedom on which they do.
/// </summary>
internal sealed class NastranConstraints(string path, INodeDeck deck, LoadCaseChoice choice)
{
    public static readonly string[] Names = [.. CaseControl.Names, .. NastranSupports.Names, .. NastranLinks.Names];

    private readonly CaseControl _control = new(path, choice);
    private readonly NastranSupports _supports = new();
    private readonly NastranLinks _links = new(deck);
    private (SetChoice[] Choices, string Key) _spc = ([], ""), _mpc = ([], "");

    public IEnumerable<Freedom> Dependents => _links.Dependents;

    public void Add(Card card)
    {
        if (NastranSupports.Names.Contains(card.Name))
            _supports.Add(card);
        else if (NastranLinks.Names.Contains(card.Name))
            _links.Add(card);
        else
            _control.Add(card);
    }

    /// <summary>Is called after the last card.</summary>
    public void Select() =>
        (_spc, _mpc) = (_control.ChoicesOf("SPC", _supports.Sets), _control.ChoicesOf("MPC", _links.Sets));

    public Constraint? On(Freedom freedom) => _links.RigidOn(freedom)
        ?? Agreed(_mpc, sets => _links.EquationOn(freedom, sets))
        ?? Agreed(_spc, sets => _supports.Hold(freedom, sets) ? Constraint.Held : null)
        ?? UnreadOn(freedom);

    private static Constraint? Agreed((SetChoice[] Choices, string Key) open, Func<HashSet<int>, Constraint?> under)
    {
        (SetChoice Choice, Constraint? Found)[] all = [.. open.Choices.Select(each => (each, under(each.Sets)))];
        (SetChoice? other, _) = Array.Find(all, each => !ReferenceEquals(each.Found, all[0].Found));
        return other is null
            ? all.FirstOrDefault().Found
            : Constraint.Unknown($"{all[0].Choice.Name} and {other.Name} of the deck constrain it differently; say "
                + $"which the matrix was made with, as in \"grids\": {{\"file\": …, \"{open.Key}\": "
                + $"{other.Name.Split(' ')[^1]}}}");
    }

    private Constraint? UnreadOn(Freedom freedom) => _links.UnreadAt(freedom.Node) is string element
        ? Constraint.Unknown($"it may depend on {element}, whose equations are not worked out; keep it in the matrix")
        : null;
}
