using System.Data.Common;

namespace FixtureMesh.History.Stores;

/// <summary>
/// The event store on any SQL database: one table, whose primary key (stream, position) is what stops two writers
/// from taking the same place.
/// </summary>
internal abstract class SqlEventStore : IEventStore
{
    protected const int SchemaVersion = 1;

    private const string Onward = "WHERE stream = @p0 AND position >= @p1 ORDER BY position LIMIT @p2";
    private const string Last = "WHERE stream = @p0 ORDER BY position DESC LIMIT 1";

    /// <summary>How soon a waiting reader sees an append that another process made.</summary>
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);

    private TaskCompletionSource _appended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile bool _hasSchema;

    /// <summary>Names the database in messages.</summary>
    protected abstract string Name { get; }

    protected abstract string Table { get; }

    public async Task<bool> AppendAsync(string stream, long position, IReadOnlyList<NewEvent> events, CancellationToken cancellation)
    {
        bool stands = await UseAsync(async connection =>
        {
            // No stream is deleted while it grows, so a predecessor seen here is there when the insert commits.
            if (position > 0 && (await ReadIdsAsync(connection, stream, position - 1, 1, cancellation)).Count == 0)
                return false;
            return await TryInsertAsync(connection, stream, position, events, cancellation)
                || (await ReadIdsAsync(connection, stream, position, events.Count, cancellation)).SequenceEqual(events.Select(added => added.Id));
        }, cancellation);
        Interlocked.Exchange(ref _appended, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
        return stands;
    }

    public async Task<IReadOnlyList<StoredEvent>> ReadAsync(string stream, long position, int count, CancellationToken cancellation) =>
        await UseAsync(connection => QueryAsync(
            Command(connection, $"SELECT position, type, data FROM {Table} {Onward}", stream, position, count),
            ToEvent, cancellation), cancellation);

    public async Task<StoredEvent?> ReadLastAsync(string stream, CancellationToken cancellation) =>
        (await UseAsync(connection => QueryAsync(
            Command(connection, $"SELECT position, type, data FROM {Table} {Last}", stream),
            ToEvent, cancellation), cancellation)).SingleOrDefault();

    public async Task WaitAsync(string stream, long position, CancellationToken cancellation)
    {
        while (true)
        {
            Task appended = Volatile.Read(ref _appended).Task;
            if ((await UseAsync(connection => ReadIdsAsync(connection, stream, position, 1, cancellation), cancellation)).Count > 0)
                return;
            await appended.WaitAsync(PollInterval, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    public Task DeleteAsync(string stream, CancellationToken cancellation) => UseAsync(
        connection => ScalarAsync(connection, $"DELETE FROM {Table} WHERE stream = @p0", cancellation, stream),
        cancellation);

    public abstract ValueTask DisposeAsync();

    protected abstract Task<DbConnection> OpenAsync(CancellationToken cancellation);

    /// <summary>Creates the table if there is none, and returns the schema's version. Several processes may call it at once.</summary>
    protected abstract Task<long> EnsureSchemaAsync(DbConnection connection, CancellationToken cancellation);

    /// <summary>Inserts all the events in one transaction. Returns false if one of their places is taken.</summary>
    protected abstract Task<bool> TryInsertAsync(
        DbConnection connection, string stream, long position, IReadOnlyList<NewEvent> events, CancellationToken cancellation);

    protected abstract EventStoreException Explain(DbException failure);

    protected static DbCommand Command(DbConnection connection, string sql, params object[] values)
    {
        DbCommand command = connection.CreateCommand();
        command.CommandText = sql;
        for (int i = 0; i < values.Length; i++)
        {
            DbParameter parameter = command.CreateParameter();
            (parameter.ParameterName, parameter.Value) = ($"@p{i}", values[i]);
            command.Parameters.Add(parameter);
        }

        return command;
    }

    protected static async Task<long> ScalarAsync(
        DbConnection connection, string sql, CancellationToken cancellation, params object[] values)
    {
        await using DbCommand command = Command(connection, sql, values);
        return Convert.ToInt64(await command.ExecuteScalarAsync(cancellation));
    }

    private async Task<T> UseAsync<T>(Func<DbConnection, Task<T>> work, CancellationToken cancellation)
    {
        try
        {
            await using DbConnection connection = await OpenAsync(cancellation);
            if (!_hasSchema && await EnsureSchemaAsync(connection, cancellation) is > SchemaVersion and long version)
                throw new EventStoreException(
                    $"{Name} has format version {version}, and this FixtureMesh reads up to {SchemaVersion}; upgrade it", isTransient: false);
            _hasSchema = true;
            return await work(connection);
        }
        catch (DbException failure)
        {
            throw Explain(failure);
        }
    }

    private Task<List<Guid>> ReadIdsAsync(
        DbConnection connection, string stream, long position, int count, CancellationToken cancellation) =>
        QueryAsync(
            Command(connection, $"SELECT id FROM {Table} {Onward}", stream, position, count),
            row => row.GetGuid(0), cancellation);

    private static StoredEvent ToEvent(DbDataReader row) => new(row.GetInt64(0), row.GetString(1), row.GetFieldValue<byte[]>(2));

    private static async Task<List<T>> QueryAsync<T>(DbCommand command, Func<DbDataReader, T> map, CancellationToken cancellation)
    {
        await using (command)
        {
            await using DbDataReader reader = await command.ExecuteReaderAsync(cancellation);
            List<T> rows = [];
            while (await reader.ReadAsync(cancellation))
                rows.Add(map(reader));
            return rows;
        }
    }
}
