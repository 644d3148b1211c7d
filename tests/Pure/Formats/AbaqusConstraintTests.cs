using FixtureMesh.Formats.Decks;
using FixtureMesh.Formats.Matrices;

namespace FixtureMesh.Tests.Pure.Formats;

/// <summary>What only Abaqus writes. CalculixConstraintTests holds the rest to CalculiX's own answers.</summary>
public sealed class AbaqusConstraintTests : IDisposable
{
    private const string Part = """
        *Part, name=Skin
        *Node
        1, 0, 0, 0
        2, 10, 0, 0
        3, 10, 20, 0
        4, 0, 20, 0
        *Element, type=S4R
        1, 1, 2, 3, 4
        *Nset, nset=Set-1, generate
        1, 4, 1
        *Elset, elset=Set-1
        1,

        """;

    private const string Assembly = """
        *End Part
        *Assembly, name=A
        *Instance, name=Skin-1, part=Skin
        *End Instance
        *Node
        1, 5, 5, 50
        *Nset, nset=Set-1, instance=Skin-1
        2,
        *Nset, nset=Point
        1,

        """;

    private readonly Scratch _files = new();

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("*Boundary\nSet-1, ENCASTRE", "2")]
    [InlineData("*Boundary\nSkin-1.Set-1, ZSYMM\nPoint, 1, 6", "1 2 3 4")]
    [InlineData("*Boundary\nSkin-1.4, 3\n*Step\n*Boundary, op=NEW\nSkin-1.3, 3\n*Matrix Generate\n*End Step\n"
        + "*Step\n*Boundary\nSet-1, 3\n*End Step", "3")]
    public void Supports_AreThoseOfTheStepThatWritesTheMatrix(string keywords, string held)
    {
        INodeDeck deck = Read($"{Part}{Assembly}*End Assembly\n{keywords}\n");

        Assert.Equal(
            held, string.Join(' ', deck.Ids.Where(id => deck.ConstraintOn(new Freedom(id, 3))?.IsHeld == true)));
    }

    [Theory]
    [InlineData("*Equation\n2\nSet-1, 3, 2., Skin-1.1, 3, -1.", "1.3:0.5")]
    [InlineData("*MPC\nBEAM, Skin-1.2, Skin-1.4", "4.3:1 4.4:-20 4.5:-10")]
    [InlineData("*MPC\nPIN, Skin-1.2, Skin-1.4", "4.3:1")]
    [InlineData("*Kinematic Coupling, ref node=Skin-1.1\nSet-1, 3, 3", "1.3:1 1.5:-10")]
    [InlineData("*Equation\n2\nSet-1, 3, 1., Point, 3, -1.", "*EQUATION at line 23 ties it to a node that is not")]
    public void DependentFreedom_IsTheSumThatItsKeywordStates(string keywords, string expected)
    {
        Constraint link = Read($"{Part}{Assembly}{keywords}\n").ConstraintOn(new Freedom(2, 3))!;

        IEnumerable<string> terms =
            link.Terms.Select(term => $"{term.Freedom.Node}.{term.Freedom.Component}:{term.Weight}");
        Assert.StartsWith(expected, link.Fault ?? string.Join(' ', terms));
    }

    [Theory]
    [InlineData("*Shell Section, elset=Set-1, material=Al\n2., 5", 2, 0)]
    [InlineData("*Shell Section, elset=Set-1, material=Al, offset=SPOS\n2.", 2, -1)]
    [InlineData("*Shell Section, elset=Set-1, composite, symmetric, offset=-0.25\n.5, 3, C, 0\n.5, 3, C, 90", 2, 0.5)]
    [InlineData("*Shell Section, elset=Set-1, material=Al\n<thickness>", 0, 0)]
    public void Shell_HasTheThicknessAndOffsetOfItsSection(string section, double thickness, double offset) =>
        Assert.Equal(
        thickness > 0 ? new ShellSection(thickness, offset) : null,
        Read($"{Part}{section}\n{Assembly}").Elements.Single().Section);

    private INodeDeck Read(string deck) => NodeDecks.Read(_files.Write("deck.inp", deck), readsElements: true)!;
}
