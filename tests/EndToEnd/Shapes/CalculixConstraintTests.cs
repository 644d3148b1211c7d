using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Tests.EndToEnd.Shapes;

/// <summary>
/// A sloping cantilever of 100 × 50 mm, whose tip is constrained in some way. One fastener pulls the tip's corner
/// toward a rigid frame that is too far away to touch. The tool must bend it as CalculiX's static solution does.
/// </summary>
public sealed class CalculixConstraintTests : IDisposable
{
    private const double Gap = 5, Force = 200;
    private const string Material = "*MATERIAL,NAME=AL\n*ELASTIC\n70000,0.33\n*DENSITY\n2.8e-9\n";
    private const string Solid = "*SOLID SECTION,ELSET=ALL,MATERIAL=AL\n";
    private const string Tip = "*NODE\n901,90,20,20\n902,0,0,0\n*NSET,NSET=TIP\n140,141,40,41\n";
    private const string Slides = "*EQUATION\n2\n141,2,0.8,141,3,0.6\n";

    private static readonly Vector3D Across = new(0, 0.8, 0.6), Normal = new(0, -0.6, 0.8);

    /// <summary>The upper face's nodes beyond the clamp. Node 1ij is i steps along and j across.</summary>
    private static readonly (int Id, Vector3D Place)[] Zone =
    [
        .. from i in Enumerable.Range(1, 4)
           from j in Enumerable.Range(0, 3)
           select (Id(i, j, 1), PlaceOf(25 * i, 25 * j, 3)),
    ];

    private readonly Tool _tool = new();

    public static TheoryData<string, string> Constraints => new()
    {
        { "an equation", Slides },
        { "a chain of equations", "*EQUATION\n3\n140,3,1.,141,3,-0.5,130,3,-0.5\n2\n141,3,1.,142,3,-1.\n" },
        { "a support in turned axes", Turned("140,2,2\n141,1,2") },
        { "a rigid body", $"{Tip}*RIGID BODY,NSET=TIP,REF NODE=901,ROT NODE=902\n" },
    };

    public void Dispose() => _tool.Dispose();

    [Theory]
    [MemberData(nameof(Constraints))]
    public async Task Zone_WithDependentNodes_BendsAsCalculiXDoes(string name, string constraint)
    {
        double[] expected = await BendAsync(Block(0, 4, 2, 0) + Solid + constraint);

        Assert.True(expected.Max() > 0.05, name);
        Close.Within(1e-4, expected, await SolveAsync("\"grids\": \"skin.inp\""));
        Close.Within(1e-4, expected, await SolveAsync("\"grids\": \"skin.inp\", \"zone\": \"by-position\""));
    }

    [Fact]
    public async Task Zone_OnTheSlaveSideOfATieBetweenUnlikeMeshes_BendsAsCalculiXDoes()
    {
        const string Tie = "*SURFACE,NAME=S\n10,S6\n11,S6\n*SURFACE,NAME=M\n500,S4\n*TIE,NAME=T\nS,M\n";

        double[] expected = await BendAsync(Block(0, 1, 1, 500) + Block(1, 4, 2, 0) + Solid + Tie, clamped: 500);

        Close.Within(1e-4, expected, await SolveAsync("\"grids\": \"skin.inp\""));
    }

    [Fact]
    public async Task Component_ThatNothingShowsToBeHeld_IsRefused()
    {
        await BendAsync(Block(0, 4, 2, 0) + Solid + Slides);
        File.Delete(_tool.Files["skin.inp"]);

        (await _tool.RunAsync("check", Joint("\"loads\": []"))).Refused("node 141, component 2", "nothing shows");
        await _tool.JsonAsync("check", Joint("\"supports\": [{\"nodes\": 141, \"components\": \"2\"}]"));
    }

    [Fact]
    public async Task Zone_WhereTwoShellsAreClamped_LeavesThoseNodesOutUnlessTheyAreListed()
    {
        Panel Shell(string name, double low) => new(name, (0, 3), (low, low + 2), 0) { IsShell = true };
        using ShapeTool tool = await ShapeTool.OfAsync(new CurvedJoint(7, 4, 900, Shell("a", 0), Shell("b", -2)));

        Assert.Equal(21, (await tool.CheckAsync(tool.Joint.Derived())).Number("nodes"));
        Assert.Equal(28, (await tool.CheckAsync()).Number("nodes"));
    }

    [Fact]
    public async Task Shell_WithAnEdgeThatIsKeptFromTurning_IsReadAsItsFacesMove()
    {
        var shape = new CurvedJoint(
            7, 4, 200, new Panel("a", (-2, 3), (0, 2), -2) { IsShell = true }, new Panel("b", (0, 5), (-3, 0), 5));
        using ShapeTool tool = await ShapeTool.OfAsync(shape);
        double[] free = await tool.GapsAsync();
        IEnumerable<int> edge = Enumerable.Range(0, 7).Select(column => shape.FeNode(shape.Panels[0], column, 5, 0));
        string supports = string.Concat(edge.Select(node => $"{node},1,1\n{node},5,6\n"));
        tool.Tool.Files.Write("a.inp", File.ReadAllText(tool.Tool.Files["a.inp"]).Replace("*STEP", supports + "*STEP"));
        await CurvedJoint.RunCalculixAsync(tool.Tool.Files.Root, "a");

        Assert.InRange(free.Zip(await tool.GapsAsync(), (one, other) => Math.Abs(one - other)).Max(), 1e-4, 0.5);
    }

    private static int Id(int i, int j, int face) => 100 * face + 10 * i + j;

    private static Vector3D PlaceOf(double x, double y, double z) => new Vector3D(x, 0, 0) + Across * y + Normal * z;

    private static string Turned(string supports) =>
        $"*NSET,NSET=EDGE\n140,141\n*TRANSFORM,NSET=EDGE\n1.,0.,0.,0.,0.8,0.6\n*BOUNDARY\n{supports}\n";

    /// <summary>Bricks from one station to another, with so many across the width. Ids start after a base.</summary>
    private static string Block(int start, int end, int across, int first)
    {
        var grid =
            (from i in Enumerable.Range(start, end - start + 1) from j in Enumerable.Range(0, across + 1) select (i, j))
            .ToArray();
        int NodeAt(int i, int j, int face) => first + Id(i, j, face) + (first + i + j + face == 0 ? 9 : 0);
        IEnumerable<string> nodes = grid.SelectMany(_ => new[] { 0, 1 }, (at, face) =>
            $"{NodeAt(at.i, at.j, face)},{CurvedJoint.Text(PlaceOf(25 * at.i, 50.0 * at.j / across, 3 * face))}\n");
        IEnumerable<int> Corners(int i, int j) => new[] { 0, 1 }.SelectMany(face =>
            new[] { NodeAt(i, j, face), NodeAt(i + 1, j, face), NodeAt(i + 1, j + 1, face), NodeAt(i, j + 1, face) });
        IEnumerable<string> bricks = grid.Where(at => at.i < end && at.j < across)
            .Select(at => $"{NodeAt(at.i, at.j, 0)},{string.Join(',', Corners(at.i, at.j))}\n");
        return $"*NODE,NSET=NALL\n{string.Concat(nodes)}*ELEMENT,TYPE=C3D8,ELSET=ALL\n{string.Concat(bricks)}";
    }

    /// <summary>Writes the matrix, and returns how far the fastener's force moves each node of the zone.</summary>
    private async Task<double[]> BendAsync(string mesh, int clamped = 0)
    {
        int[] root = clamped > 0 ? [500, 501, 600, 601] : [9, 1, 2, 100, 101, 102];
        string model = $"{Material}{mesh}*BOUNDARY\n{string.Concat(root.Select(node => $"{node},1,3\n"))}*STEP\n";
        _tool.Files.Write("skin.inp", $"*HEADING\n{model}*FREQUENCY,SOLVER=MATRIXSTORAGE\n1\n*END STEP\n");
        _tool.Files.Write("load.inp", $"{model}*STATIC\n*CLOAD\n142,2,{0.6 * Force}\n142,3,{-0.8 * Force}\n"
            + "*NODE PRINT,NSET=NALL,GLOBAL=YES\nU\n*END STEP\n");
        await CurvedJoint.RunCalculixAsync(_tool.Files.Root, "skin");
        await CurvedJoint.RunCalculixAsync(_tool.Files.Root, "load");
        Dictionary<int, Vector3D> moved = CalculixContact.DisplacementsIn(_tool.Files["load.dat"]);
        return Array.ConvertAll(Zone, node => -moved[node.Id].Dot(Normal));
    }

    private string Joint(string keys)
    {
        _tool.Files.Write(
            "nodes.csv", "id,x,y,z\n" + string.Concat(Zone.Select(n => $"{n.Id},{CurvedJoint.Text(n.Place)}\n")));
        _tool.Files.Write("holes.csv", "id,node\nH1,142\n");
        return _tool.Files.Write("joint.json", $$"""
            {"parts": [{"stiffness": "skin.sti", {{keys}}}, {"rigid": true}], "nodes": "nodes.csv",
             "holes": "holes.csv", "gaps": [{{Gap}}], "fastenerForce": {{Force}}}
            """);
    }

    private async Task<double[]> SolveAsync(string keys)
    {
        await _tool.JsonAsync("solve", Joint(keys), "--layout", "H1", "--out", _tool.Files["out.csv"]);
        return [.. File.ReadLines(_tool.Files["out.csv"]).Skip(1).Select(row => Gap - double.Parse(row.Split(',')[3]))];
    }
}
