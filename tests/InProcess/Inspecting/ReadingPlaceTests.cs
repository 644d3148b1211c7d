using System.Text.Json;
using System.Text.Json.Nodes;
using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Tests.InProcess.Inspecting;

/// <summary>Tables of readings, and the places that a gauge reaches.</summary>
public sealed class ReadingPlaceTests
{
    [Fact]
    public async Task Readings_ByPointNodeHoleOrPlace_InAnyUnit_AreOfThatPlace()
    {
        using var bench = new Bench();
        JsonElement run = await bench.PlanAsync(room: 2, [.. Bench.Flags, "--inspection-points", 2]);
        string table = bench.Tool.Files.Write("r.csv", """
            Feeler gauge, station 4
            Point;Node;Hole;X (mm);Y (mm);Predicted gap;Reading (in)
            P2;;;;;9;0,01
            ;5;;;;9;< 0,002
            ;;H2;;;9;>0,004
            ;;;70;0;9;0,25 mm
            ;6;;;;9;
            ;7;;;;9;closed
            """);

        ToolResult result = await bench.Tool.RunAsync("inspect", "a", "--readings", table, "--json");

        JsonElement[] read = result.Json.Items("readings");
        Assert.Equal(
            [run.Items("inspectionPoints")[1].Text("node"), "5", "8", "5", "7"], read.Select(at => at.Text("node")));
        Close.Within(1e-9, [0.254, 0.0508, 0.1016, 0.25, 0], [.. read.Select(at => at.Number("gap"))]);
        Assert.Equal([null, "below", "above", null, null], read.Select(at => at.Text("bound")));
        Assert.Equal(
            (2 * read[1].Number("predicted") + read[4].Number("predicted")) / 3, read[3].Number("predicted"), 1e-9);
        Assert.Contains("line 7: it has no reading", result.Error);
        table = bench.Tool.Files.Write(
            "r.csv", $"point,hole,sign,gap\n1,{run.Items("inspectionPoints")[0].Text("hole")},>,0.1");
        JsonElement signed = (await bench.Tool.JsonAsync("inspect", "a", "--readings", table)).Items("readings")[0];
        Assert.Equal(
            (run.Items("inspectionPoints")[0].Text("node"), "above"), (signed.Text("node"), signed.Text("bound")));
    }

    [Fact]
    public async Task Table_ThatCannotBeUsed_IsRefusedWithItsRow_AndStoresNothing()
    {
        using var bench = new Bench("partial");
        await bench.PlanAsync(room: 2, [.. Bench.Flags, "--inspection-points", 2]);
        (string Table, string[] Phrases)[] faults =
        [
            ("node,gap\n1,0.1\n99,0.1", ["r.csv, line 3", "no node '99'"]),
            ("point,gap\n3,0.1", ["line 2", "no point 3"]),
            ("hole,gap\nH77,0.1", ["line 2", "no hole 'H77'"]),
            ("node,gap\n15,0.1", ["line 2", "'between'", "strap"]),
            ("x,y,gap\n5000,0,0.1", ["line 2", "off the joint"]),
            ("node,gap\n1,-0.1", ["line 2", "from 0 to 20 mm"]),
            ("node,gap\n1,ok", ["line 2", "'ok'"]),
            ("node,gap,reading\n1,0.1,0.2", ["--gap-column"]),
            ("node,gap,recheck\n1,0.1,0.19", ["'recheck' may hold readings"]),
            ("node,predicted gap\n1,0.1", ["no column holds the readings"]),
            ("point,hole,gap\n1,H9,0.1", ["both a point and a hole"]),
            ("aircraft,node,gap\nA,1,0.1\nB,1,0.1", ["several aircraft"]),
            ("node,gap\n", ["no readings"]),
            ("node,gap" + string.Concat(Enumerable.Repeat("\n1,0.1", 101)), ["line 102", "up to 100"]),
        ];

        foreach ((string table, string[] phrases) in faults)
            (await bench.Tool.RunAsync("inspect", "a", "--readings", bench.Tool.Files.Write("r.csv", table))).Refused(
                phrases);

        Assert.Empty((await bench.Tool.JsonAsync("inspections", "a")).Items("inspections"));
    }

    [Theory]
    [InlineData("\"freeHoles\"", "8 19 27")]
    [InlineData("{\"x\": [0, 30]}", "1 2 4")]
    [InlineData("[\"reach.csv\", \"freeHoles\"]", "5 8 19 27")]
    public async Task Points_LieOnlyWhereTheJointSaysThatAGaugeReaches(string zone, string nodes)
    {
        using var bench = new Bench();
        bench.Tool.Files.Write("reach.csv", "node\n5");
        JsonNode joint = JsonNode.Parse(File.ReadAllText(bench.Path))!;
        joint["inspectionZone"] = JsonNode.Parse(zone);
        File.WriteAllText(bench.Path, joint.ToJsonString());

        JsonElement run = await bench.PlanAsync(room: 1.1, [.. Bench.Flags, "--inspection-points", 9]);

        int[] expected = [.. nodes.Split(' ').Select(int.Parse)];
        Assert.Equal(expected, run.Items("inspectionPoints").Select(point => int.Parse(point.Text("node")!)).Order());
    }

    /// <summary>A grid of 40 by 12 with a window, which is stretched, graded, or closed to a ring.</summary>
    [Theory]
    [InlineData(10, 1.0, false)]
    [InlineData(15, 1.0, false)]
    [InlineData(10, 1.08, false)]
    [InlineData(10, 1.0, true)]
    public void Edges_AreTheRimAndTheWindow_AndNeverTheSeamOfARing(double pitch, double growth, bool isRing)
    {
        (int I, int J)[] grid =
        [
            .. from i in Enumerable.Range(0, 40)
            from j in Enumerable.Range(0, 12)
            where i is < 12 or > 25 || j is < 3 or > 8
            select (i, j),
        ];
        Vector3D PlaceOf((int I, int J) at)
        {
            (double sine, double cosine) = Math.SinCos(Math.Tau * at.I / 40);
            double across = 10 * at.J * Math.Pow(growth, at.J);
            return isRing ? new(across, 64 * sine, 64 * cosine) : new(pitch * at.I, across, 0);
        }

        HashSet<(int I, int J)> found = [.. Edges.Of([.. grid.Select(PlaceOf)]).Select(index => grid[index])];

        bool IsRim((int I, int J) at) => at.J is 0 or 11 || (!isRing && at.I is 0 or 39);
        Assert.Superset(grid.Where(IsRim).ToHashSet(), found);
        Assert.Superset(new HashSet<(int, int)> { (18, 2), (19, 9) }, found);
        Assert.All(found, at => Assert.True(IsRim(at) || at is ( >= 11 and <= 26, >= 2 and <= 9), $"{at}"));
    }
}
