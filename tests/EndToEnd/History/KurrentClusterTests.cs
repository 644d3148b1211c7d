using FixtureMesh.History.Stores;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Tests.EndToEnd.History;

/// <summary>The ways of a real EventStoreDB that its documents do not show, as the stand-in acts them out.</summary>
public sealed class KurrentClusterTests : IAsyncLifetime
{
    private readonly KurrentPeer _peer = new();

    private string Url => _peer.Url($"127.0.0.1:{_peer.Ports[0]}");

    public ValueTask InitializeAsync() => _peer.InitializeAsync();

    public ValueTask DisposeAsync() => _peer.DisposeAsync();

    [Fact]
    public async Task Server_AfterARunsStreamIsHardDeleted_ListsItAsDamagedAndRunsTheNext()
    {
        await using ServedMesh mesh = await ServedMesh.StartAsync(("EVENTS", Url));
        RunSpec spec = await SpecAsync(mesh);
        await mesh.Client.RunAsync(spec, "hard-delete-1");
        await using IEventStore store = EventStores.Open(Url);

        await store.DeleteAsync("run-hard-delete-1", default);

        Assert.Equal(RunState.Finished, (await mesh.Client.RunAsync(spec, "next")).State);
        Assert.Equal(["next", "hard-delete-1"], (await ListAsync(mesh)).Select(run => run.RunId));
        Assert.True((await ListAsync(mesh))[1].Damaged);
        await Assert.ThrowsAsync<RpcException>(() => mesh.Client.GetAsync("hard-delete-1"));
    }

    [Theory]
    [InlineData("hard-delete-2")]
    [InlineData("soft-delete-2")]
    public async Task Start_OfAnIdWhoseStreamWasDeletedBeforeTheLedger_IsRefusedByTheStreamsName(string runId)
    {
        await using IEventStore store = EventStores.Open(Url);
        await store.AppendAsync($"run-{runId}", 0, [new NewEvent("Old", [1]), new NewEvent("Old", [2])], default);
        await store.DeleteAsync($"run-{runId}", default);
        await using ServedMesh mesh = await ServedMesh.StartAsync(("EVENTS", Url));
        RunSpec spec = await SpecAsync(mesh);

        for (int attempt = 0; attempt < 2; attempt++)
        {
            RpcException refusal = await Assert.ThrowsAsync<RpcException>(() => mesh.Client.StartAsync(spec, runId));
            Assert.Equal(StatusCode.FailedPrecondition, refusal.StatusCode);
            Assert.Contains($"the stream fixturemesh1-run-{runId} was deleted", refusal.Status.Detail);
        }

        await mesh.Client.RunAsync(spec, "next");
        Assert.Equal(["next"], (await ListAsync(mesh)).Select(run => run.RunId));
    }

    [Fact]
    public async Task Start_OfOneIdTwiceBeforeTheFirstIsReplicated_GivesBothTheOneRun()
    {
        await using ServedMesh mesh = await ServedMesh.StartAsync(("EVENTS", Url));
        RunSpec spec = await SpecAsync(mesh);

        Run[] starts = await Task.WhenAll(
            Enumerable.Range(0, 4).Select(_ => mesh.Client.StartAsync(spec, "slow-replica")));

        Assert.Single(starts.Select(run => run.StartTime).Distinct());
    }

    [Fact]
    public async Task Append_OfALargeEventDuringAFailover_KeepsEveryPart()
    {
        byte[] data = [.. "failover"u8, .. new byte[2 * IEventStore.MaxAppendBytes]];
        await using IEventStore store = EventStores.Open(Url);

        Assert.True(await store.AppendAsync("large", 0, [new NewEvent("Test", data)], default));

        Assert.Equal(data.Length, (await store.ReadLastAsync("large", default))!.Data.Length);
    }

    private static async Task<RunSpec> SpecAsync(ServedMesh mesh) =>
        new() { ModelId = await mesh.StoreAsync(TestJoint.Random(1)), Fasteners = 2 };

    private static async Task<IList<Run>> ListAsync(ServedMesh mesh) =>
        (await mesh.Client.Runs.ListRunsAsync(new ListRunsRequest())).Runs;
}
