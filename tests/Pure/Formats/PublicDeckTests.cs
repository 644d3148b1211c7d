using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Decks;
using FixtureMesh.Formats.Matrices;

namespace FixtureMesh.Tests.Pure.Formats;

/// <summary>Decks that other people's programs wrote. The counts are those of their cards.</summary>
public class PublicDeckTests
{
    [Theory]
    [InlineData("cylinder.bdf", 181, 170, 10, 0)]
    [InlineData("pcomp_cquad4.bdf", 36, 25, 6, 0)]
    [InlineData("wingbox.bdf", 2675, 2464, 1, 1)]
    public void NastranDeck_GivesItsMeshItsSectionsAndTheSupportsOfItsCaseControl(
        string file, int grids, int shells, int held, int spiders)
    {
        INodeDeck deck = NodeDecks.Read(Repository.Shared($"public/decks/{file}"), readsElements: true)!;

        Assert.Equal((grids, shells), (deck.Ids.Count, deck.Elements.Count(element => element.Section is not null)));
        Assert.Equal(grids, deck.Ids.Count(grid => double.IsFinite(deck.Position(grid).Length)));
        Assert.Equal(held, deck.Ids.Count(grid => deck.ConstraintOn(new Freedom(grid, 3))?.IsHeld == true));
        Assert.Equal(spiders, deck.Dependents.Select(freedom => deck.ConstraintOn(freedom)!.Name).Distinct().Count());
    }

    [Fact]
    public void AnsysDeck_WithTwoWidthsOfInteger_GivesItsCoordinates()
    {
        INodeDeck deck = NodeDecks.Read(Repository.Shared("public/decks/workbench_193.cdb"))!;

        Assert.Equal([219712, 219713, 219714], deck.Ids);
        Assert.Equal(new Vector3D(9.893675783053e-2, -8.0709219224048e-4, 8.5376495335856), deck.Position(219712));
    }
}
