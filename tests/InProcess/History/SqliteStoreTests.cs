using FixtureMesh.History.Stores;

namespace FixtureMesh.Tests.InProcess.History;

public sealed class SqliteStoreTests : EventStoreContract, IDisposable
{
    private readonly Scratch _folder = new();

    protected override string ConnectionString => "sqlite:" + _folder["history.db"];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Open_ADatabaseOfANewerFormat_IsRefused()
    {
        Sql.Execute(_folder["history.db"], "PRAGMA user_version = 2");
        await using IEventStore store = Open();

        Assert.Contains("format version 2", (await Assert.ThrowsAsync<EventStoreException>(() => store.ReadLastAsync(Stream, default))).Message);
    }
}
