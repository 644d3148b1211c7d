using FixtureMesh.Formats.Matrices.Nastran;

namespace FixtureMesh.Formats.Decks.Nastran;

/// <summary>One choice of sets that a matrix may have been made with.</summary>
/// <param name="Name">For people, such as "subcase 2".</param>
internal sealed record SetChoice(string Name, HashSet<int> Sets);

/// <summary>
/// Says which sets of SPC or MPC cards apply. A command above the subcases holds for each that has none.
/// </summary>
internal sealed class CaseControl(string path, LoadCaseChoice choice)
{
    public static readonly string[] Names = [ControlSection.CardName, "SPCADD", "MPCADD"];

    private readonly Dictionary<string, int> _common = [];
    private readonly OrderedDictionary<int, Dictionary<string, int>> _subcases = [];
    private readonly Dictionary<(string Kind, int Id), List<int>> _unions = [];
    private Dictionary<string, int>? _present;
    private bool _exists;

    public void Add(Card card)
    {
        if (card.Name != ControlSection.CardName)
        {
            (string, int) union = (card.Name[..3], card.Integer(0));
            _unions.TryAdd(union, []);
            _unions[union].AddRange(card.Ids(1));
            return;
        }

        _exists = true;
        if (card[0] is "SPC" or "MPC")
            (_present ?? _common)[card[0]] = card.Integer(1);
        else if (card[0] != "CEND")
            _present = _subcases[card.Integer(1)] = [];
    }

    /// <summary>The choices that are left open, and the key of the joint file that would settle them.</summary>
    /// <param name="kind">SPC or MPC.</param>
    /// <param name="defined">The sets of that kind in the bulk data.</param>
    public (SetChoice[] Choices, string Key) ChoicesOf(string kind, IEnumerable<int> defined)
    {
        string key = kind.ToLowerInvariant();
        int[] known = [.. defined.Union(_unions.Keys.Where(union => union.Kind == kind).Select(union => union.Id))];
        SetChoice Of(string name, IEnumerable<int> ids) => new(name, [.. ids.SelectMany(id => MembersOf(kind, id))]);
        if ((kind == "SPC" ? choice.Spc : choice.Mpc) is int[] named)
        {
            return named.Except(known).ToArray() is [int lacking, ..]
                ? throw new InputException(path, null, $"it has no {kind} set {lacking}")
                : ([Of("", named)], key);
        }

        if (_exists || choice.Subcase is not null)
            return ([.. Subcases().Select(each => Of($"subcase {each.Key}", Selected(kind, each.Value)))], "subcase");

        // Bulk data alone does not say. A set that an SPCADD or MPCADD takes in is no choice of its own.
        IEnumerable<int> members = _unions.Where(union => union.Key.Kind == kind).SelectMany(union => union.Value);
        return ([.. known.Except(members).Select(id => Of($"{kind} set {id}", [id])).DefaultIfEmpty(Of("", []))], key);
    }

    private IEnumerable<int> MembersOf(string kind, int id) => _unions.GetValueOrDefault((kind, id), [id]);

    private int[] Selected(string kind, Dictionary<string, int> subcase) =>
        subcase.TryGetValue(kind, out int id) || _common.TryGetValue(kind, out id) ? [id] : [];

    private IEnumerable<KeyValuePair<int, Dictionary<string, int>>> Subcases()
    {
        OrderedDictionary<int, Dictionary<string, int>> all = _subcases.Count > 0 ? _subcases : new() { [1] = [] };
        if (choice.Subcase is not int chosen)
            return all;
        return all.ContainsKey(chosen)
            ? all.Where(subcase => subcase.Key == chosen)
            : throw new InputException(
                path, null, $"it has no subcase {chosen}; it has {string.Join(", ", all.Keys.Take(20))}");
    }
}
