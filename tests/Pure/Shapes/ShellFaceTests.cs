using FixtureMesh.Formats;
using FixtureMesh.Formats.Joints;

namespace FixtureMesh.Tests.Pure.Shapes;

/// <summary>A skin "a" at z = 0, over a part "b". All their shells have property 1.</summary>
public sealed class ShellFaceTests : IDisposable
{
    private readonly ShellDeck _deck = new();

    public ShellFaceTests() => _deck.Add("a", 8, 4, (i, j) => new(10 * i, 10 * j, 0));

    public void Dispose() => _deck.Dispose();

    [Theory]
    [InlineData("PSHELL,1,1,2.", "", false)]
    [InlineData("PSHELL,1,1,2.", "\"reach\": 30,", true)]
    [InlineData("$ no thickness", "", true)]
    public void FreeFlange_OfAZStringer_IsNoPartOfTheZone(string property, string reach, bool isInReach)
    {
        (double X, double Z)[] section = [(10, -2), (20, -2), (30, -2), (30, -18), (40, -18), (50, -18)];
        _deck.Add("b", 5, 4, (i, j) => new(section[i].X, 10 * j, section[i].Z));
        _deck.AddCard(property);
        _deck.Keys["joint"] = reach;

        JointDraft draft = _deck.Read("H1,20,20,0", "ab");

        Assert.Equal([10, 20, 30], draft.Zone.Places.Select(place => place.X).Distinct().Order());
        Assert.Equal(isInReach, draft.Warnings.Any(warning => warning.Contains("lies behind a nearer one")));
    }

    [Fact]
    public void FreeFlange_BeyondRoundedBendsOfUnknownThickness_IsNoPartOfTheZone()
    {
        (double X, double Z)[] section =
        [
            (10, -2), (20, -2), (27, -2), (28.5, -2.4), (29.6, -3.5), (30, -5), (30, -15), (30.4, -16.5), (31.5, -17.6),
            (33, -18), (40, -18), (50, -18),
        ];
        _deck.Add("b", section.Length - 1, 4, (i, j) => new(section[i].X, 10 * j, section[i].Z));

        Assert.All(_deck.Read("H1,20,20,0", "ab").Zone.Places, place => Assert.InRange(place.X, 10, 31));
    }

    [Fact]
    public void ThinStep_OfAShellWhoseOffsetIsLeftOut_StaysInTheZoneWithAWarning()
    {
        _deck.Add("b", 4, 4, (i, j) => new(10 * i, 10 * j, -9), property: 2);
        _deck.Add("b", 4, 4, (i, j) => new(40 + 10 * i, 10 * j, -9));
        _deck.AddCard("PSHELL,1,1,2.\nPSHELL,2,1,16.");

        JointDraft draft = _deck.Read("H1,20,20,0", "ab");

        Assert.Equal(80, draft.Zone.Places.Max(place => place.X));
        Assert.Contains(draft.Warnings, warning => warning.Contains("faces are up to 7 mm apart"));
    }

    [Theory]
    [InlineData(24, 0)]
    [InlineData(2, 1)]
    public void Shells_TouchByTheirFaces_AndHolesShowIfTheyAreMeshedApart(double thickness, int warnings)
    {
        _deck.Add("b", 8, 4, (i, j) => new(10 * i, 10 * j, thickness > 20 ? -24 : -12));
        _deck.AddCard($"PSHELL,1,1,{thickness}.");

        JointDraft draft = _deck.Read("H1,20,20,0", "ab");

        Assert.Equal(45, draft.Joint.Nodes.Count);
        Assert.Equal(warnings, draft.Warnings.Count(warning => warning.Contains("faces are up to 10 mm apart")));
    }

    [Fact]
    public void Shells_OnOnePlaneWithOffsets_ShowWhichIsOnTop()
    {
        _deck.Add("b", 8, 4, (i, j) => new(80 - 10 * i, 10 * j, 0));
        _deck.AddCard("PCOMP,1,-2.\n,1,2.");

        Assert.All(_deck.Read("H1,20,20,0", "ab").Zone.Normals!, normal => Assert.Equal(-1, normal.Z, 1e-9));
    }

    [Fact]
    public void Matrix_ThatWasWrittenBeforeItsRigidElementsWereApplied_IsRefused()
    {
        _deck.Add("b", 8, 4, (i, j) => new(10 * i, 10 * j, -2));
        _deck.AddCard("RBE2,50,1,123,2");

        Assert.Contains("RBE2 50", Assert.Throws<InputException>(() => _deck.Read("H1,20,20,0", "ab")).Message);
    }
}
