using FixtureMesh.Formats;
using FixtureMesh.Formats.Decks;
using FixtureMesh.Formats.Matrices;

namespace FixtureMesh.Tests.Pure.Formats;

public sealed class NastranConstraintTests : IDisposable
{
    private const string Bulk = """
        GRID,1,,0.,0.,0.
        GRID,2,,10.,0.,0.
        GRID,3,,10.,20.,0.
        GRID,4,,0.,20.,0.
        SPC1,1,3,1
        SPC1,2,3,2,THRU,3
        SPC,3,4,3,0.
        SPCADD,9,1,3

        """;

    private readonly Scratch _files = new();

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("SOL 101\nCEND\nSPC = 1", "1")]
    [InlineData("ID A,B\nSOL SESTATIC\nTIME 5\nCEND\nTITLE = GRID 1, SPC = 1\n          spc=2 $ it", "2 3")]
    [InlineData("SOL 101\nCEND\nSPC = 1\nSUBCASE 1\n  SPCFORCES(PLOT) = 2\n\tSPC = 9", "1 4")]
    [InlineData("SOL 101\nCEND\nSPC = 2\nSET 1 = 1,2,\n 3\nSUBCASE 1\nSUBCASE 2\n LOAD = 1", "2 3")]
    [InlineData("SUBCASE       1\n  SPC =        3", "4")]
    [InlineData("NPROC 4\nSUBCASE 1\nSPC = 1\nSUBCOM 2\nSUBSEQ = 2.", "1")]
    [InlineData("SOL 103\nCEND\nMETHOD = 1", "")]
    public void CaseControl_SelectsTheSetThatHolds(string control, string held) =>
        Assert.Equal(held, HeldIn(Read($"{control}\nBEGIN BULK\n{Bulk}")));

    [Theory]
    [InlineData("CEND\nSUBCASE 1\nSPC = 1\nSUBCASE 7\nSPC = 9\n", "subcase 1 and subcase 7", "\"subcase\": 7")]
    [InlineData("", "SPC set 2 and SPC set 9", "\"spc\": 9")]
    public void Sets_ThatDifferOnAFreedom_AreAskedAbout(string control, string which, string answer)
    {
        string deck = $"{control}BEGIN BULK\n{Bulk}";
        LoadCaseChoice choice = control.Length > 0 ? new(Subcase: 7) : new(Spc: [9]);

        Assert.Matches($"{which}.*{answer}", Read(deck).ConstraintOn(new Freedom(4, 3))!.Fault);
        Assert.Equal("1 4", HeldIn(Read(deck, choice)));
        Assert.Contains("no subcase 5", Assert.Throws<InputException>(() => Read(deck, new(Subcase: 5))).Message);
    }

    /// <summary>Grid 3 lies at (10, 20) from grid 1, so w₃ = w₁ + 20 θx − 10 θy.</summary>
    [Theory]
    [InlineData("RBE2,5,1,123,2,THRU,3,1.-6", "1.3:1 1.4:20 1.5:-10")]
    [InlineData("RBAR,5,1,3,123456", "1.3:1 1.4:20 1.5:-10")]
    [InlineData("RBAR,5,3,1,,123456,3", "1.3:1 1.4:20 1.5:-10")]
    [InlineData("MPC,5,3,3,2.,1,3,-1.\n,,2,3,-.5,4,3,-.5", "1.3:0.5 2.3:0.25 4.3:0.25")]
    public void DependentFreedom_IsTheSumThatItsCardStates(string card, string terms)
    {
        Constraint link = Read($"CEND\nMPC = 5\nBEGIN BULK\n{Bulk}{card}\n").ConstraintOn(new Freedom(3, 3))!;

        Assert.Equal(
            terms, string.Join(' ', link.Terms.Select(t => $"{t.Freedom.Node}.{t.Freedom.Component}:{t.Weight}")));
    }

    [Fact]
    public void Freedom_OfAnElementThatIsNotWorkedOut_NamesIt() => Assert.Contains(
        "RBE3 8", Read($"CEND\nBEGIN BULK\n{Bulk}RBE3,8,,3,123,1.,123,1,2\n").ConstraintOn(new Freedom(3, 3))!.Fault);

    [Theory]
    [InlineData("CQUAD4,1,7,1,2,3,4\nPSHELL,7,1,2.", 2, 0)]
    [InlineData("CQUAD4,1,7,1,2,3,4,,-1.\nPSHELL,7,1,2.", 2, -1)]
    [InlineData("CQUAD4,7,,1,2,3,4,,BOTTOM\nPSHELL,7,1,2.", 2, 1)]
    [InlineData("CTRIA3,1,7,1,2,3,,.5\n,,1,1.,2.,3.\nPSHELL,7,1,2.", 4, 0.5)]
    [InlineData("CQUAD,1,7,1,2,3,4\nPCOMP,7,0.,,,,,,SYM\n,1,.25,0.,,,,45.\n,1,.5", 2, 1)]
    [InlineData("CQUAD8,1,7,1,2,3,4\nPCOMPG,7\n,1,1,.5\n,2,1,.25", 0.75, 0)]
    public void Shell_HasTheThicknessAndOffsetOfItsCards(string cards, double thickness, double offset) =>
        Assert.Equal(
            new ShellSection(thickness, offset), Read($"BEGIN BULK\n{Bulk}{cards}\n").Elements.Single().Section);

    private static string HeldIn(INodeDeck deck) =>
        string.Join(' ', deck.Ids.Where(grid => deck.ConstraintOn(new Freedom(grid, 3))?.IsHeld == true));

    private INodeDeck Read(string deck, LoadCaseChoice? choice = null) =>
        NodeDecks.Read(_files.Write("deck.bdf", deck), readsElements: true, choice: choice)!;
}
