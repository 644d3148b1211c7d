using System.Text.Json;

namespace FixtureMesh.Tests.InProcess.Cli;

public sealed class OptimizeTests : IDisposable
{
    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task Optimize_OnTheExample_MeetsTheToleranceAndIsListedWithItsHistory()
    {
        ToolResult text = (await _tool.RunAsync("optimize", Repository.Wing, "--fasteners", 5, "--run-id", "wing")).Succeeded();

        JsonElement run = Assert.Single((await _tool.JsonAsync("runs")).Items("runs"));
        Assert.Equal(0.10982793, run.Number("maxGap"), 1e-7);
        Assert.Contains($"{string.Join(",", run.Texts())} (5 fasteners)", text.Out);
        Assert.Contains("1.63 mm before fastening", text.Out);
        Assert.Equal(
            run.Number("iterations"), (await _tool.JsonAsync("history", "wing")).Items("events").Count(happened => happened.Text("kind") == "iteration"));
        Assert.Contains("iteration 1 (start)", (await _tool.RunAsync("history", "wing")).Out);
    }

    [Fact]
    public async Task Compare_OnAStack_RunsEveryMethodThroughTheServicesAndNoneBeatsTheProof()
    {
        string joint = TestJoint.Random(4, parts: 3, samples: 2).WriteTo(_tool.Files, name: "<b>");
        string all = string.Join(",", FixtureMesh.Search.Methods.SearchMethods.ByName.Keys);

        JsonElement[] rows = (await _tool.JsonAsync("compare", joint, "--fasteners", 3, "--seeds", 2, "--methods", all, "--plot", _tool.Files["curves.svg"]))
            .Items("methods");

        JsonElement proof = rows.Single(row => row.Text("method") == "exact");
        Assert.Equal(all, string.Join(",", rows.Select(row => row.Text("method"))));
        Assert.True(proof.Items("runs")[0].Flag("provenOptimal"));
        Assert.All(rows, row => Assert.True(row.Number("medianMaxGap") > proof.Number("medianMaxGap") - 1e-8));
        Assert.Contains("<b>, 3 fasteners", System.Xml.Linq.XElement.Load(_tool.Files["curves.svg"]).Value);
    }
}
