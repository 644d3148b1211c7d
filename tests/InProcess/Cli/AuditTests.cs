using System.Text.Json;

namespace FixtureMesh.Tests.InProcess.Cli;

public sealed class AuditTests : IAsyncLifetime
{
    private static readonly TestJoint Joint = TestJoint.Random(1);

    private readonly Tool _tool = new();
    private JsonElement _result;

    public async ValueTask InitializeAsync() => _result = await _tool.JsonAsync(
        "optimize", Joint.WriteTo(_tool.Files), "--fasteners", 3, "--method", "local-variations", "--start", "H1,H2,H3", "--run-id", "a");

    public ValueTask DisposeAsync()
    {
        _tool.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task Replay_WithTheModelsGone_RebuildsEveryPoint()
    {
        Directory.Delete(Path.Combine(_tool.Data, "models"), recursive: true);

        JsonElement first = await _tool.JsonAsync("replay", "a", "--to", 1);

        Assert.Equal(["H1", "H2", "H3"], first.Texts());
        Assert.Equal(new Oracle(Joint).Measure(new Domain.HoleSet([0, 1, 2])).MaxGap, first.Number("maxGap"), 1e-8);
        Assert.Equal(_result.Texts(), (await _tool.JsonAsync("replay", "a")).Texts());
        (await _tool.RunAsync("replay", "a", "--to", 999)).Refused("iterations");
    }

    [Fact]
    public async Task Replay_OfAHole_ListsWhatFilledItAndWhatThatGained()
    {
        string hole = _result.Texts()[^1];

        JsonElement filling = (await _tool.JsonAsync("replay", "a", "--hole", hole)).Items("decisions")[^1];

        async Task<double> GapAsync(double iteration) => (await _tool.JsonAsync("replay", "a", "--to", iteration)).Number("maxGap");
        Assert.Equal((true, hole), (filling.Flag("filled"), filling.Texts("add").Single()));
        Assert.Equal(await GapAsync(filling.Number("iteration") - 1) - await GapAsync(filling.Number("iteration")), filling.Number("gain"));
    }

    [Fact]
    public async Task Export_ThenVerifyWithNoData_PassesOnlyWithTheRightReceipt()
    {
        await _tool.JsonAsync("export", "a", "--out", _tool.Files["a.archive"]);
        using var elsewhere = new Tool();

        Assert.True((await elsewhere.JsonAsync("verify", _tool.Files["a.archive"], "--head", _result.Text("headHash")!)).Flag("valid"));
        Assert.Equal(1, (await elsewhere.RunAsync("verify", _tool.Files["a.archive"], "--head", new string('0', 64))).Code);
        Assert.False(Directory.Exists(elsewhere.Data));
        (await elsewhere.RunAsync("verify", _tool.Files["joint.json"])).Refused("joint.json", "not a FixtureMesh archive");
        string newer = _tool.Files.Write("newer", "FixtureMesh archive 4\n");
        (await elsewhere.RunAsync("verify", newer)).Refused("format version 4", "upgrade");
    }

    [Fact]
    public async Task History_AsCsv_HasARowForEveryCandidate()
    {
        await _tool.JsonAsync("history", "a", "--out", _tool.Files["a.csv"]);

        string[][] rows = [.. File.ReadLines(_tool.Files["a.csv"]).Select(line => line.Split(','))];
        Assert.Equal(_result.Number("solves"), rows.Skip(1).Count(row => row[2] == "iteration"));
        Assert.Equal(_result.Text("headHash"), rows[^1][^1]);
    }
}
