using System.Text.Json;
using System.Text.RegularExpressions;
using FixtureMesh.Sdk;

namespace FixtureMesh.Tests.EndToEnd.History;

/// <summary>Each release's own tool against this one.</summary>
public sealed class ReleasedTests : IDisposable
{
    private static readonly TestJoint Stack = TestJoint.Random(1, nodes: 90, holes: 30, parts: 3, samples: 2);

    private readonly Tool _tool = new();

    public static TheoryData<string> Commits => [Release.First, Release.Second];

    public void Dispose() => _tool.Dispose();

    [Theory]
    [MemberData(nameof(Commits))]
    public async Task Runs_ThatAReleaseStored_AreReturnedWithEveryField_AndVerifyWithTheirArchives(string commit)
    {
        Release release = await Release.OfAsync(commit);

        foreach ((object[] request, JsonElement stored) in await StoreRunsAsync(release, commit))
        {
            string modelId = stored.GetProperty("spec").Text("modelId")!;
            JsonElement returned = await _tool.JsonAsync(["optimize", modelId, .. request]);

            Assert.Equal(ResultOf(stored), ResultOf(returned));
            Assert.Empty(FieldsOf(stored).Except(FieldsOf(returned)));
            await RequireValidAsync(stored.Text("runId")!, stored.Text("headHash")!);
        }
    }

    [Theory]
    [MemberData(nameof(Commits))]
    public async Task Run_ThatAReleaseLeftUnfinished_EndsAndVerifies(string commit)
    {
        Release release = await Release.OfAsync(commit);
        string modelId = (await release.JsonAsync(_tool, "check", Repository.Wing)).Text("modelId")!;
        object[] optimize = ["optimize", modelId, "--fasteners", 5, "--max-solves", 100_000, "--run-id", "cut"];
        await release.JsonAsync(_tool, "runs");
        Sql.StallLastCommit(_tool.History);
        using (var victim = new Child(release.ToolPath, [.. optimize, "--data", _tool.Data, "--threads", 1]))
        {
            bool IsUnderWay() => Sql.Count(_tool.History, "events WHERE type = 'Iteration'") > 20;
            await Eventually.TrueAsync(() => Task.FromResult(victim.HasExited || IsUnderWay()));
            Assert.False(victim.HasExited, victim.Error);
        }

        Sql.EndStall(_tool.History);

        Assert.True((await _tool.JsonAsync(optimize)).Flag("meetsTolerance"));
        Assert.True((await _tool.JsonAsync("verify", "cut")).Flag("valid"));
    }

    [Theory]
    [MemberData(nameof(Commits))]
    public async Task ReleasedTool_OnTodaysServer_FinishesARun(string commit)
    {
        Release release = await Release.OfAsync(commit);
        await using ServedMesh mesh = await ServedMesh.StartAsync();

        ToolResult result = await release.RunAsync(
            "optimize", Stack.WriteTo(_tool.Files), "--fasteners", 2, "--server", mesh.Address, "--json");

        Assert.True(result.Json.Flag("provenOptimal"));
    }

    /// <summary>The splice's own gaps are scans, of which no release kept a record.</summary>
    [Fact]
    public async Task Joint_ThatTheSecondReleaseStored_KeepsItsId_AndItsRunsOnAScanAreFoundAgain()
    {
        Release release = await Release.OfAsync(Release.Second);
        string scan =
            _tool.Files.Write("scan.csv", "x,y,Gap\n0,0,1\n500,0,2\n1000,0,1\n0,225,1\n500,225,2\n1000,225,1");
        object[] optimize = ["optimize", Repository.Wing, "--gaps", scan, "--fasteners", 1, "--run-id", "r"];
        (object[] Command, string Field)[] questions =
        [
            (["check", Repository.Wing], "modelId"), (["check", Repository.At("examples/splice")], "modelId"),
            (optimize, "headHash"),
        ];

        foreach ((object[] command, string field) in questions)
            Assert.Equal(
                (await release.JsonAsync(_tool, command)).Text(field), (await _tool.JsonAsync(command)).Text(field));
    }

    /// <summary>A release has no call that judges a layout, so the tool judges its solver's figures.</summary>
    [Theory]
    [MemberData(nameof(Commits))]
    public async Task Solve_OnAReleasesServer_GivesTodaysVerdicts(string commit)
    {
        (Release release, string address) = (await Release.OfAsync(commit), Cluster.NewAddress());
        using var server = new Child(release.ToolPath, ["serve", "--listen", address, "--data", _tool.Files["old"]]);
        await server.SaidAsync("gRPC");
        object[] solve = ["solve", Repository.Wing, "--layout", "H008,H020,H032,H044,H056", "--server", address];

        async Task<string?> VerdictAsync(params object[] target) =>
            (await Tool.RunPlainAsync([.. solve, "--json", .. target])).Json.Text("verdict");

        Assert.Equal("PASS", await VerdictAsync("--tolerance", 0.5));
        Assert.Equal("FAIL", await VerdictAsync("--tolerance", 0.05));
        Assert.Equal("FAIL", await VerdictAsync("--tolerance", 0.5, "--forbidden", "H020"));
        if (commit == Release.Second)
            Assert.Contains("under the drill", (await Tool.RunPlainAsync([.. solve, "--drill-thrust", 300])).Error);
    }

    [Theory]
    [MemberData(nameof(Commits))]
    public async Task EveryFlag_InAReleasesHelp_IsInTodays(string commit)
    {
        Release release = await Release.OfAsync(commit);
        string listing = (await release.RunAsync("--help")).Succeeded().Out.Split("Commands:")[1];
        string[] commands = [.. Regex.Matches(listing, "(?m)(?<=^  )[a-z]+(?= )").Select(found => found.Value)];

        Assert.Contains("optimize", commands);
        foreach (string command in commands)
        {
            IEnumerable<string> released = FlagsIn(await release.RunAsync(command, "--help"));
            string[] lost = [.. released.Except(FlagsIn(await Tool.RunPlainAsync(command, "--help")))];
            Assert.True(lost is [], $"{command} has lost {string.Join(", ", lost)}");
        }
    }

    /// <summary>Where the two cannot work together, neither blames the user's files.</summary>
    [Fact]
    public async Task FirstRelease_GivenWhatCameLater_IsCalledTooOld()
    {
        string released = (await Release.OfAsync(Release.First)).ToolPath;
        string joint = TestJoint.Random(1).WriteTo(_tool.Files), address = Cluster.NewAddress();
        await _tool.JsonAsync("optimize", joint, "--fasteners", 1, "--run-id", "r");
        await _tool.JsonAsync("export", "r", "--out", _tool.Files["r.archive"]);
        (await Child.RunAsync(released, ["verify", _tool.Files["r.archive"]])).Refused("format version 3", "upgrade");

        using var server = new Child(released, ["serve", "--listen", address, "--data", _tool.Files["old"]]);
        await server.SaidAsync("gRPC");
        object[][] commands =
        [
            ["solve", Repository.At("examples/splice"), "--layout", "H01"],
            ["solve", joint, "--layout", "H1", "--drill-thrust", 9, "--objective", "drilling-gap"],
            ["optimize", joint, "--fasteners", 1, "--drill-thrust", 9],
            ["optimize", joint, "--fasteners", 1, "--force-scatter", 0.1],
            ["optimize", joint, "--fasteners", 1, "--inspection-points", 2],
            ["solve", joint, "--layout", "H1", "--gaps", _tool.Files["gaps0.csv"], "--measured-with", "H1"],
            ["explain", "r"],
        ];
        foreach (object[] command in commands)
            Assert.Contains("server is too old", (await Tool.RunPlainAsync([.. command, "--server", address])).Error);
    }

    private static IEnumerable<string> FlagsIn(ToolResult help) =>
        Regex.Matches(help.Succeeded().Out, "--[a-z-]+").Select(found => found.Value);

    private static (string? RunId, string Layout, double MaxGap, string? Receipt) ResultOf(JsonElement run) =>
        (run.Text("runId"), string.Join(',', run.Texts()), run.Number("maxGap"), run.Text("headHash"));

    /// <summary>The path of every field at any depth, such as ".spec.modelId".</summary>
    private static IEnumerable<string> FieldsOf(JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Array => json.EnumerateArray().SelectMany(FieldsOf),
        JsonValueKind.Object =>
            from field in json.EnumerateObject()
            from inner in FieldsOf(field.Value).Prepend("")
            select $".{field.Name}{inner}",
        _ => [],
    };

    /// <summary>One server of the release stores and exports them all, since each start of it takes seconds.</summary>
    private async Task<List<(object[] Request, JsonElement Result)>> StoreRunsAsync(Release release, string commit)
    {
        (await release.RunAsync("init", _tool.Files["lap"])).Succeeded();
        string address = Cluster.NewAddress();
        using var server = new Child(release.ToolPath, ["serve", "--listen", address, "--data", _tool.Data]);
        await server.SaidAsync("gRPC");

        List<(object[], JsonElement)> runs = [];
        using (var client = new FixtureMeshClient(new Uri(address)))
        {
            foreach ((string runId, string joint, string options) in RequestsTo(commit))
            {
                object[] request = [.. options.Split(' '), "--run-id", runId];
                ToolResult result =
                    await release.RunAsync(["optimize", joint, .. request, "--server", address, "--json"]);
                runs.Add((request, result.Json));
                await using FileStream archive = File.Create(_tool.Files[runId + ".archive"]);
                await client.ExportAsync(runId, V1.ExportFormat.Archive, archive);
            }
        }

        await server.SignalAsync("TERM");
        (await server.EndAsync()).Succeeded();
        return runs;
    }

    /// <summary>A run of each kind that the release can record.</summary>
    private IEnumerable<(string RunId, string Joint, string Options)> RequestsTo(string commit)
    {
        (string stack, string wing, string lap) = (Stack.WriteTo(_tool.Files), Repository.Wing, _tool.Files["lap"]);
        foreach (string method in new[] { "mads", "relaxation", "modified-search", "greedy" })
            yield return (method, stack, $"--fasteners 3 --method {method} --max-solves 3000");
        yield return ("flooded", wing, "--fasteners 5 --min-spacing 75 --forbidden H002");
        yield return ("annealed", wing, "--fasteners 9 --max-solves 60000");
        yield return ("proved", wing, "--fasteners 3 --method exact");
        yield return ("fewest", lap, "--min-fasteners --tolerance 0.45 --hold-out 2 --objective defect-probability");
        if (commit == Release.First)
            yield break;

        string screws = Repository.At("examples/wing-410/screws.json");
        yield return ("drilled", wing, "--fasteners 3 --objective drilling-gap --drill-thrust 200 --max-solves 500");
        yield return ("ordered", screws, "--fasteners 4 --steps 5 --max-solves 2000 --label serial=7");
        yield return ("levelled", Repository.At("examples/splice"), "--fasteners 12 --max-solves 20000");
    }

    /// <summary>In the data folder, as a report, and from the release's archive by an auditor with no data.</summary>
    private async Task RequireValidAsync(string runId, string receipt)
    {
        using var auditor = new Tool();
        Assert.True((await _tool.JsonAsync("verify", runId, "--full", "--head", receipt)).Flag("valid"), runId);
        Assert.True((await auditor.JsonAsync("verify", _tool.Files[runId + ".archive"])).Flag("valid"), runId);
        await _tool.JsonAsync("report", runId, "--out", _tool.Files["report.html"]);
    }
}
