using FixtureMesh.History.Stores;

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

    protected static NewEvent[] Events(params int[] values) => [.. values.Select(value => new NewEvent("Test", BitConverter.GetBytes(value)))];

    protected async Task<List<int>> ValuesAsync(IEventStore store, string? stream = null) =>
        await store.ReadAllAsync(stream ?? Stream, 0, follow: false, default).Select(stored => BitConverter.ToInt32(stored.Data)).ToListAsync();

    protected IEventStore Open() => EventStores.Open(ConnectionString);
}
