using FixtureMesh.History.Stores;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Microsoft.Extensions.DependencyInjection;

namespace FixtureMesh.Tests.InProcess.History;

/// <summary>What every event store must do.</summary>
public abstract class EventStoreContract
{
    protected string Stream { get; } = $"run-{Guid.NewGuid():N}'; --";

    protected abstract string ConnectionString { get; }

    [Fact]
    public async Task Append_AtAnyPlaceButTheEnd_IsRefusedWhole()
    {
        await using IEventStore store = Open();

        Assert.False(await store.AppendAsync(Stream, 1, Events(9), default));
        Assert.True(await store.AppendAsync(Stream, 0, Events(1, 2), default));
        foreach (int position in new[] { 0, 1, 3 })
            Assert.False(await store.AppendAsync(Stream, position, Events(7, 8, 9), default));
        Assert.True(await store.AppendAsync(Stream, 2, Events(3), default));

        Assert.Equal([1, 2, 3], await ValuesAsync(store));
    }

    [Fact]
    public async Task Append_ByRacingWriters_LetsExactlyOneTakeEachPlace()
    {
        await using IEventStore one = Open(), other = Open();
        List<int> winners = [];
        for (int position = 0; position < 20; position += 2)
        {
            bool[] won = await Task.WhenAll(Enumerable.Range(0, 6).Select(writer =>
                Task.Run(() => (writer % 2 == 0 ? one : other).AppendAsync(Stream, position, Events(writer, writer), default))));
            int winner = Assert.Single(won.Index(), outcome => outcome.Item).Index;
            winners.AddRange(winner, winner);
        }

        Assert.Equal(winners, await ValuesAsync(one));
    }

    [Fact]
    public async Task Append_RepeatedAfterAnUnknownOutcome_SucceedsAndStoresNothingTwice()
    {
        await using IEventStore store = Open();
        NewEvent[] first = Events(1, 2);
        await store.AppendAsync(Stream, 0, first, default);
        await store.AppendAsync(Stream, 2, Events(3), default);

        Assert.True(await store.AppendAsync(Stream, 0, first, default));
        Assert.False(await store.AppendAsync(Stream, 0, [first[0], .. Events(2)], default));
        Assert.Equal([1, 2, 3], await ValuesAsync(store));
    }

    [Fact]
    public async Task Read_InPages_GivesEveryEventInOrder()
    {
        await using IEventStore store = Open();
        Assert.Null(await store.ReadLastAsync(Stream, default));
        Assert.Empty(await store.ReadAsync(Stream, 0, 5, default));
        await store.AppendAsync(Stream, 0, Events([.. Enumerable.Range(0, 300)]), default);

        Assert.Equal(Enumerable.Range(0, 300), await ValuesAsync(store));
        Assert.Equal([(7L, "Test"), (8L, "Test")], (await store.ReadAsync(Stream, 7, 2, default)).Select(stored => (stored.Position, stored.Type)));
        Assert.Empty(await store.ReadAsync(Stream, 300, 5, default));
        Assert.Equal(299, (await store.ReadLastAsync(Stream, default))!.Position);
    }

    [Fact]
    public async Task Follow_FromBeforeAStreamExists_SeesWhatAnotherConnectionAppends()
    {
        await using IEventStore reader = Open(), writer = Open();
        using var stop = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        await using IAsyncEnumerator<StoredEvent> live = reader.ReadAllAsync(Stream, 0, follow: true, stop.Token).GetAsyncEnumerator();
        for (int position = 0; position < 3; position++)
        {
            Task<bool> next = live.MoveNextAsync().AsTask();
            await Task.Delay(50);
            Assert.False(next.IsCompleted);
            await writer.AppendAsync(Stream, position, Events(position), default);
            Assert.Equal((true, position), (await next, live.Current.Position));
        }

        stop.CancelAfter(50);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => live.MoveNextAsync().AsTask());
    }

    [Theory]
    [InlineData(IEventStore.MaxAppendBytes)]
    [InlineData(2_500_000)]
    public async Task Append_OfALargeEvent_KeepsEveryByteAndMayBeRepeated(int bytes)
    {
        await using IEventStore store = Open();
        byte[] data = new byte[bytes];
        new Random(1).NextBytes(data);

        NewEvent[] large = [new NewEvent("Large", data)];

        Assert.True(await store.AppendAsync(Stream, 0, large, default));
        Assert.True(await store.AppendAsync(Stream, 0, large, default));
        Assert.False(await store.AppendAsync(Stream, 0, [new NewEvent("Large", new byte[bytes])], default));

        StoredEvent stored = (await store.ReadLastAsync(Stream, default))!;
        Assert.Equal((0, "Large"), (stored.Position, stored.Type));
        Assert.Equal(data, stored.Data);
    }

    [Fact]
    public async Task Run_OnThisStore_FinishesAndVerifies()
    {
        await using TestMesh mesh = await TestMesh.StartAsync(null, ("EVENTS", ConnectionString));

        V1.Run run = await mesh.Client.RunAsync(new V1.RunSpec { ModelId = await mesh.StoreAsync(TestJoint.Random(1)), Fasteners = 3 });

        Assert.True((await mesh.Client.VerifyAsync(run.RunId, run.HeadHash)).Valid);
    }

    [Fact]
    public async Task Feed_OfTwoOptimizersThatRestart_HasEachRunOnce_PolledAndStreamed_AndRetiringKeepsItSo()
    {
        using var data = new Scratch();
        (string, string)[] settings = [("EVENTS", ConnectionString), ("DATA", data.Root), ("THREADS", "1")];
        string[] ids = [.. Enumerable.Range(0, 12).Select(_ => $"{Guid.NewGuid():N}")];
        (List<FeedItem> polled, string? start) = ([], null);
        foreach (string[] round in ids.Chunk(6))
        {
            await using ServedMesh one = await ServedMesh.StartAsync(settings), other =
                await ServedMesh.StartAsync(settings);
            FixtureMeshClient[] both = [one.Client, other.Client];
            var spec = new V1.RunSpec { ModelId = await one.StoreAsync(TestJoint.Random(1)), Fasteners = 1 };
            start ??= (await one.Client.Records.GetCheckpointAsync(new())).Checkpoint;
            Task running = Task.WhenAll(round.SelectMany(id => both.Select(client => client.RunAsync(spec, id))));
            await Eventually.TrueAsync(async () =>
            {
                var request = new ReadFeedRequest { After = polled.LastOrDefault()?.Cursor ?? start, PageSize = 2 };
                polled.AddRange((await both[polled.Count % 2].Feed.ReadFeedAsync(request)).Items);
                return running.IsFaulted || round.All(id => polled.Any(item => item.Run.RunId == id));
            });
            await running;
        }

        await using ServedMesh last = await ServedMesh.StartAsync(settings);
        object[] remote = ["--server", last.Address];
        (await Tool.RunPlainAsync(["retire", ids[0], ids[1], "--out", data["out"], .. remote])).Succeeded();
        (await Tool.RunPlainAsync(["import", data[$"out/{ids[0]}.archive"], .. remote])).Succeeded();
        ValueTask<List<FeedItem>> streamed = last.Client.FollowFeedAsync(start!).Take(ids.Length + 1).ToListAsync();
        V1.Run late = await last.Client.RunAsync((await last.Client.GetAsync(ids[0])).Spec);

        Assert.Equal(ids.Order(), polled.Select(item => item.Run.RunId).Order());
        Assert.Equal(
            polled.Select(item => item.Run.RunId).Append(late.RunId), (await streamed).Select(item => item.Run.RunId));
        Assert.Null(await last.Services.GetRequiredService<IEventStore>().ReadLastAsync("run-" + ids[1], default));
        (await Tool.RunPlainAsync(["verify", "--all", .. start!.Length > 0 ? ["--after", start] : Array.Empty<object>(),
            .. remote])).Succeeded();
    }

    [Fact]
    public async Task Delete_RemovesOneStreamWithItsLargeEvents_AndMayBeRepeated()
    {
        await using IEventStore store = Open();
        await store.AppendAsync(Stream, 0, [new NewEvent("Large", new byte[IEventStore.MaxAppendBytes + 1])], default);
        await store.AppendAsync(Stream + "2", 0, Events(1), default);

        await store.DeleteAsync(Stream, default);
        await store.DeleteAsync(Stream, default);

        Assert.Null(await store.ReadLastAsync(Stream, default));
        Assert.Equal([1], await ValuesAsync(store, Stream + "2"));
    }

    protected static NewEvent[] Events(params int[] values) => [.. values.Select(value => new NewEvent("Test", BitConverter.GetBytes(value)))];

    protected async Task<List<int>> ValuesAsync(IEventStore store, string? stream = null) =>
        await store.ReadAllAsync(stream ?? Stream, 0, follow: false, default).Select(stored => BitConverter.ToInt32(stored.Data)).ToListAsync();

    protected IEventStore Open() => EventStores.Open(ConnectionString);
}
