using FixtureMesh.Formats.Matrices;

namespace FixtureMesh.Formats.Decks.Abaqus;

/// <summary>All that an Abaqus or CalculiX deck says of its freedoms.</summary>
internal sealed class AbaqusConstraints(ChosenPiece chosen, INodeDeck deck)
{
    public static readonly string[] Keywords =
        [.. AbaqusSupports.Keywords, .. AbaqusLinks.Keywords, .. AbaqusLinks.UnreadKeywords, .. AbaqusTies.Keywords];

    private readonly AbaqusTies _ties = new(chosen, deck);

    /// <summary>A transformed node's are in its own axes.</summary>
    public HashSet<Freedom> Held { get; } = AbaqusSupports.Of(chosen);

    public AbaqusLinks Links { get; } = new(chosen, deck);

    public Constraint? On(Freedom freedom)
    {
        if (deck.IsTransformed(freedom.Node) && !IsPinned(freedom.Node))
            return Held.Contains(freedom) || Links.On(freedom) is not null ? Transformed() : null;
        Constraint? found = Held.Contains(freedom) ? Constraint.Held : Links.On(freedom) ?? _ties.On(freedom);
        return found?.Terms.Any(term => deck.IsTransformed(term.Freedom.Node)) == true ? Transformed() : found;
    }

    private static Constraint Transformed() =>
        Constraint.Unknown("its constraint is stated in the axes of a *TRANSFORM; keep that component in the matrix");

    private bool IsPinned(int node) => Enumerable.Range(1, 3).All(each => Held.Contains(new Freedom(node, each)));
}
