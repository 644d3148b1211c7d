using FixtureMesh.History.Stores;

namespace FixtureMesh.Tests.InProcess.History;

public sealed class SqliteStoreTests : EventStoreContract, IDisposable
{
    private readonly Scratch _folder = new();

    protected override string ConnectionString => "sqlite:" + _folder["history.db"];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Appends_ThatWaitTogether_StandOrFallEachAlone()
    {
        await using IEventStore store = Open();
        await store.AppendAsync("holed", 0, Events(1, 2, 3), default);
        Sql.Execute(_folder["history.db"], "DELETE FROM events WHERE position = 1");
        using var impatient = new CancellationTokenSource();
        using var blocker = Sql.Open(_folder["history.db"]);
        Sql.Execute(blocker, "BEGIN IMMEDIATE");

        // Of two first appends, the one that returns at once is waiting for the other, which is stuck on the lock.
        Task<Task<bool>> Begin(string stream) =>
            Task.Run(() => Task.FromResult(store.AppendAsync(stream, 0, Events(0), default)));
        Task<Task<bool>>[] firsts = [Begin("one"), Begin("other")];
        await Task.WhenAny(firsts);
        Task<bool> before = store.AppendAsync("before", 0, Events(4), default);
        Task<bool> colliding = store.AppendAsync("holed", 1, Events(5, 6), default);
        Task<bool> cancelled = store.AppendAsync("cancelled", 0, Events(7), impatient.Token);
        Task<bool> after = store.AppendAsync("after", 0, Events(8, 9), default);
        await impatient.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => cancelled);
        Sql.Execute(blocker, "COMMIT");

        Assert.Equal((true, false, true), (await before, await colliding, await after));
        Assert.DoesNotContain(false, await Task.WhenAll(await Task.WhenAll(firsts)));
        long RowsOf(string stream) => Sql.Count(_folder["history.db"], $"events WHERE stream = '{stream}'");
        Assert.Equal((1, 2, 0, 2), (RowsOf("before"), RowsOf("holed"), RowsOf("cancelled"), RowsOf("after")));
    }

    [Fact]
    public async Task Open_ADatabaseOfANewerFormat_IsRefused()
    {
        Sql.Execute(_folder["history.db"], "PRAGMA user_version = 2");
        await using IEventStore store = Open();

        Assert.Contains("format version 2", (await Assert.ThrowsAsync<EventStoreException>(() => store.ReadLastAsync(Stream, default))).Message);
    }
}
