using System.Text.Json;

namespace FixtureMesh.Tests.InProcess.Cli;

public sealed class SolveTests : IDisposable
{
    private const string Even = "H008,H020,H032,H044,H056";

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task Solve_OnTheExample_AgreesWithCalculiXAtEveryNode()
    {
        static IEnumerable<double> Column(string path, int column) => File.ReadLines(path).Skip(1).Select(line => double.Parse(line.Split(',')[column]));

        await _tool.JsonAsync("solve", Repository.Wing, "--layout", Even, "--out", _tool.Files["nodes.csv"]);

        Assert.StartsWith("sample,interface,node,gap,contactForce", File.ReadAllText(_tool.Files["nodes.csv"]));
        Close.Within(3e-4, Column(Repository.At("examples/wing-410/calculix-full-model.csv"), 1), Column(_tool.Files["nodes.csv"], 3));
    }

    [Fact]
    public async Task Solve_OnEachReferenceOptimum_GivesItsKnownGap()
    {
        foreach (JsonElement known in JsonElement.Parse(File.ReadAllText(Repository.Shared("joints/expected.json"))).Items("optima"))
        {
            JsonElement result = await _tool.JsonAsync(
                "solve", Repository.Shared("joints/" + known.Text("joint")), "--layout", string.Join(",", known.Texts()));
            Assert.Equal(known.Number("maxGap"), result.Number("maxGap"), 1e-7);
        }
    }

    [Fact]
    public async Task Solve_WithAFormulaForASampleName_WritesItAsText()
    {
        string joint = TestJoint.Random(1).WriteTo(_tool.Files);
        _tool.Files.Write("gaps0.csv", File.ReadAllText(_tool.Files["gaps0.csv"]).Replace("s1", "=1+1"));

        await _tool.JsonAsync("solve", joint, "--layout", "H1", "--out", _tool.Files["out.csv"]);

        Assert.StartsWith("'=1+1,", File.ReadLines(_tool.Files["out.csv"]).ElementAt(1));
    }

    [Theory]
    [InlineData("part0.mtx", "%%MatrixMarket matrix array real symmetric\n1 1\n5\n", "part0.mtx", "1 × 1, but nodes.csv has 2 nodes")]
    [InlineData("part0.mtx", "%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n1\n", "part0.mtx", "not positive definite")]
    [InlineData("part1.mtx", "%%MatrixMarket matrix array real general\n2 2\n4\n2\n1\n4\n", "part1.mtx", "not symmetric")]
    [InlineData("part1.mtx", "%%MatrixMarket matrix array real symmetric\n2 2\n1\nNaN\n1\n", "part1.mtx, line 4", "'NaN' is not a finite number")]
    [InlineData("gaps0.csv", "node,s1\n1,0.5\n2,ab\n", "gaps0.csv, line 3, column 's1'", "not a finite number")]
    [InlineData("gaps0.csv", "node,s1\n1,0.5\n2,NaN\n", "gaps0.csv", "unmeasured around node 2")]
    [InlineData("gaps0.csv", "node,s1\n1,0.5\n", "gaps0.csv", "node 2")]
    [InlineData("holes.csv", "id,node\nH1,1\nH1,2\n", "holes.csv, line 3", "listed twice")]
    [InlineData("holes.csv", "id,node\nH1,7\n", "holes.csv, line 2", "node '7' is not in nodes.csv")]
    [InlineData("joint.json", "{\n\"name\" 1}", "joint.json, line 2", "not valid JSON")]
    public async Task Solve_WithABadFile_NamesTheFileAndTheCause(string file, string content, string place, string cause)
    {
        string joint = TestJoint.Random(1, nodes: 2, holes: 2).WriteTo(_tool.Files);
        _tool.Files.Write(file, content);

        (await _tool.RunAsync("solve", joint, "--layout", "H1", "--json")).Refused(place, cause);
    }

    [Theory]
    [InlineData("solve --layout H1,H99", "no hole 'H99'")]
    [InlineData("solve --layout H1,H1", "H1 is named twice")]
    [InlineData("solve --layout H1 --tolerance 0,2", "--tolerance")]
    [InlineData("solve", "--layout")]
    [InlineData("optimize --fasteners 11", "--fasteners: 11 fasteners do not fit in the joint's 10 holes")]
    [InlineData("optimize --fasteners 2 --start H1,H77", "--start: the joint has no hole 'H77'")]
    [InlineData("optimize --fasteners 2 --method luck", "--method: must be one of")]
    [InlineData("optimize --fasteners 2 --colour red", "--colour")]
    public async Task Command_WithABadOption_NamesIt(string line, string message) =>
        (await _tool.RunAsync([line.Split(' ')[0], TestJoint.Random(1).WriteTo(_tool.Files), .. line.Split(' ')[1..]])).Refused(message);

    [Fact]
    public async Task Solve_ForPeople_DrawsEachFastenerAndWhatIsOverTolerance()
    {
        ToolResult result = await _tool.RunAsync("solve", Repository.Wing, "--layout", "H008,H020", "--plot", _tool.Files["map.svg"]);

        string[] rows = [.. result.Succeeded().Out.Split('\n').Where(line => line.StartsWith('|'))];
        Assert.Equal((10, 2), (rows.Length, string.Concat(rows).Count(cell => cell == 'O')));
        Assert.All(rows, row => Assert.EndsWith("###|", row));
        var shapes = System.Xml.Linq.XElement.Load(_tool.Files["map.svg"]).Descendants();
        Assert.Equal(2, shapes.Count(shape => (string?)shape.Attribute("fill") == "#14202b"));
    }
}
