using System.Text.Json;
using FixtureMesh.Embedded;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Wire;

namespace FixtureMesh.Tests.EndToEnd.Shapes;

public class RingTests
{
    private static readonly CurvedJoint Ring = CurvedJoint.Barrel(48, 4);

    [Fact]
    public async Task Search_ByEveryMethod_KeepsTheSpacingInSpaceAndVerifies()
    {
        using ShapeTool tool = await ShapeTool.OfAsync(Ring);
        string model = (await tool.CheckAsync()).Text("modelId")!;
        Dictionary<string, Vector3D> places =
            Ring.Holes.ToDictionary(CurvedJoint.HoleId, spot => Ring.PlaceAt(spot.Column, spot.Row));

        foreach (string method in EmbeddedServices.Methods)
        {
            JsonElement run = await tool.Tool.JsonAsync(
                "optimize", model, "--fasteners", 10, "--min-spacing", 90, "--method", method, "--max-solves", 1500);

            Vector3D[] fastened = Array.ConvertAll(run.Texts(), hole => places[hole]);
            Assert.All(fastened, place => Assert.Single(fastened, other => (other - place).Length < 90));
            Assert.True((await tool.Tool.JsonAsync("verify", run.Text("runId")!)).Flag("valid"));
        }
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("mads")]
    [InlineData("modified-search")]
    public async Task Search_WithTheNumberingTurned_IsAsGood(string method)
    {
        using ShapeTool tool = await ShapeTool.OfAsync(Ring);
        async Task<double> GapAsync() => (await tool.Tool.JsonAsync(
            "optimize", tool.Save(), "--fasteners", 12, "--method", method, "--max-solves", 30_000)).Number("maxGap");
        double before = await GapAsync();

        tool.Rewrite("nodes.csv", rows => [.. rows[68..], .. rows[..68]]);
        tool.Rewrite("holes.csv", rows => [.. rows[18..], .. rows[..18]]);

        Assert.Equal(before, await GapAsync(), 0.01 * before);
    }

    [Fact]
    public async Task Scan_AllRoundARing_IsFittedAsWellAtTheCutAsElsewhere()
    {
        using ShapeTool tool = await ShapeTool.OfAsync(Ring);
        IEnumerable<(double Column, int Row)> sparse =
            from step in Enumerable.Range(0, 24) from row in new[] { -1, 4 } select (2 * step + 0.7, row);
        tool.Rewrite("front-rear-scan.csv", _ =>
            sparse.Select(at => $"{CurvedJoint.Text(Ring.PlaceAt(at.Column, at.Row))},{Ring.GapAt(at.Column, 0):F6}"));
        tool.Rewrite("front-rear-scan.csv", rows => rows.Concat(Enumerable.Range(0, 24).Select(step =>
            $"{CurvedJoint.Text(Ring.PlaceAt(2 * step + 1.7, 1.5))},{Ring.GapAt(2 * step + 1.7, 0):F6}")));

        JointDraft draft = JointReader.Read(tool.Save(tool.Joint.Scanned()), readsParts: false).FitHere();

        double[] errors = [.. draft.Upload.Arrays[draft.Joint.GapArrayIds[0]].ToArray()
            .Zip(Ring.Spots, (gap, spot) => gap - Ring.GapAt(spot.Column, 0))];
        Assert.True(draft.Joint.ToShape().IsClosed);
        Assert.InRange(errors.Max(Math.Abs), 0, 0.01);
        Close.Within(1e-4, errors[..64], errors[64..128]);
        Close.Within(1e-4, errors[..64], errors[128..]);
    }

    [Fact]
    public async Task Places_ByTwoCoordinates_AreRefusedOnARing()
    {
        using ShapeTool tool = await ShapeTool.OfAsync(Ring);
        tool.Tool.Files.Write("front-rear.csv", "x,y,gap\n9000,0,0.3\n9075,0,0.3\n9000,100,0.4");

        (await tool.TryAsync()).Refused("front-rear.csv", "give x, y and z");
    }
}
