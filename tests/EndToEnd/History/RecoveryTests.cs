using System.Text.Json;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.EndToEnd.History;

/// <summary>However a run is interrupted, it ends as one that never was.</summary>
public sealed class RecoveryTests : IDisposable
{
    private static readonly TestJoint Joint = TestJoint.Random(1, nodes: 240, holes: 80, samples: 2);

    private readonly Tool _calm = new(), _troubled = new();
    private readonly object[] _optimize;

    public RecoveryTests() => _optimize = ["optimize", Joint.WriteTo(_calm.Files), "--fasteners", 12, "--max-solves", 30_000, "--run-id", "r", "--json"];

    public void Dispose()
    {
        _calm.Dispose();
        _troubled.Dispose();
    }

    [Fact]
    public async Task Optimize_KilledAgainAndAgain_LosesNothingThatWasSeenAndEndsTheSame()
    {
        double seen = 0;
        for (int kill = 0; kill < 3; kill++)
        {
            using var victim = new Child(Child.ToolPath, [.. _optimize, "--data", _troubled.Data, "--threads", 1]);
            double before = seen;
            await Eventually.TrueAsync(async () => (seen = await IterationsAsync()) > before || victim.HasExited);
            victim.Kill();
            Assert.True(await IterationsAsync() >= seen);
        }

        await _troubled.RunAsync(_optimize);

        Assert.True((await AssertSameAsUndisturbedAsync()).Count(happened => happened.Text("kind") == "claimed") > 1);
    }

    [Fact]
    public async Task Optimize_TwiceAtOnceOnOneFolder_GivesOneRunToBoth()
    {
        ToolResult[] both = await Task.WhenAll(Enumerable.Range(0, 2).Select(_ => Child.RunAsync(Child.ToolPath, [.. _optimize, "--data", _troubled.Data])));

        Assert.Equal(both[0].Json.Text("headHash"), both[1].Json.Text("headHash"));
        Assert.Single((await _troubled.JsonAsync("runs")).Items("runs"));
        await AssertSameAsUndisturbedAsync();
    }

    [Fact]
    public async Task Optimize_OnADiskThatFillsUp_FailsClearlyAndResumesOnceThereIsRoom()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && (await Child.RunAsync("unshare", ["-rm", "true"])).Code == 0, "a private mount cannot be made here");

        // With fewer fasteners the search floods, which records far more than annealing does.
        _optimize[Array.IndexOf(_optimize, "--fasteners") + 1] = 7;
        string small = Directory.CreateDirectory(_troubled.Files["small"]).FullName;
        const string Script = """
            d=$1 to=$2; shift 2; mount -t tmpfs -o size=1400k none "$d" && "$@" --data "$d"; code=$?
            mount -o remount,size=100m "$d" && "$@" --data "$d" >/dev/null; cp -r "$d" "$to"; exit $code
            """;

        ToolResult full = await Child.RunAsync("unshare", ["-rm", "sh", "-c", Script, "sh", small, _troubled.Data, Child.ToolPath, .. _optimize]);

        Assert.Equal((1, ""), (full.Code, full.Out));
        Assert.Matches("disk is full.*--run-id r", full.Error);
        Assert.Equal(1, Sql.Count(_troubled.History, "events WHERE type = 'Claimed' AND position > 2"));
        await AssertSameAsUndisturbedAsync();
    }

    [Fact]
    public async Task Serve_RestartedAfterAKill_PicksUpItsRun()
    {
        string address = $"http://127.0.0.1:{Child.FreePort()}";
        Task<Child> ServeAsync() => new Child(Child.ToolPath, ["serve", "--listen", address, "--data", _troubled.Data, "--threads", 1], [new("FIXTUREMESH_LEASE_SECONDS", "1")]).SaidAsync("gRPC");
        using (Child first = await ServeAsync())
        {
            using var client = new FixtureMeshClient(new Uri(address));
            await client.StartAsync(new RunSpec { ModelId = (await client.UploadAsync(Joint.ToUpload())).ModelId, Fasteners = 12, MaxSolves = 30_000 }, "r");
            await client.WatchAsync("r").FirstAsync(run => run.Iterations > 0);
        }

        using Child second = await ServeAsync();
        await second.SaidAsync("Run r ended");

        await AssertSameAsUndisturbedAsync();
    }

    private async Task<double> IterationsAsync() => (await _troubled.JsonAsync("runs")).Items("runs") is [JsonElement run] ? run.Number("iterations") : 0;

    private async Task<JsonElement[]> AssertSameAsUndisturbedAsync()
    {
        static IEnumerable<string> Decisions(JsonElement[] events) =>
            events.Where(happened => happened.Text("kind") == "iteration")
                .Select(happened => $"{happened.GetProperty("candidates")} {happened.GetProperty("chosen")} {happened.Number("solves")}");

        (await _calm.RunAsync(_optimize)).Succeeded();
        JsonElement[] events = (await _troubled.JsonAsync("history", "r")).Items("events");
        Assert.Equal(Decisions((await _calm.JsonAsync("history", "r")).Items("events")), Decisions(events));
        Assert.True((await _troubled.JsonAsync("verify", "r")).Flag("valid"));
        return events;
    }
}
