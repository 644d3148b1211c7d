using System.Text.Json;
using FixtureMesh.Domain;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Tests.InProcess.Cli;

/// <summary>A strap of 3 mm that floats under a clamped skin, given in each of the ways that a part can be.</summary>
public sealed class FloatingPartTests : IDisposable
{
    private const string Plate = """
        "plate": {"x": [0, 300], "y": [0, 75], "thickness": 3, "elementSize": 25,
                  "material": {"young": 72000, "poisson": 0.33, "shear": 27068}}
        """;

    private static readonly TestJoint Strapped = PlateStack.Of([6, -3]);
    private static readonly Matrix<double> Plane =
        Matrix<double>.Build.DenseOfColumnArrays(
            [.. Strapped.Shape.X.Select(_ => 1.0)], Strapped.Shape.X, Strapped.Shape.Y);

    private readonly Tool _tool = new();

    public FloatingPartTests()
    {
        Strapped.WriteTo(_tool.Files);
        Matrix<double> rigid = Plane * Plane.PseudoInverse();
        Matrix<double> bending = Matrix<double>.Build.DenseIdentity(52) - rigid;
        _tool.Files.Write("free.mtx", TestJoint.MatrixMarket(bending * Strapped.Compliances[1].Inverse() * bending));
        _tool.Files.Write("held.mtx", TestJoint.MatrixMarket(Strapped.Compliances[0].Inverse()));

        // On three props, each column is less the plane through its values at those.
        Matrix<double> props =
            Matrix<double>.Build.Dense(3, 52, (prop, node) => node == new[] { 0, 3, 49 }[prop] ? 1 : 0);
        Matrix<double> lift = Matrix<double>.Build.DenseIdentity(52) - Plane * (props * Plane).Inverse() * props;
        Matrix<double> propped = lift * Strapped.Compliances[1] * lift.Transpose();
        _tool.Files.Write("propped.mtx", TestJoint.MatrixMarket(propped));

        // A fourth support beyond the last node takes half of that node's give, and holds no node of the zone.
        Vector<double> corner = propped.Column(51);
        Matrix<double> overheld = propped - corner.OuterProduct(corner) / (2 * corner[51]);
        _tool.Files.Write("overheld.mtx", TestJoint.MatrixMarket(overheld));
    }

    public void Dispose() => _tool.Dispose();

    [Theory]
    [InlineData(Plate)]
    [InlineData("\"stiffness\": \"free.mtx\"")]
    [InlineData("\"compliance\": \"propped.mtx\"")]
    public async Task Solve_GivesTheGapsOfSoftSprings_AndMovesTheStrapThatFar(string strap)
    {
        string[][] rows = await SolveAsync(Joint(strap), "H1,H6,H11");

        double[] expected = new Oracle(Strapped.OnSoftSprings(300)).Solve(new HoleSet([0, 5, 10])).Gaps;
        double[] Column(int index) => [.. rows.Select(row => double.Parse(row[index]))];
        Close.Within(1e-4, expected, Column(3));
        Close.Within(1e-5, Column(3), Strapped.Gaps[0].Select((gap, node) => gap - Column(5)[node] + Column(6)[node]));
    }

    [Theory]
    [InlineData("\"compliance\": \"part0.mtx\"", true)]
    [InlineData("\"compliance\": \"overheld.mtx\"", true)]
    [InlineData("\"compliance\": \"propped.mtx\"", true)]
    [InlineData(Plate, false)]
    [InlineData("\"stiffness\": \"free.mtx\"", false)]
    public async Task Compliance_WhoseSupportsCannotBeSeen_HasAWarningBesideEveryVerdict(string strap, bool isWarned)
    {
        string joint = Joint(strap), layouts = _tool.Files.Write("layouts.txt", "H1,H6,H11\nH1,H2,H11,H12\n");

        JsonElement check = await _tool.JsonAsync("check", joint);
        string stored = check.Text("modelId")!;
        JsonElement[] results =
        [
            check,
            await _tool.JsonAsync("optimize", joint, "--fasteners", 2, "--run-id", "r"),
            await _tool.JsonAsync("verify", "r"),
            await _tool.JsonAsync("solve", joint, "--layout", "H1,H6,H11"),
            await _tool.JsonAsync("solve", joint, "--layouts", layouts),
            await _tool.JsonAsync("optimize", stored, "--fasteners", 2, "--gaps", _tool.Files["gaps0.csv"]),
        ];

        Assert.All(results, result => Assert.Equal(isWarned, $"{result}".Contains("does not show its supports")));
    }

    [Fact]
    public async Task Weight_IsCarriedByFastenersAroundIt_AndDropsAStrapThatHasNone()
    {
        string joint = Joint(Plate + ", \"loads\": [{\"force\": 100, \"spread\": true}]");

        string[][] held = await SolveAsync(joint, "H1,H2,H11,H12");
        JsonElement dropped = await _tool.JsonAsync("solve", joint, "--layout", "");

        Assert.Equal(4 * 1000 - 100, held.Sum(row => double.Parse(row[4])), 0.05);
        Assert.Equal(("FAIL", 1000), (dropped.Text("verdict"), dropped.Number("maxGap")));
        Assert.Contains("falls away", dropped.GetProperty("assessment").Texts("warnings").Single());
    }

    [Theory]
    [InlineData("", "--objective", "max-gap")]
    [InlineData("", "--objective", "defect-probability")]
    [InlineData("", "--objective", "drilling-gap", "--drill-thrust", "100")]
    [InlineData(", \"fastenerStiffness\": 8000", "--max-solves", "300")]
    public async Task Run_WithAnyObjectiveOrFastener_VerifiesFromItsArchive(string keys, params string[] options)
    {
        using var auditor = new Tool();

        JsonElement run =
            await _tool.JsonAsync(["optimize", Joint(Plate, keys), "--fasteners", 4, "--run-id", "r", .. options]);
        await _tool.JsonAsync("export", "r", "--out", _tool.Files["r.archive"]);

        Assert.Equal("PASS", run.Text("verdict"));
        Assert.True((await auditor.JsonAsync("verify", _tool.Files["r.archive"], "--full")).Flag("valid"));
    }

    [Fact]
    public async Task StoredJoint_ThatIsSentBack_KeepsItsId()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        Sdk.JointUpload upload = Strapped.ToUpload();
        upload.Joint.Parts[1] =
            new() { FreeComplianceArrayId = upload.AddArray((1.5 * Strapped.Compliances[1] + 1e-3).ToRowMajorArray()) };
        string id = (await mesh.Client.UploadAsync(upload)).ModelId;

        var again = new Sdk.JointUpload();
        again.Joint.MergeFrom((await mesh.Client.Models.GetModelAsync(new() { ModelId = id })).Joint);

        Assert.True(again.Joint.Parts[1] is { Floating: true, HasComplianceArrayId: false });
        Assert.Equal(id, (await mesh.Client.UploadAsync(again)).ModelId);
    }

    [Theory]
    [InlineData("\"rigid\": true", "a rigid part stays where it is")]
    [InlineData("\"stiffness\": \"held.mtx\"", "the part is floating, but")]
    public async Task Part_ThatCannotFloat_IsRefused(string strap, string cause) =>
        (await _tool.RunAsync("check", Joint(strap))).Refused(cause);

    private string Joint(string strap, string keys = "") => _tool.Files.Write("joint.json", $$"""
        {"parts": [{"compliance": "part0.mtx"}, {"floating": true, {{strap}}}],
         "nodes": "nodes.csv", "holes": "holes.csv", "gaps": ["gaps0.csv"], "fastenerForce": 1000 {{keys}}}
        """);

    private async Task<string[][]> SolveAsync(string joint, string layout)
    {
        await _tool.JsonAsync("solve", joint, "--layout", layout, "--out", _tool.Files["out.csv"]);
        return [.. File.ReadLines(_tool.Files["out.csv"]).Skip(1).Select(line => line.Split(','))];
    }
}
