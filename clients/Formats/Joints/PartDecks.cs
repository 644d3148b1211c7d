using FixtureMesh.Formats.Decks;
using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Joints;

/// <summary>Finds the deck that shows the supports and constraints of a part whose zone goes by ids.</summary>
internal static class PartDecks
{
    /// <summary>
    /// The deck that is named, or the one that CalculiX left beside the matrix, or that of the nodes.
    /// </summary>
    public static Lazy<INodeDeck?> Of(JsonEntry part, MatrixSource source, JointDraft draft) => new(() =>
    {
        if (part["grids"] is { } grids)
            return DeckEntry.Of(grids).ReadWhole();
        string folder = Path.GetDirectoryName(source.Path) ?? "";
        string beside = Includes.PathOf(folder, InputFile.StemOf(source.Path) + ".inp");
        DeckEntry? ofNodes = part["zone"] is null ? draft.NodeDeckEntry : null;
        return TryRead(source.IsCalculix && InputFile.Exists(beside) ? new(beside) : ofNodes ?? new(source.Path));
    });

    /// <summary>The user did not name it for this, so a deck that cannot be read only shows nothing.</summary>
    private static INodeDeck? TryRead(DeckEntry entry)
    {
        try
        {
            return entry.ReadWhole();
        }
        catch (InputException)
        {
            return null;
        }
    }
}
