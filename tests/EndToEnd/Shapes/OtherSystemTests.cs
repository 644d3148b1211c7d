using System.Text.Json;
using FixtureMesh.Tests.EndToEnd.History;

namespace FixtureMesh.Tests.EndToEnd.Shapes;

/// <summary>The same files on a system whose C library rounds sin, log and the like the other way.</summary>
public sealed class OtherSystemTests : IAsyncLifetime
{
    private readonly Tool _tool = new();

    public async ValueTask InitializeAsync()
    {
        string source = Repository.At("tests/EndToEnd/Shapes/other-libm.c");
        object[] words = ["-shared", "-fPIC", "-fno-builtin", "-Wall", "-Werror", source, "-Wl,--no-as-needed", "-lm"];
        (await Child.RunAsync("gcc", [.. words, "-o", _tool.Files["libm.so"]])).Succeeded();
    }

    public ValueTask DisposeAsync()
    {
        _tool.Dispose();
        return ValueTask.CompletedTask;
    }

    [Theory]
    [InlineData("examples/splice")]
    [InlineData("examples/dmig")]
    [InlineData("examples/plate")]
    public async Task Check_InAnotherStore_GivesTheSameId(string example)
    {
        JsonElement here = await _tool.JsonAsync("check", Repository.At(example));

        JsonElement there = await ElsewhereAsync(Child.ToolPath, _tool.Files["other"], "check", Repository.At(example));

        Assert.Equal(here.Text("modelId"), there.Text("modelId"));
    }

    [Fact]
    public async Task Gaps_DrawnForACloud_AreTheSame()
    {
        object[] gaps = ["gaps", Repository.Wing, "--roughness", 0.1, "--correlation-length", 90, "--out"];
        (await Tool.RunPlainAsync([.. gaps, _tool.Files["here.csv"]])).Succeeded();

        (await Child.RunAsync(Child.ToolPath, [.. gaps, _tool.Files["there.csv"]], OtherLibrary)).Succeeded();

        Assert.Equal(File.ReadAllText(_tool.Files["here.csv"]), File.ReadAllText(_tool.Files["there.csv"]));
    }

    [Fact]
    public async Task JointAndRun_ThatTheLastReleaseStoredFromThere_AreFoundAgain()
    {
        string released = (await Release.OfAsync(Release.Second)).ToolPath, splice = Repository.At("examples/splice");
        string scan = _tool.Files.Write(
            "scan.csv", "x,y,Gap\n0,0,1\n500,0,2\n1000,0,1\n0,225,1\n500,225,2\n1000,225,1.5\n310,110,1.7");
        object[] optimize = ["optimize", Repository.Wing, "--gaps", scan, "--fasteners", 1, "--run-id", "r"];
        JsonElement joint = await ElsewhereAsync(released, _tool.Data, "check", splice);
        JsonElement run = await ElsewhereAsync(released, _tool.Data, optimize);

        Assert.Equal(joint.Text("modelId"), (await _tool.JsonAsync("check", splice)).Text("modelId"));
        Assert.Equal(run.Text("headHash"), (await _tool.JsonAsync(optimize)).Text("headHash"));

        File.WriteAllText(scan, File.ReadAllText(scan).Replace("1.7", "1.70001"));
        (await _tool.RunAsync(optimize)).Refused("--run-id");
    }

    private KeyValuePair<string, string>[] OtherLibrary => [new("LD_PRELOAD", _tool.Files["libm.so"])];

    private async Task<JsonElement> ElsewhereAsync(string tool, string data, params object[] words) =>
        (await Child.RunAsync(tool, [.. words, "--data", data, "--json"], OtherLibrary)).Json;
}
