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
        Assert.Contains("1.6269 mm before fastening", text.Out);
        Assert.Equal(
            run.Number("iterations"), (await _tool.JsonAsync("history", "wing")).Items("events").Count(happened => happened.Text("kind") == "iteration"));
        Assert.Contains("iteration 1 (start)", (await _tool.RunAsync("history", "wing")).Out);
    }

    [Fact]
    public async Task Optimize_ThroughServe_GivesWhatItGivesInProcess()
    {
        using var server = new Child(Child.ToolPath, ["serve", "--listen", "http://127.0.0.1:0", "--data", _tool.Files["served"], "--json"]);
        string address = JsonElement.Parse((await server.SaidAsync("\"address\"")).Out).Text("address")!;
        object[] words = ["optimize", TestJoint.Random(2).WriteTo(_tool.Files), "--fasteners", 3, "--json"];

        JsonElement remote = (await Tool.RunPlainAsync([.. words, "--server", address])).Json, local = (await _tool.RunAsync(words)).Json;

        Assert.Equal(local.Texts(), remote.Texts());
        Assert.Equal(local.Number("maxGap"), remote.Number("maxGap"));
        await server.SignalAsync("TERM");
        (await server.EndAsync()).Succeeded();
    }

    [Fact]
    public async Task Optimize_OnCtrlC_PrintsAndKeepsTheBestLayoutSoFar()
    {
        string joint = TestJoint.Random(3, nodes: 600, holes: 300, samples: 40).WriteTo(_tool.Files);

        // A shell starts background jobs with the interrupt ignored, and children inherit that.
        using var search = new Child(
            "env", ["--default-signal=INT", Child.ToolPath, "optimize", joint, "--fasteners", 60, "--time-limit", 200, "--data", _tool.Data, "--json"]);
        await Eventually.TrueAsync(async () => (await _tool.JsonAsync("runs")).Items("runs") is [JsonElement run] && run.Number("iterations") > 0);
        await search.SignalAsync("INT");

        JsonElement result = (await search.EndAsync()).Json;
        Assert.Equal(("cancelled", 60), (result.Text("stopReason"), result.Texts().Length));
        Assert.Equal(result.Texts(), (await _tool.JsonAsync("runs")).Items("runs")[0].Texts());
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
