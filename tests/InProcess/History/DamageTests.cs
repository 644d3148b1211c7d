using System.Text.Json;
using FixtureMesh.V1;
using Google.Protobuf;
using Grpc.Core;

namespace FixtureMesh.Tests.InProcess.History;

/// <summary>What was altered in the store is never served, and hides nothing else.</summary>
public sealed class DamageTests : IAsyncLifetime
{
    private readonly Tool _tool = new();
    private object[] _optimize = null!;
    private List<RunEvent> _events = null!;

    private string Database => Path.Combine(_tool.Data, "history.db");

    public async ValueTask InitializeAsync()
    {
        string joint = TestJoint.Random(1).WriteTo(_tool.Files);
        _optimize = ["optimize", joint, "--fasteners", 3, "--method", "local-variations", "--run-id", "a"];
        await _tool.JsonAsync(_optimize);
        await _tool.JsonAsync("optimize", TestJoint.Random(1).WriteTo(_tool.Files, "other"), "--fasteners", 1);
        TestJoint.Random(1).WriteTo(_tool.Files);
        await using TestMesh mesh = await TestMesh.StartAsync(_tool.Data);
        _events = await mesh.Client.EventsAsync("a");
    }

    public ValueTask DisposeAsync()
    {
        _tool.Dispose();
        return ValueTask.CompletedTask;
    }

    [Theory]
    [InlineData("the result, under its old hash")]
    [InlineData("the request, under its old hash")]
    [InlineData("the request, under a hash that fits it")]
    public async Task Read_AfterAnAlteration_IsDataLossEverywhereAndSparesTheOtherRun(string altered)
    {
        RunEvent victim = altered.Contains("result") ? _events[^1] : _events[0];
        ByteString oldHash = Forgery.HashOf(victim);
        _events[^1].Progress.Best.Measures.MaxGap = 0.01;
        _events[0].Started.JointName = "another aircraft";
        Forgery.Put(Database, victim, altered.Contains("fits") ? Forgery.HashOf(victim) : oldHash);

        await AssertRefusedAsync(
            _optimize, ["replay", "a"], ["history", "a"], ["report", "a", "--out", _tool.Files["a"]]);
        JsonElement[] listed = (await _tool.JsonAsync("runs")).Items("runs");
        Assert.Equal([("finished", 1), ("failed", 0)], listed.Select(run => (run.Text("state")!, run.Texts().Length)));
        await using TestMesh mesh = await TestMesh.StartAsync(_tool.Data);
        Assert.Equal(
            StatusCode.DataLoss, (await Assert.ThrowsAsync<RpcException>(() => mesh.Client.GetAsync("a"))).StatusCode);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Read_OfAnAlteredIteration_IsDataLoss(bool isHashedAgain)
    {
        ByteString oldHash = Forgery.HashOf(_events[3]);
        _events[3].Progress.Best.Measures.MaxGap = 0.01;
        Forgery.Put(Database, _events[3], isHashedAgain ? Forgery.HashOf(_events[3]) : oldHash);

        await AssertRefusedAsync(
            ["replay", "a", "--to", 2], ["history", "a"], ["export", "a", "--out", _tool.Files["a"]]);
    }

    [Fact]
    public async Task ListModels_WithOneDamagedManifest_ListsTheOthers()
    {
        string damaged = _events[0].Started.Spec.ModelId;
        File.WriteAllText(Path.Combine(_tool.Data, "models/manifests", damaged), "rubbish");
        await using TestMesh mesh = await TestMesh.StartAsync(_tool.Data);

        ListModelsResponse page = await mesh.Client.Models.ListModelsAsync(new());

        Assert.Equal("other", page.Models.Single(model => model.ModelId != damaged).Name);
        Assert.Contains("does not match its hash", page.Models.Single(model => model.ModelId == damaged).ToString());
        Assert.Contains("DAMAGED", (await _tool.RunAsync("recheck")).Out);
    }

    private async Task AssertRefusedAsync(params object[][] commands)
    {
        foreach (object[] words in commands)
        {
            ToolResult result = await _tool.RunAsync(words);
            Assert.Equal((words[0], 1, true), (words[0], result.Code, result.Error.Contains("is damaged")));
        }
    }
}
