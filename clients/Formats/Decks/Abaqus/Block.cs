using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Decks.Abaqus;

/// <summary>A keyword and its data lines, kept until the deck's sets are whole.</summary>
/// <param name="Owner">The piece that it stands in.</param>
internal sealed record Block(Keyword Keyword, Piece Owner, string Path, int Line)
{
    public List<string[]> Rows { get; } = [];

    /// <summary>For people, such as "*TIE at line 40".</summary>
    public string Name => $"*{Keyword.Written} at line {Line}";

    public InputException Error(string cause) => new(Path, Name, cause);

    public int Integer(string field) => Numbers.TryInteger(field, out int value)
        ? value
        : throw Error($"{InputException.Quote(field)} is not a whole number");

    public double Real(string field) => Numbers.TryReal(field, out double value)
        ? value
        : throw Error($"{InputException.Quote(field)} is not a number");
}

/// <summary>The one piece of a deck that is read, and what the deck's other keywords say of it.</summary>
internal sealed class ChosenPiece(Piece piece, Piece top, IReadOnlyDictionary<string, Piece> instances, List<Block> all)
{
    public Piece Piece => piece;

    /// <summary>The blocks that can speak of it.</summary>
    public IEnumerable<Block> Blocks => all.Where(block => block.Owner == top || IsWithin(block));

    public IEnumerable<Block> BlocksOf(string keyword) => Blocks.Where(block => block.Keyword.Name == keyword);

    public int[] Nodes(Block block, string member) => Members(NamedSets.OfNodes, block, member);

    public int[] Elements(Block block, string member) => Members(NamedSets.OfElements, block, member);

    /// <summary>Whether a node set is defined, for this piece or another, and has all its members.</summary>
    public bool IsKnownSet(Block block, string name)
    {
        IEnumerable<NamedSets> scopes = IsWithin(block) || instances.Count == 0
            ? [piece.Own]
            : instances.Values.Select(instance => instance.OfAssembly).Append(top.Own);
        NodeSet[] found = [.. scopes.Select(sets => sets.Find(NamedSets.OfNodes, name)).OfType<NodeSet>()];
        return found.Length > 0 && found.All(set => set.Fault is null);
    }

    private bool IsWithin(Block block) => block.Owner == piece || block.Owner == piece.Part;

    /// <summary>
    /// A member is an id or a set, perhaps after its instance: Skin-1.5. Those of others are left out.
    /// </summary>
    private int[] Members(string kind, Block block, string member)
    {
        (bool isOwn, member) = (IsWithin(block), member.Trim('"'));
        if (member.Split('.', 2) is [string instance, string own] && instances.TryGetValue(instance, out Piece? named))
        {
            if (named != piece)
                return [];
            (isOwn, member) = (true, own);
        }

        // A file of parts with no assembly has nothing else to speak of.
        isOwn |= instances.Count == 0;
        if (Numbers.TryInteger(member, out int id))
            return isOwn ? [id] : [];
        NodeSet? set = (isOwn ? piece.Own : piece.OfAssembly).Find(kind, member);
        return set is { Fault: null } ? [.. set.InOrder()] : [.. set?.Nodes ?? []];
    }
}
