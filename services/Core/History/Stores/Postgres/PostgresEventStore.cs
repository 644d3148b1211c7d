using System.Data.Common;
using Npgsql;

namespace FixtureMesh.History.Stores.Postgres;

/// <summary>The store that optimizer replicas share. Its tables are in the schema "fixturemesh", which it creates.</summary>
internal sealed class PostgresEventStore(NpgsqlConnectionStringBuilder settings) : SqlEventStore
{
    private readonly NpgsqlDataSource _source = NpgsqlDataSource.Create(settings);

    protected override string Name => $"PostgreSQL database {settings.Database} on {settings.Host}";

    public override ValueTask DisposeAsync() => _source.DisposeAsync();

    protected override async Task<DbConnection> OpenAsync(CancellationToken cancellation) => await _source.OpenConnectionAsync(cancellation);

    protected override async Task<long> EnsureSchemaAsync(DbConnection connection, CancellationToken cancellation)
    {
        // Looking first lets an account that may only read and insert use a schema that is already there.
        if (await ScalarAsync(connection, "SELECT count(to_regclass('fixturemesh.format'))", cancellation) == 0)
        {
            // IF NOT EXISTS is not safe against a concurrent creator, so creators take turns.
            await using DbTransaction transaction = await connection.BeginTransactionAsync(cancellation);
            await using DbCommand create = Command(connection, $"""
                SELECT pg_advisory_xact_lock(7410);
                CREATE SCHEMA IF NOT EXISTS fixturemesh;
                CREATE TABLE IF NOT EXISTS fixturemesh.events (
                    stream text COLLATE "C" NOT NULL, position bigint NOT NULL, id uuid NOT NULL, type text NOT NULL, data bytea NOT NULL,
                    PRIMARY KEY (stream, position));
                CREATE TABLE IF NOT EXISTS fixturemesh.format AS SELECT {SchemaVersion} AS version;
                """);
            await create.ExecuteNonQueryAsync(cancellation);
            await transaction.CommitAsync(cancellation);
        }

        return await ScalarAsync(connection, "SELECT max(version) FROM fixturemesh.format", cancellation);
    }

    protected override async Task<bool> TryInsertAsync(
        DbConnection connection, string stream, long position, IReadOnlyList<NewEvent> events, CancellationToken cancellation)
    {
        // One statement is one transaction. A server set to synchronous_commit = off would acknowledge it before the flush.
        await using DbCommand insert = Command(
            connection,
            """
            INSERT INTO events
            SELECT @p0, @p1 + number - 1, id, type, data FROM unnest(@p2, @p3, @p4) WITH ORDINALITY AS added (id, type, data, number)
            WHERE current_setting('synchronous_commit') <> 'off' OR set_config('synchronous_commit', 'on', true) = 'on'
            """,
            stream, position, events.Select(added => added.Id)
                .ToArray(), events.Select(added => added.Type).ToArray(), events.Select(added => added.Data).ToArray());
        try
        {
            return await insert.ExecuteNonQueryAsync(cancellation) == events.Count;
        }
        catch (PostgresException failure) when (failure.SqlState == PostgresErrorCodes.UniqueViolation)
        {
            return false;
        }
    }

    protected override bool IsTransient(DbException failure) => failure.IsTransient && failure.SqlState != PostgresErrorCodes.DiskFull;
}
