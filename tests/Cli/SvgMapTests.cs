using System.Text.RegularExpressions;
using System.Xml.Linq;
using FixtureMesh.Cli.Reporting;
using FixtureMesh.Formats.Geometry;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.Cli;

/// <summary>The command line's pictures of joints that are curved, or whose parts overlap in part.</summary>
public sealed class SvgMapTests : IDisposable
{
    private const string Grey = "#d9d9d9";

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task Plot_OfASplice_HasAPanelForEachPairWithItsGapsOnItsNodes()
    {
        JointUpload splice = CurvedJoints.Splice();
        (XElement[] panels, MapLayoutResponse maps, _) = await PlotAsync(splice);

        string[] names = [$"{CurvedJoints.Doubler} and wing", "wing and strap", "box and strap"];
        Assert.Equal(
            names.Zip(maps.Interfaces, (name, map) => $"{name}: gaps up to {map.Gaps.Max():F4} mm"),
            panels.Select(panel => panel.Elements().First().Value));
        foreach ((XElement panel, Interface face) in panels.Zip(new JointStack(splice.Joint).Interfaces))
        {
            var coloured = All(panel, "polygon").Index().Where(cell => (string?)cell.Item.Attribute("fill") != Grey);
            Assert.Equal(face.Nodes, coloured.Select(cell => cell.Index));
        }

        // H8 is in column 10 and row 8: the third of the wing's five rows.
        string title = $"Hole H8 at (12160, 394.2, 1291.2), gap {maps.Interfaces[1].Gaps[10 * 5 + 2]:F4} mm";
        Assert.Contains(title, All(panels[1], "title").Select(element => element.Value));
    }

    [Fact]
    public async Task Plot_OfASplice_OutlinesAndNamesThePartsThatEnd()
    {
        XElement panel = (await PlotAsync(CurvedJoints.Splice())).Panels[1];

        XElement[] labels = [.. All(panel, "g").Where(group => group.Attribute("paint-order") is not null)];
        Assert.Equal([CurvedJoints.Doubler, "box", "wing"], labels.Select(label => label.Value).Order());
        string colour = labels.Single(label => label.Value == CurvedJoints.Doubler).Attribute("fill")!.Value;
        Box outline = BoxOf(All(panel, "path").Where(path => path.Attribute("stroke")!.Value == colour), "d");
        Box cells = BoxOf(All(panel, "polygon").Where((_, node) => node is 8 * 11 + 7 or 19 * 11 + 9), "points");
        Assert.All([outline.Left - cells.Left, cells.Right - outline.Right], inset => Assert.InRange(inset, 0, 3));
        Assert.All([outline.Low - cells.Low, cells.High - outline.High], inset => Assert.InRange(inset, 0, 3));
    }

    [Fact]
    public async Task Plot_OfARing_KeepsProportionsOverSeveralLinesAndMarksTheCircle()
    {
        XElement panel = (await PlotAsync(CurvedJoints.Ring())).Panels[1];

        Box[] cells = [.. All(panel, "polygon").Select(cell => BoxOf([cell], "points"))];
        Assert.Equal(480, cells.Length);
        const double Proportion = 8482.3 / 120 / 22;
        Assert.All(cells, cell => Assert.Equal(Proportion, (cell.Right - cell.Left) / (cell.High - cell.Low), 0.01));
        Assert.All(cells, cell => Assert.True(cell.High - cell.Low > 10 && cell.Right < 1000));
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
    public void Cells_OfAStretchedOrUnevenMesh_CoverItOnceAndStopAtItsRim(double stretch, double jitter, double turn)
    {
        var random = new Random(1);
        (double sine, double cosine) = Math.SinCos(turn);
        Node At(double column, double row) =>
            new() { X = stretch * column * cosine - row * sine, Y = stretch * column * sine + row * cosine };
        double Near(int index) => index + jitter * (2 * random.NextDouble() - 1);
        var tiling = new Tiling(Enumerable.Range(0, 900).Select(node => At(Near(node / 30), Near(node % 30))));
        int Covering(Node place) => tiling.Cells.Count(cell => cell.Contains(place.X, place.Y));
        double Inside() => 1 + 27 * random.NextDouble();

        Assert.All(Enumerable.Range(0, 2000), _ => Assert.Equal(1, Covering(At(Inside(), Inside()))));
        Assert.All(Enumerable.Range(0, 200), _ => Assert.Equal(0, Covering(At(-0.6 - 3 * jitter, Inside()))));
    }

    private static IEnumerable<XElement> All(XElement parent, string name) =>
        parent.Descendants(parent.Name.Namespace + name);

    private static IEnumerable<XElement> OfClass(XElement parent, string name) =>
        All(parent, "g").Where(group => (string?)group.Attribute("class") == name);

    private static double[] Numbers(string text) =>
        [.. Regex.Matches(text, @"-?[\d.]+").Select(number => double.Parse(number.Value))];

    private static Box BoxOf(IEnumerable<XElement> shapes, string attribute) => Box.Around(
        shapes.SelectMany(shape => Numbers(shape.Attribute(attribute)!.Value)).Chunk(2).Select(at => (at[0], at[1])));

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
