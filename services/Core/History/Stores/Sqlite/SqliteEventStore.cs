using System.Data.Common;
using Microsoft.Data.Sqlite;

namespace FixtureMesh.History.Stores.Sqlite;

/// <summary>The embedded store. Write-ahead logging lets processes share the file, and each commit is flushed to disk.</summary>
internal sealed class SqliteEventStore(string path) : SqlEventStore
{
    private const int Busy = 5, Locked = 6;

    private readonly string _connectionString = new SqliteConnectionStringBuilder { DataSource = Path.GetFullPath(path) }.ToString();
    private readonly SqliteWriter _writer = new();

    protected override string Name => path;

    protected override string Table => "events";

    public override ValueTask DisposeAsync()
    {
        using var connection = new SqliteConnection(_connectionString);
        SqliteConnection.ClearPool(connection);
        return ValueTask.CompletedTask;
    }

    protected override async Task<DbConnection> OpenAsync(CancellationToken cancellation)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        var connection = new SqliteConnection(_connectionString);
        await connection.OpenAsync(cancellation);
        return connection;
    }

    protected override async Task<long> EnsureSchemaAsync(DbConnection connection, CancellationToken cancellation)
    {
        if (await ScalarAsync(connection, "PRAGMA user_version", cancellation) is > 0 and long version)
            return version;
        await using DbCommand create = Command(connection, $"""
            PRAGMA journal_mode = WAL;
            BEGIN IMMEDIATE;
            CREATE TABLE IF NOT EXISTS events (
                stream TEXT NOT NULL, position INTEGER NOT NULL, id BLOB NOT NULL, type TEXT NOT NULL, data BLOB NOT NULL,
                PRIMARY KEY (stream, position));
            PRAGMA user_version = {SchemaVersion};
            COMMIT;
            """);
        await create.ExecuteNonQueryAsync(cancellation);
        return SchemaVersion;
    }

    protected override Task<bool> TryInsertAsync(
        DbConnection connection, string stream, long position, IReadOnlyList<NewEvent> events,
        CancellationToken cancellation) =>
        _writer.TryAppendAsync(connection, stream, position, events, cancellation);

    protected override EventStoreException Explain(DbException failure) =>
        new($"{Name}: {failure.Message}", failure is SqliteException { SqliteErrorCode: Busy or Locked }, failure);
}
