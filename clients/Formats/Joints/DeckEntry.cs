using FixtureMesh.Formats.Decks;

namespace FixtureMesh.Formats.Joints;

/// <summary>A part's deck, and which instance, superelement or subcase of it is meant.</summary>
internal sealed record DeckEntry(string Path, string? Piece = null, LoadCaseChoice? Choice = null)
{
    public static DeckEntry Of(JsonEntry grids)
    {
        if (!grids.IsObject)
            return new DeckEntry(grids.FilePath());
        grids.WithKeys("file", "instance", "superelement", "subcase", "spc", "mpc");
        int[]? Ids(string key) => grids[key]?.Ids().ToArray();
        if (Ids("subcase") is { Length: not 1 })
            throw grids.Require("subcase").Error("must be one number");
        return new DeckEntry(
            grids.Require("file").FilePath(),
            (grids["instance"] ?? grids["superelement"])?.Text(),
            new LoadCaseChoice(Ids("subcase")?[0], Ids("spc"), Ids("mpc")));
    }

    /// <summary>With its elements, supports and constraints. Null if the file is no deck with nodes.</summary>
    public INodeDeck? ReadWhole() => NodeDecks.Read(Path, Piece, readsElements: true, Choice);
}
