using FixtureMesh.History.Stores;
using FixtureMesh.History.Stores.Postgres;
using FixtureMesh.Tests.InProcess.History;
using Npgsql;

namespace FixtureMesh.Tests.EndToEnd.History;

public sealed class PostgresStoreTests(Postgres server) : EventStoreContract, IClassFixture<Postgres>
{
    protected override string ConnectionString => server.Url;

    [Fact]
    public async Task Append_OnAServerThatDefersItsFlushes_SurvivesACrashRightAfter()
    {
        await using IEventStore store = Open();
        await store.AppendAsync(Stream, 0, Events(1), default);

        await server.CrashAsync();
        await server.StartAsync();

        Assert.Equal([1], await ValuesAsync(store));
    }

    [Fact]
    public async Task Open_ADatabaseOfANewerFormat_IsRefused()
    {
        await using var source = NpgsqlDataSource.Create(PostgresAddress.Parse(server.Url));
        await source.CreateCommand("CREATE DATABASE newer").ExecuteNonQueryAsync();
        string url = server.Url + "?database=newer&sslmode=disable";
        await using var newer = NpgsqlDataSource.Create(PostgresAddress.Parse(url));
        await newer.CreateCommand("CREATE SCHEMA fixturemesh; CREATE TABLE fixturemesh.format AS SELECT 2 AS version").ExecuteNonQueryAsync();
        await using IEventStore store = EventStores.Open(url);

        Assert.Contains("format version 2", (await Assert.ThrowsAsync<EventStoreException>(() => store.ReadLastAsync(Stream, default))).Message);
    }

    [Fact]
    public async Task Runs_WithAWrongPassword_FailsWithoutShowingIt()
    {
        using var tool = new Tool();

        ToolResult result = await tool.RunAsync("runs", "--events", server.Url.Replace("s3cret", "wr0ng"));

        Assert.Equal(1, result.Code);
        Assert.Contains("authentication failed", result.Error);
        Assert.DoesNotContain("wr0ng", result.Error);
    }
}
