using System.Data.Common;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Text.RegularExpressions;
using Npgsql;

namespace FixtureMesh.History.Stores.Postgres;

/// <summary>
/// The store that optimizer replicas share. Its tables are in the schema "fixturemesh". It keeps nothing in a session,
/// so it works through a pooler in any mode.
/// </summary>
internal sealed class PostgresEventStore : SqlEventStore
{
    private const string Manual = "docs/operations.md says what a database administrator can make beforehand";

    private readonly NpgsqlDataSource _source;
    private readonly TargetSessionAttributes _wanted;
    private readonly string _wantedName;

    public PostgresEventStore(NpgsqlConnectionStringBuilder settings)
    {
        Name = $"PostgreSQL database {settings.Database} on {settings.Host}";
        _wantedName = settings.TargetSessionAttributes ?? (settings.Host!.Contains(',') ? "read-write" : "any");
        _wanted = Enum.Parse<TargetSessionAttributes>(_wantedName.Replace("-", ""), ignoreCase: true);
        settings.Remove("Target Session Attributes");
        var builder = new NpgsqlDataSourceBuilder(settings.ConnectionString);
        _source = _wanted == TargetSessionAttributes.Any ? builder.Build() : builder.BuildMultiHost();
    }

    protected override string Name { get; }

    protected override string Table => "fixturemesh.events";

    public override ValueTask DisposeAsync() => _source.DisposeAsync();

    protected override async Task<DbConnection> OpenAsync(CancellationToken cancellation) =>
        await (_source is NpgsqlMultiHostDataSource hosts
            ? hosts.OpenConnectionAsync(_wanted, cancellation)
            : _source.OpenConnectionAsync(cancellation));

    protected override async Task<long> EnsureSchemaAsync(DbConnection connection, CancellationToken cancellation)
    {
        // Looking first lets an account that may only read and insert use a schema that is already there.
        if (await ScalarAsync(connection, PostgresSchema.CountTables, cancellation) == 0)
        {
            await using DbTransaction transaction = await connection.BeginTransactionAsync(cancellation);
            await using DbCommand create = Command(connection, PostgresSchema.Create);
            await create.ExecuteNonQueryAsync(cancellation);
            await transaction.CommitAsync(cancellation);
        }

        long version = await ScalarAsync(connection, PostgresSchema.Version, cancellation);
        if (version == 0)
            throw BadSchema("fixturemesh.format holds no version");
        if (version == SchemaVersion && await ScalarAsync(connection, PostgresSchema.CountKeys, cancellation) == 0)
            throw BadSchema($"{Table} lacks the primary key (stream, position), which keeps two writers apart");
        return version;
    }

    protected override async Task<bool> TryInsertAsync(
        DbConnection connection, string stream, long position, IReadOnlyList<NewEvent> events, CancellationToken cancellation)
    {
        // One statement is one transaction. A server set to synchronous_commit = off would acknowledge it before the flush.
        await using DbCommand insert = Command(
            connection,
            """
            INSERT INTO fixturemesh.events (stream, position, id, type, data)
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

    protected override EventStoreException Explain(DbException failure)
    {
        Exception cause = CauseOf(failure);
        string? state = (cause as PostgresException)?.SqlState;
        if (state == PostgresErrorCodes.InsufficientPrivilege)
            return BadSchema(cause.Message);

        // After a failover, pooled connections may lead to what is now a standby.
        bool hasMoved = state == PostgresErrorCodes.ReadOnlySqlTransaction;
        bool isDown = hasMoved || IsOutage(cause);
        if (hasMoved)
            _source.Clear();
        if (isDown)
            (_source as NpgsqlMultiHostDataSource)?.ClearDatabaseStates();
        return new EventStoreException($"{Name}{(isDown ? " is down" : "")}: {Describe(cause)}", isDown, failure);
    }

    /// <summary>Each host has a failure of its own. A refusal says more than a host that cannot be reached.</summary>
    private static Exception CauseOf(DbException failure) => failure.InnerException is AggregateException hosts
        ? hosts.InnerExceptions.FirstOrDefault(host => !IsOutage(host)) ?? hosts.InnerExceptions[^1]
        : failure;

    private static bool IsOutage(Exception cause) => cause switch
    {
        PostgresException { SqlState: PostgresErrorCodes.DiskFull } => false,

        // PgBouncer gives every failure this code, a wrong password's too.
        PostgresException { SqlState: PostgresErrorCodes.ProtocolViolation } refusal =>
            !Regex.IsMatch(refusal.MessageText, "authentication|no such|unsupported|not allowed"),
        DbException other => other.IsTransient || FoundNoHost(other),
        _ => cause is TimeoutException or IOException or SocketException,
    };

    private static bool FoundNoHost(Exception cause) =>
        cause.Message.StartsWith("No suitable host", StringComparison.Ordinal);

    private string Describe(Exception cause) => cause.GetBaseException() switch
    {
        _ when FoundNoHost(cause) && _wanted != TargetSessionAttributes.Any => $"no host is {_wantedName}",
        _ when FoundNoHost(cause) => "it does not answer",
        TimeoutException or OperationCanceledException => "it does not answer",
        AuthenticationException => "its certificate does not lead to a trusted root, or is for another host; "
            + "check sslrootcert, and the host's name",
        CryptographicException => "a certificate cannot be read; check the files of sslrootcert and sslcert",
        Exception innermost => innermost.Message,
    };

    private EventStoreException BadSchema(string problem) => new($"{Name}: {problem}; {Manual}", isTransient: false);
}
