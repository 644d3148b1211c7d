using System.Text.RegularExpressions;
using System.Xml.Linq;
using FixtureMesh.Cli.Reporting;
using FixtureMesh.Documents.Shapes;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Fitting.Tiles;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.InProcess.Cli;

/// <summary>The command line's pictures of joints that are curved, or whose parts overlap in part.</summary>
public sealed class SvgMapTests : IDisposable
{
    private static readonly string Example = Repository.At("examples/splice");

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task Plot_OfASplice_HasAPanelForEachPairWithItsGapsOnItsNodes()
    {
        JointUpload splice = CurvedJoints.Splice();
        (XElement[] panels, MapLayoutResponse maps, _) = await PlotAsync(splice);

        // The map has 0.75 pixels to the mm, and starts below two lines of labels.
        (double, double) OnMap(int node) =>
            (MapStrip.Margin + 0.75 * splice.Joint.Nodes[node].X, 36 + 0.75 * (200 - splice.Joint.Nodes[node].Y));
        string[] names = [$"{CurvedJoints.Doubler} and wing", "wing and strap", "box and strap"];
        Assert.Equal(
            names.Zip(maps.Interfaces, (name, map) => $"{name}: gaps up to {map.Gaps.Max():F2} mm"),
            panels.Select(panel => panel.Elements().First().Value));
        foreach ((XElement panel, Interface face) in panels.Zip(new JointStack(splice.Joint).Interfaces))
        {
            Box[] cells = [.. All(panel, "polygon").Select(cell => BoxOf([cell], "points"))];
            Assert.Equal(face.Nodes.Length, cells.Length);
            Assert.All(cells.Zip(face.Nodes), cell => Assert.Equal(0, cell.First.DistanceTo(OnMap(cell.Second)), 0.01));
        }

        // H8 is in column 10 and row 8: the third of the wing's five rows.
        string title = $"Hole H8 at (12160, 394.2, 1291.2), gap {maps.Interfaces[1].Gaps[10 * 5 + 2]:F2} mm";
        Assert.Contains(title, All(panels[1], "title").Select(element => element.Value));
    }

    [Fact]
    public async Task Plot_OfASplice_OutlinesAndNamesThePartsThatEnd()
    {
        XElement[] panels = (await PlotAsync(CurvedJoints.Splice())).Panels;
        XElement panel = panels[1];

        XElement[] labels = [.. All(panel, "g").Where(group => group.Attribute("paint-order") is not null)];
        Assert.Equal([CurvedJoints.Doubler, "box", "wing"], labels.Select(label => label.Value).Order());
        Box outline = BoxOf(OutlineOf(panel, CurvedJoints.Doubler), "d");
        Assert.Equal(BoxOf(All(panels[0], "polygon"), "points"), outline);
    }

    [Fact]
    public async Task Plot_OfADerivedZone_OutlinesAndFillsAPartsTrueRectangle()
    {
        XElement panel = OfClass(await PlotExampleAsync(), "pair").First();

        // The doubler is 200 by 100 mm, and has holes on both its ends.
        double[] holes = [.. All(panel, "circle").Select(hole => (double)hole.Attribute("cx")!)];
        double scale = (holes.Max() - holes.Min()) / 200;
        List<(double X, double Y)> InMm(string steps) =>
            [.. Numbers(steps).Chunk(2).Select(at => (at[0] / scale, at[1] / scale))];
        (double X, double Y)[][] strokes =
            [.. OutlineOf(panel, "doubler").SelectMany(path => InMm(path.Attribute("d")!.Value).Chunk(2))];
        Assert.Equal(600, strokes.Sum(ends => Box.Distance(ends[0], ends[1])), 3.0);
        Assert.Equal(20_000, -strokes.Sum(ends => Polygons.Area([(0, 0), .. ends])), 200.0);
        double filled = -All(panel, "polygon").Sum(cell => Polygons.Area(InMm(cell.Attribute("points")!.Value)));
        Assert.Equal(20_000, filled, 200.0);
    }

    [Fact]
    public async Task Plot_WithAToleranceZone_CountsOnlyTheZoneAndFadesTheRest()
    {
        // The zone is one node under the doubler, in column 18 and row 8.
        const int OnWing = 18 * 5 + 2;
        JointUpload splice = CurvedJoints.Splice();
        splice.Joint.ToleranceZone.Add(18 * 11 + 8);
        (XElement[] panels, MapLayoutResponse maps, _) = await PlotAsync(splice, "--tolerance", 0.001);

        double gap = Math.Max(0, maps.Interfaces[1].Gaps[OnWing]);
        double largest = Math.Max(gap, maps.Interfaces[0].Gaps[10 * 3 + 1]);
        Assert.Contains($"fasteners, gaps up to {largest:F4} mm", panels[0].Parent!.Value);
        Assert.Equal($"wing and strap: gaps up to {gap:F4} mm", panels[1].Elements().First().Value);
        Assert.Equal("box and strap: outside the tolerance zone", panels[2].Elements().First().Value);
        static bool IsPale(XElement cell) => Convert.FromHexString(cell.Attribute("fill")!.Value[1..]).Min() >= 165;
        Assert.Equal([OnWing], All(panels[1], "polygon").Index().Where(at => !IsPale(at.Item)).Select(at => at.Index));
    }

    [Fact]
    public async Task Plot_OfARing_KeepsProportionsOverSeveralLinesAndMarksTheCircle()
    {
        XElement panel = (await PlotAsync(CurvedJoints.Ring())).Panels[1];

        Box[] cells = [.. All(panel, "polygon").Select(cell => BoxOf([cell], "points"))];
        Assert.Equal(480, cells.Length);
        const double Proportion = 8482.3 / 120 / 22;
        Box[] inner = [.. cells[4..^4].Where((_, node) => node % 4 is 1 or 2)];
        Assert.All(inner, cell => Assert.Equal(Proportion, (cell.Right - cell.Left) / (cell.High - cell.Low), 0.01));
        Assert.All(inner, cell => Assert.True(cell.High - cell.Low > 10 && cell.Right < 1000));
        double[][] marks = [.. OfClass(panel, "place").Select(mark => Numbers(mark.Value))];
        Assert.All(marks, mark => Assert.Equal(1350, double.Hypot(mark[1], mark[2]), 0.1));
        Assert.Equal(4, marks.Select(mark => (mark[1] > 0, mark[2] > 0)).Distinct().Count());
    }

    [Fact]
    public async Task Terminal_OfASplice_IsBlankOnlyWhereNothingTouches()
    {
        string text = (await PlotAsync(CurvedJoints.Splice(), "--tolerance", 9)).Text;

        string[] rows = [.. text.Split('\n').Where(line => line.StartsWith('|')).Select(line => line.Trim('|'))];
        Assert.Equal(new string(' ', 59), rows[5]);
        Assert.All(rows.Where((_, row) => row != 5), row => Assert.DoesNotContain(' ', row));
        Assert.Equal(3, string.Concat(rows).Count(letter => letter == 'O'));
    }

    [Theory]
    [InlineData(10, 0, 0)]
    [InlineData(10, 0, 0.5)]
    [InlineData(1, 0.45, 0)]
    [InlineData(4, 0.3, 1)]
    [InlineData(8, 0.05, 0)]
    public void Cells_OfAStretchedOrUnevenMesh_CoverItOnceAndStopAtItsRim(double stretch, double jitter, double turn)
    {
        var random = new Random(1);
        (double sine, double cosine) = Math.SinCos(turn);
        Node At(double column, double row) =>
            new() { X = stretch * column * cosine - row * sine, Y = stretch * column * sine + row * cosine };
        double Near(int index) => index + jitter * (2 * random.NextDouble() - 1);
        var joint = new Joint { Nodes = { Enumerable.Range(0, 900).Select(at => At(Near(at / 30), Near(at % 30))) } };
        var shapes = new MapShapes(joint);
        int Covering(Node place) => shapes.Grid.Cells.Values.Count(cell => cell.Contains(place.X, place.Y));
        double Inside() => 1 + 27 * random.NextDouble();

        Assert.All(Enumerable.Range(0, 2000), _ => Assert.Equal(1, Covering(At(Inside(), Inside()))));
        Assert.All(Enumerable.Range(0, 200), _ => Assert.Equal(0, Covering(At(-0.6 - 3 * jitter, Inside()))));
    }

    [Theory]
    [InlineData("whole", 10, 10, 0, 60 * 30, 180)]
    [InlineData("whole", 5, 40, 0.5, 60 * 30, 180)]
    [InlineData("L", 10, 10, 0, 60 * 30 - 50 * 20, 180)]
    [InlineData("L", 5, 40, 0.5, 60 * 30 - 50 * 20, 180)]
    [InlineData("cut-out", 10, 10, 0.5, 60 * 30 - 40 * 6, 180 + 92)]
    [InlineData("cut-out", 5, 40, 0, 60 * 30 - 40 * 6, 180 + 92)]
    [InlineData("apart", 10, 10, 0, 60 * 26, 180 + 112)]
    [InlineData("apart", 5, 40, 0.5, 60 * 26, 180 + 112)]
    public void Region_OfAShapeOnAGrid_EndsAtItsOutermostNodes(
        string shape, double wide, double high, double turn, int squares, int strokes)
    {
        bool Holds((int Column, int Row) at) => shape switch
        {
            "L" => at is not ( > 10, > 10),
            "cut-out" => at is not ( > 5 and < 45, > 10 and < 16),
            "apart" => at is not (_, > 10 and < 14),
            _ => true,
        };
        (double sine, double cosine) = Math.SinCos(turn);
        MapPoint Turned(double x, double y) => new(x * cosine - y * sine, x * sine + y * cosine);
        MapPoint[] points = [.. Grid(61, 31).Where(Holds).Select(at => Turned(wide * at.Column, high * at.Row))];

        var region = new Region(points, [.. Enumerable.Range(0, points.Length)]);

        Assert.Equal(squares * wide * high, AreaOf(region), 1e-3);
        Assert.Equal(strokes, Outline.Of(region, spacing: 1, inset: 0).Length);
    }

    [Theory]
    [InlineData(100, 300, 2, 5)]
    [InlineData(1500, 120, 2, 22)]
    [InlineData(200, 200, 5, 40)]
    public void Region_OfAnAnnularSector_FollowsItsInnerRim(double radius, int columns, double angle, double pitch)
    {
        double step = angle / (columns - 1);
        MapPoint At(double turn, double reach) => new(reach * Math.Cos(turn), reach * Math.Sin(turn));
        MapPoint[] points = [.. Grid(columns, 4).Select(at => At(step * at.Column, radius + pitch * at.Row))];

        var region = new Region(points, [.. Enumerable.Range(0, points.Length)]);

        Assert.Equal(1, AreaOf(region) / (angle * 3 * pitch * (radius + 1.5 * pitch)), 1e-3);
        Assert.Equal(2 * (columns - 1 + 3), region.Mesh.Rim.Count());
    }

    [Fact]
    public void Region_AroundOneRowOfOtherNodes_LeavesItOpen()
    {
        MapPoint[] points = [.. Grid(10, 7).Select(at => new MapPoint(40 * at.Column, 5 * at.Row))];

        var region = new Region(points, [.. Enumerable.Range(0, points.Length).Where(node => node % 7 != 3)]);

        Assert.Equal(360 * 20, AreaOf(region), 1e-3);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(20, 0)]
    [InlineData(20, 0.002)]
    public void Region_OfASingleRow_GivesEachNodeASquare(int count, double bend)
    {
        MapPoint[] points = [.. Enumerable.Range(0, count).Select(x => new MapPoint(x, 0.3 * x + bend * x * x))];

        var region = new Region(points, [.. Enumerable.Range(0, count)]);

        Assert.Equal(count, AreaOf(region), 1e-6);
        Assert.Equal(4 * count, Outline.Of(region, spacing: 1, inset: 0).Length);
    }

    private static IEnumerable<(int Column, int Row)> Grid(int columns, int rows) =>
        Enumerable.Range(0, columns * rows).Select(node => Math.DivRem(node, rows));

    private static double AreaOf(Region region) => new Tiling(region, spacing: 1).Cells.Values
        .Sum(cell => Polygons.Area([.. cell.Corners.Select(corner => (corner.X, corner.Y))]));

    /// <summary>The lines that have the colour of a part's name.</summary>
    private static IEnumerable<XElement> OutlineOf(XElement panel, string part)
    {
        string colour = All(panel, "g").Last(group => group.Value == part).Attribute("fill")!.Value;
        return All(panel, "path").Where(path => path.Attribute("stroke")!.Value == colour);
    }

    private static IEnumerable<XElement> All(XElement parent, string name) =>
        parent.Descendants(parent.Name.Namespace + name);

    private static IEnumerable<XElement> OfClass(XElement parent, string name) =>
        All(parent, "g").Where(group => (string?)group.Attribute("class") == name);

    private static double[] Numbers(string text) =>
        [.. Regex.Matches(text, @"-?[\d.]+").Select(number => double.Parse(number.Value))];

    private static Box BoxOf(IEnumerable<XElement> shapes, string attribute) => Box.Around(
        shapes.SelectMany(shape => Numbers(shape.Attribute(attribute)!.Value)).Chunk(2).Select(at => (at[0], at[1])));

    private async Task<XElement> PlotExampleAsync()
    {
        string plot = _tool.Files["map.svg"];
        (await _tool.RunAsync("solve", Example, "--layout", "H21", "--plot", plot)).Succeeded();
        return XElement.Load(plot);
    }

    private async Task<(XElement[] Panels, MapLayoutResponse Maps, string Text)> PlotAsync(
        JointUpload upload, params object[] options)
    {
        var request = new MapLayoutRequest { Layout = new Layout { Holes = { 2, 9, 14 } } };
        MapLayoutResponse maps;
        await using (TestMesh mesh = await TestMesh.StartAsync(_tool.Data))
        {
            request.ModelId = (await mesh.Client.UploadAsync(upload)).ModelId;
            maps = await mesh.Client.Solver.MapLayoutAsync(request);
        }

        string plot = _tool.Files["map.svg"];
        ToolResult result =
            await _tool.RunAsync(["solve", request.ModelId, "--layout", "H3,H10,H15", "--plot", plot, .. options]);
        string text = result.Succeeded().Out;
        return ([.. OfClass(XElement.Load(plot), "pair")], maps, text);
    }
}
