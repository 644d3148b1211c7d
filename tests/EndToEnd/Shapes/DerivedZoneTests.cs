using System.Text.Json;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats;
using FixtureMesh.Formats.Joints;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.EndToEnd.Shapes;

public sealed class DerivedZoneTests : IDisposable
{
    private readonly ShellDeck _deck = new();

    [Fact]
    public void Zone_OfTwoFlangesAboveEachOther_KeepsBoth()
    {
        foreach ((string part, double height) in new[] { ("a", 3.0), ("a", 53), ("b", 0), ("b", 50) })
            AddPlate(part, height);

        Assert.Equal(50, _deck.Read("H1,20,20,0\nH2,20,20,50", "ab").Joint.Nodes.Count);
    }

    [Fact]
    public void Hole_ThatIsMeshedAsAnOpening_PullsOnItsRim()
    {
        _deck.Add("a", 4, 4, (i, j) => new(10 * i, 10 * j, 6), (i, j) => i == 1 && j == 1);
        AddPlate("b", 3);
        AddPlate("c", 0);

        JointDraft draft = _deck.Read("H1,15,15,6", "ab", "bc");

        double[][] ties =
            [.. draft.Upload.Arrays[draft.Joint.Parts[0].SparseStiffness.NormalsArrayId].ToArray().Chunk(3)];
        Assert.Equal([0, 1, 2], new JointStack(draft.Joint).PartsAt(0));
        Close.Within(
            1e-9, [0.25, 0.25, 0.25, 0.25], ties.Where(tie => tie[1] == 0 && tie[0] < 75).Select(tie => tie[2]));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.4)]
    public void Skins_OfDifferentThicknessEndToEnd_AreNoPair(double butt)
    {
        _deck.Add("a", 2, 4, (i, j) => new(10 * i, 10 * j, 2.5));
        _deck.Add("b", 2, 4, (i, j) => new(20 + butt + 10 * i, 10 * j, 3));
        AddPlate("c", 0);

        Assert.Equal(2, _deck.Read("H1,10,20,0", "ac", "bc").Joint.Interfaces.Count);
    }

    [Fact]
    public void Shells_OnOneCurvedSurfaceWithDifferentFacets_AreAStack()
    {
        static Vector3D At(double arc, double along) =>
            new(along, 2000 * Math.Sin(arc / 2000), 2000 * Math.Cos(arc / 2000));
        _deck.Add("a", 10, 2, (i, j) => At(80 * i, 80 * j));
        _deck.Add("b", 8, 2, (i, j) => At(100 * i, 80 * j));

        Assert.All(_deck.Read($"H1,{CurvedJoint.Text(At(80, 80))}", "ab").Zone.Normals!, normal =>
            Assert.InRange(Math.Abs(normal.Z), 0.9, 1));
    }

    [Theory]
    [InlineData("456", false)]
    [InlineData("123", true)]
    public void Grid_ThatTheMatrixLacks_IsHeldOnlyIfItsDisplacementsAre(string components, bool isHeld)
    {
        AddPlate("a", 3);
        AddPlate("b", 0);
        _deck.AddCard($"SPC1,1,{components},1,THRU,5");
        _deck.IsCondensed = grid => grid <= 5;

        Assert.Equal(isHeld, Record.Exception(() => _deck.Read("H1,20,20,0", "ab")) is not InputException);
    }

    [Fact]
    public void RigidPart_InADeckOfAllParts_TakesOnlyTheElementsThatAreLeft()
    {
        _deck.Add("a", 6, 4, (i, j) => new(10 * i, 10 * j, 3));
        AddPlate("b", 0);
        _deck.Keys["b"] = "\"rigid\": true";

        Assert.Equal(25, _deck.Read("H1,20,20,0", "ab").Joint.Nodes.Count);
    }

    [Fact]
    public void ToleranceZone_AroundAHoleOnTheOuterFace_IsMeasuredAlongTheJoint()
    {
        AddPlate("a", 6);
        AddPlate("b", 0);
        _deck.Keys["joint"] = "\"toleranceZone\": {\"aroundHoles\": 11},";

        Assert.Equal(5, _deck.Read("H1,20,20,16", "ab").Joint.ToleranceZone.Count);
    }

    [Fact]
    public void Loads_OnAGradedMesh_AreSpreadByAreaOrMovedToTheNearestNode()
    {
        _deck.Add("a", 4, 4, (i, j) => new(2.5 * i * i, 10 * j, 3));
        _deck.Add("b", 4, 4, (i, j) => new(2.5 * i * i, 10 * j, 0));
        _deck.Keys["a"] = "\"stiffness\": \"a\", \"loads\": {\"force\": 100, \"spread\": true}";
        _deck.Keys["b"] = "\"stiffness\": \"b\", \"loads\": {\"force\": 100, \"at\": [34, 16, 0]}";

        Joint joint = _deck.Read("H1,10,20,0", "ab").Joint;

        Assert.Equal(100 * 20, joint.Parts[0].Loads.Sum(load => load.Force * joint.Nodes[load.Node].Place.X), 1e-6);
        Assert.Equal(40, joint.Nodes[Assert.Single(joint.Parts[1].Loads).Node].Place.X);
    }

    [Fact]
    public void Parts_ThatDrawApartBeyondTheReach_AreWarnedOf()
    {
        _deck.Add("a", 4, 4, (i, j) => new(10 * i, 10 * j, 2 + i));
        AddPlate("b", 0);
        _deck.Keys["joint"] = "\"reach\": 4.5,";

        Assert.Contains(_deck.Read("H1,10,20,0", "ab").Warnings, warning => warning.Contains("a and b also lie near"));
    }

    [Fact]
    public async Task Transform_InACalculixDeck_LeavesItsMatrixInTheBasicAxes()
    {
        using ShapeTool tool = await ShapeTool.OfAsync(CurvedJoint.Barrel(24, 4));
        double[] plain = await tool.GapsAsync();
        string deck = tool.Tool.Files["front.inp"];
        const string Transform = "*TRANSFORM,NSET=NALL,TYPE=C\n0,0,400,1,0,400\n*BOUNDARY";
        File.WriteAllText(deck, File.ReadAllText(deck).Replace("*BOUNDARY", Transform));
        await CurvedJoint.RunCalculixAsync(tool.Tool.Files.Root, "front");

        Close.Within(1e-6, plain, await tool.GapsAsync());
        (await tool.TryAsync(tool.Joint.With(joint => joint["parts"]![0]!["normal"] = 1))).Refused("basic axes");
    }

    [Fact]
    public async Task Normals_ThatLeanAgainstTheMesh_AreWarnedOf()
    {
        using ShapeTool tool = await ShapeTool.OfAsync(CurvedJoint.Barrel(24, 4));
        tool.Rewrite("nodes.csv", rows => rows.Select(row => row.Split(',')).Select(cells =>
            string.Join(',', [.. cells[..4], "0.6", .. cells[5..]])));

        JsonElement check = await tool.CheckAsync();

        Assert.Contains(check.Texts("warnings"), warning => warning.Contains("31° off"));
    }

    [Fact]
    public void Gaps_MeasuredAlongOneRowOfACone_AreHeldAcrossIt()
    {
        static Vector3D At(double degrees, double along, double height = 0) =>
            new Vector3D(along, 0, 400 + 0.6 * along + height).Turned(Vector3D.Axis(0), degrees);
        static double GapAt(double degrees) => 0.4 + 0.2 * Math.Sin(degrees / 25);
        _deck.Add("a", 20, 4, (i, j) => At(5 * i, 25 * j, 2));
        _deck.Add("b", 20, 4, (i, j) => At(5 * i, 25 * j));
        JointDraft stored = _deck.Read($"H1,{CurvedJoint.Text(At(5, 25))}", "ab");
        string scan = _deck.Files.Write("scan.csv", "x,y,z,gap\n" + string.Concat(
            Enumerable.Range(0, 26).Select(step => $"{CurvedJoint.Text(At(4 * step, 50))},{GapAt(4 * step):F6}\n")));

        JointDraft draft = JointReader.FromStored("model", stored.Joint, new([scan])).FitHere();

        IEnumerable<double> expected =
            draft.Joint.Nodes.Select(node => GapAt(double.RadiansToDegrees(Math.Atan2(-node.Place.Y, node.Place.Z))));
        Close.Within(0.003, expected, draft.Upload.Arrays[draft.Joint.GapArrayIds[0]].ToArray());
    }

    public void Dispose() => _deck.Dispose();

    private void AddPlate(string part, double height) => _deck.Add(part, 4, 4, (i, j) => new(10 * i, 10 * j, height));
}
