using System.Text.Json;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Tests.Pure.Formats;
using FixtureMesh.V1;
using NJsonSchema;

namespace FixtureMesh.Tests.InProcess.Formats;

public sealed class JointFileTests : IDisposable
{
    /// <summary>A spring of 100 from node 5 to an internal node, and one of 300 from there to node 9. Nothing holds them.</summary>
    private const string Springs = "5,3,5,3,100\n-5,3,5,3,-100\n-5,3,-5,3,400\n9,3,-5,3,-300\n9,3,9,3,300\n";

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task Store_FromTinysFullMatrices_ReproducesItsCompliance()
    {
        string tiny = Repository.Shared("joints/tiny");
        string joint = _tool.Files.Write("joint.json", JsonSerializer.Serialize(new
        {
            parts = new[] { "wing", "fuselage" }.Select(name => new { stiffness = $"{tiny}/full/{name}.sti", zone = $"{tiny}/full/{name}.zone.csv", normal = "z" }),
            nodes = tiny + "/nodes.csv",
            holes = tiny + "/holes.csv",
            gaps = tiny + "/gaps.csv",
            fastenerForce = 1000,
        }));
        await using TestMesh mesh = await TestMesh.StartAsync();
        async Task<List<double>> CompliancesAsync(string path)
        {
            Model model = await mesh.Client.UploadAsync(JointReader.Read(path).Upload);
            List<double> values = [];
            foreach (Part part in (await mesh.Client.Models.GetModelAsync(new GetModelRequest { ModelId = model.ModelId })).Joint.Parts)
                await mesh.Client.Models.ReadRowsAsync(part.ComplianceArrayId, 52, (_, row) => values.AddRange(row), default);
            return values;
        }

        Assert.Equal(await CompliancesAsync(tiny), await CompliancesAsync(joint), (a, b) => Math.Abs(a - b) <= 1e-7 * Math.Abs(a));
    }

    [Fact]
    public async Task Optimize_TheDmigExample_FindsTheOptimumOfTheJointThatItWasWrittenFrom()
    {
        JsonElement result = await _tool.JsonAsync("optimize", Repository.At("examples/dmig"), "--fasteners", 3);

        Assert.Equal(["H002", "H005", "H010"], result.Texts());
        Assert.Equal(0.0427836, result.Number("maxGap"), 1e-4);
    }

    [Fact]
    public async Task Init_ThenCheckAndOptimize_GivesALayoutThatVerifiesFromItsArchive()
    {
        (await Tool.RunPlainAsync("init", _tool.Files["new"])).Succeeded();

        Assert.Empty(File.ReadLines(Repository.At("examples/plate/joint.json"))
            .Except(File.ReadLines(_tool.Files["new/joint.json"])));
        var check = await _tool.JsonAsync("check", _tool.Files["new"]);
        Assert.Empty(check.Items("warnings"));
        Assert.Equal(0.02, check.GetProperty("uncertainty").Number("gapUncertainty"));
        Assert.True((await _tool.JsonAsync("optimize", _tool.Files["new"], "--fasteners", 5, "--max-solves", 20_000, "--run-id", "a")).Flag("meetsTolerance"));
        await _tool.JsonAsync("export", "a", "--out", _tool.Files["a.archive"]);
        Assert.True((await _tool.JsonAsync("verify", _tool.Files["a.archive"])).Flag("valid"));
        (await Tool.RunPlainAsync("init", _tool.Files["new"])).Refused("exists already");
    }

    [Theory]
    [InlineData("", 30 / 75.0)]
    [InlineData(""", "units": {"length": "inch", "force": "lbf"}""", 30 / 75.0 * 25.4 / 4.4482216152605)]
    public async Task Solve_ASupportedPartOnARigidOne_ClosesByItsSeriesStiffness(string units, double closing) => Assert.Equal(
        5 - closing, (await SolveAsync(Springs, """, "supports": {"nodes": 9, "components": "3"}""" + units)).Json.Number("maxGap"), 1e-9);

    [Theory]
    [InlineData("\"z\"", 1 / 100.0)]
    [InlineData("3", 1 / 400.0)]
    [InlineData("[0, 3, 4]", 0.64 / 100 + 0.36 / 200)]
    public async Task Solve_OnAGridWithItsOwnAxes_TakesTheNormalInTheBasicSystem(string normal, double compliance)
    {
        // The grid's component 1 is the basic z, and its component 3 the basic x.
        const string Deck = "CORD2R,2,,0.,0.,0.,1.,0.,0.\n,0.,0.,1.\nGRID,5,,0.,0.,0.,2\nDMIG,MAAX,0,6,2\nDMIG,MAAX,5,1,,5,1,9.\nDMIG,KAAX,0,6,2\nDMIG,KAAX,5,1,,5,1,100.\nDMIG,KAAX,5,2,,5,2,200.\nDMIG,KAAX,5,3,,5,3,400.\n";

        Assert.Equal(5 - 30 * compliance, (await SolveAsync(Deck, $", \"normal\": {normal}")).Json.Number("maxGap"), 1e-9);
    }

    [Theory]
    [InlineData(Springs, "", "part.mtx: the part is free to move")]
    [InlineData(Springs, """, "supports": {"nodes": [9, 5]}""", "at most one part may be rigid or held")]
    [InlineData(Springs, """, "suports": {"nodes": 9}""", "parts[0]: unknown key 'suports'; did you mean 'supports'?")]
    [InlineData("5,1,5,1,1\n5,3,5,3,1\n", "", "say which way is \"normal\"")]
    [InlineData("6,3,6,3,1\n", "", "no displacement of FE node 5")]
    [InlineData("DMIG,MAAX,0,6,2\nDMIG,MAAX,5,3,,5,3,9.\n", "", "which matrix is meant cannot be told; it holds MAAX")]
    [InlineData(
        "DMIG,K,0,1,2\nDMIG,K,5,3,,5,3,9.,,6,3,1.\nDMIG,K,6,3,,6,3,9.,,5,3,2.\n",
        "",
        "not symmetric between node 5, component 3 and node 6, component 3")]
    public async Task Solve_WithAnUnusablePart_SaysWhatToDo(string matrix, string keys, string message) => (await SolveAsync(matrix, keys)).Refused(message);

    [Fact]
    public void Holes_ByPlaceFarFromTheOrigin_AreMatchedOrRefused()
    {
        string joint = TestJoint.Random(1, nodes: 3, holes: 1).WriteTo(_tool.Files);
        _tool.Files.Write("nodes.csv", "id,x,y\n1,30000.1,5\n2,30000.3,5\n3,30000.5,5\n");
        _tool.Files.Write("holes.csv", "id,x (m),y\nA,30.0003,5\n");
        Assert.Equal(1, JointReader.Read(joint).Joint.Holes[0].Node);

        _tool.Files.Write("holes.csv", "id,x,y\nA,30000.4,5\n");
        Assert.Contains(
            "line 2: hole A is 0.1 mm from the nearest node", Assert.Throws<FixtureMesh.Formats.InputException>(() => JointReader.Read(joint)).Message);
    }

    [Fact]
    public async Task Check_WithAStiffnessInTheWrongUnits_WarnsOfThem()
    {
        var joint = TestJoint.Random(1);
        JsonElement report = await _tool.JsonAsync(
            "check", (joint with { Compliances = [joint.Compliances[0] / 1000, joint.Compliances[1]] }).WriteTo(_tool.Files));

        Assert.Contains("times as flexible as part0; check the units", Assert.Single(report.Texts("warnings")));
        Assert.Equal(1, report.Items("parts")[1].Number("condition") / joint.Compliances[1].ConditionNumber(), 0.1);
    }

    [Theory]
    [InlineData("plate", "joint.json")]
    [InlineData("plate", "gaps.csv")]
    [InlineData("dmig", "joint.json")]
    [InlineData("dmig", "fuselage-zone.csv")]
    [InlineData("dmig", "measurements.xlsx")]
    public void Read_SeededMutations_GivesAResultOrAClearError(string example, string name)
    {
        foreach (string file in Directory.GetFiles(Repository.At("examples/" + example)))
            _tool.Files.Write(Path.GetFileName(file), File.ReadAllBytes(file));
        _tool.Files.Write("gaps.csv", "x,y,s1\n0,0,1\n1000,0,1.5\n0,225,\"1,2\"\n");
        byte[] original = File.ReadAllBytes(_tool.Files[name]);
        var random = new Random(1);
        for (int round = 0; round < 200; round++)
            Mutations.AssertResultOrInputError(_tool.Files.Write(name, Mutations.Of(original, random)), () => JointReader.Read(_tool.Files["joint.json"]));
    }

    [Fact]
    public async Task Schema_AcceptsEveryExampleAndKnowsEveryKeyOfTheReader()
    {
        JsonSchema schema = await JsonSchema.FromFileAsync(Repository.At("docs/joint.schema.json"));
        var keys = Directory.GetFiles(Repository.At("clients/Formats/Joints")).SelectMany(File.ReadLines).Where(line => line.Contains("WithKeys(") || line.Contains("TableOf(entry, "))
            .SelectMany(line => System.Text.RegularExpressions.Regex.Matches(line, "\"[$a-zA-Z]+\"")).Select(key => key.Value).ToList();

        Assert.All(Directory.GetFiles(Repository.At("examples"), "*.json", SearchOption.AllDirectories), path => Assert.Empty(schema.Validate(File.ReadAllText(path))));
        Assert.NotEmpty(schema.Validate(File.ReadAllText(Repository.Wing).Replace("stiffness", "stifness")));
        Assert.Contains("\"elementSize\"", keys);
        Assert.All(keys, key => Assert.Contains(key, File.ReadAllText(Repository.At("docs/joint.schema.json"))));
    }

    private Task<ToolResult> SolveAsync(string matrix, string partKeys)
    {
        _tool.Files.Write("part.mtx", matrix);
        _tool.Files.Write("nodes.csv", "id,x,y\n5,0,0\n");
        string joint = _tool.Files.Write("joint.json", $$$"""
            {"parts": [{"stiffness": "part.mtx"{{{partKeys}}}}, {"rigid": true}], "nodes": "nodes.csv", "holes": {"grid": {"x": 0, "y": 0}}, "gaps": 5, "fastenerForce": 30}
            """);
        return _tool.RunAsync("solve", joint, "--layout", "H001", "--json");
    }
}
