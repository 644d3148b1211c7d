using System.Text.Json;

namespace FixtureMesh.Tests.EndToEnd.Cli;

/// <summary>What only a process of its own can show: signals, and the runtime's settings.</summary>
public sealed class ToolProcessTests : IDisposable
{
    private const string Even = "H008,H020,H032,H044,H056";

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Theory]
    [InlineData("DOTNET_EnableAVX512")]
    [InlineData("DOTNET_EnableHWIntrinsic")]
    public async Task Solve_WithNarrowerOrNoVectorInstructions_PrintsTheSameDigits(string feature)
    {
        object[] words = ["solve", Repository.Wing, "--layouts", _tool.Files.Write("layouts.txt", $"{Even}\nH001,H020\nH002,H020\n"), "--json"];

        ToolResult portable = await Child.RunAsync(Child.ToolPath, [.. words, "--data", _tool.Files["other"]], [new(feature, "0")]);

        Assert.Equal((await _tool.RunAsync(words)).Succeeded().Out, portable.Out);
    }

    [Fact]
    public async Task Solve_WithItsStartupProfileNewKeptDamagedOrUnwritable_PrintsTheSame()
    {
        string home = _tool.Files["home"], profile = Path.Combine(home, "fixturemesh-startup", "solve");
        object[] words = ["solve", Repository.Wing, "--layout", Even, "--json", "--data", _tool.Data];
        async Task<string> SolveAsync(string folder) =>
            (await Child.RunAsync(Child.ToolPath, words, [new("XDG_DATA_HOME", folder)])).Succeeded().Out;

        string expected = await SolveAsync(home);
        Assert.Equal(expected, await SolveAsync(home));

        byte[] kept = File.ReadAllBytes(profile);
        new Random(1).NextBytes(kept.AsSpan(kept.Length / 3, 2000));
        File.WriteAllBytes(profile, kept);
        Assert.Equal(expected, await SolveAsync(home));
        Assert.Equal([profile], Directory.GetFiles(Path.GetDirectoryName(profile)!));
        Assert.Equal(expected, await SolveAsync(_tool.Files.Write("not-a-folder", "")));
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

    [Theory]
    [InlineData("TERM=xterm-256color COLORTERM=truecolor", "48;2;")]
    [InlineData("TERM=xterm-256color", "48;5;")]
    [InlineData("TERM=xterm-256color NO_COLOR=1", "O fastener")]
    [InlineData("TERM=dumb", "O fastener")]
    public async Task Solve_OnATerminal_DrawsItsMapInTheColoursThatItHas(string terminal, string expected)
    {
        string line = $"stty cols 100 rows 40; env -u NO_COLOR -u COLORTERM {terminal} '{Child.ToolPath}' "
            + $"solve '{TestJoint.Random(1).WriteTo(_tool.Files)}' --layout H1 --data '{_tool.Data}'";

        string screen = (await Child.RunAsync("script", ["-qec", line, "/dev/null"])).Succeeded().Out;

        Assert.Contains(expected, screen);
        Assert.Equal(expected.StartsWith("48", StringComparison.Ordinal), screen.Contains("48;"));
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
    public async Task Compare_ShowsItsProgress_AndEndsOnAnInterruptWithNoTable()
    {
        // A shell starts background jobs with the interrupt ignored, and children inherit that.
        using var compare = new Child("env",
        [
            "--default-signal=INT", Child.ToolPath, "compare", Repository.Wing, "--fasteners", 12, "--time-limit", 3000,
            "--methods", "greedy,auto", "--seeds", 2, "--data", _tool.Data,
        ]);
        await compare.SaidAsync("Run 3 of 4: auto, seed 1; ");

        await compare.SignalAsync("INT");

        ToolResult result = await compare.EndAsync();
        Assert.Equal((1, ""), (result.Code, result.Out));
        Assert.StartsWith("Run 1 of 4: greedy, seed 1", result.Error);
        Assert.EndsWith("error: interrupted\n", result.Error);
        Assert.Equal(
            ["cancelled", "finished", "finished"],
            (await _tool.JsonAsync("runs")).Items("runs").Select(run => run.Text("state")));
    }
}
