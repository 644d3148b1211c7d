using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using Microsoft.Data.Sqlite;

namespace FixtureMesh.History.Stores.Sqlite;

/// <summary>
/// Makes one process's appends to a SQLite file. SQLite has one writer at a time, and each commit waits for the disk.
/// So whoever gets the turn commits all the appends that are waiting, and a new run does not queue behind a flush for
/// each run that is under way.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore holds nothing until its wait handle is asked for.")]
internal sealed class SqliteWriter
{
    private const int PrimaryKeyTaken = 1555;
    private const string Savepoint = "append";

    // SQLite's client waits for the lock by sleeping. Queueing here is much quicker.
    private readonly SemaphoreSlim _turn = new(1);
    private readonly List<Append> _waiting = [];

    /// <summary>Returns false if a position is taken. An append that ends as cancelled has written nothing.</summary>
    public async Task<bool> TryAppendAsync(
        DbConnection connection, string stream, long position, IReadOnlyList<NewEvent> events,
        CancellationToken cancellation)
    {
        var append = new Append(stream, position, events);
        lock (_waiting)
            _waiting.Add(append);
        try
        {
            await _turn.WaitAsync(cancellation);
        }
        catch (OperationCanceledException)
        {
            if (TryWithdraw(append))
                throw;
            return await append.Outcome.Task;
        }

        try
        {
            if (!append.Outcome.Task.IsCompleted)
                Settle(connection, TakeWaiting());
        }
        finally
        {
            _turn.Release();
        }

        return await append.Outcome.Task;
    }

    /// <summary>No caller hears of its append before the whole group is on the disk.</summary>
    private static void Settle(DbConnection connection, Append[] group)
    {
        try
        {
            foreach ((Append append, bool isWritten) in group.Zip(Commit(connection, group)))
                append.Outcome.SetResult(isWritten);
        }
        catch (Exception failure)
        {
            Array.ForEach(group, append => append.Outcome.TrySetException(failure));
            throw;
        }
    }

    private static bool[] Commit(DbConnection connection, Append[] group)
    {
        // Both settings belong to the connection. Under NORMAL, a commit in WAL mode would not survive a power cut.
        using DbCommand flushFully = connection.CreateCommand();
        flushFully.CommandText = "PRAGMA synchronous = FULL; PRAGMA fullfsync = ON";
        flushFully.ExecuteNonQuery();

        using DbTransaction transaction = connection.BeginTransaction();
        bool[] areWritten = Array.ConvertAll(group, append => TryInsert(transaction, append));
        transaction.Commit();
        return areWritten;
    }

    private static bool TryInsert(DbTransaction transaction, Append append)
    {
        using var insert = (SqliteCommand)transaction.Connection!.CreateCommand();
        insert.CommandText = "INSERT INTO events VALUES (@stream, @position, @id, @type, @data)";
        transaction.Save(Savepoint);
        try
        {
            foreach ((int offset, NewEvent added) in append.Events.Index())
            {
                insert.Parameters.Clear();
                insert.Parameters.AddWithValue("@stream", append.Stream);
                insert.Parameters.AddWithValue("@position", append.Position + offset);
                insert.Parameters.AddWithValue("@id", added.Id.ToByteArray());
                insert.Parameters.AddWithValue("@type", added.Type);
                insert.Parameters.AddWithValue("@data", added.Data);
                insert.ExecuteNonQuery();
            }

            return true;
        }
        catch (SqliteException failure) when (failure.SqliteExtendedErrorCode == PrimaryKeyTaken)
        {
            transaction.Rollback(Savepoint);
            return false;
        }
    }

    private bool TryWithdraw(Append append)
    {
        lock (_waiting)
            return _waiting.Remove(append);
    }

    private Append[] TakeWaiting()
    {
        lock (_waiting)
        {
            Append[] group = [.. _waiting];
            _waiting.Clear();
            return group;
        }
    }

    private sealed record Append(string Stream, long Position, IReadOnlyList<NewEvent> Events)
    {
        public TaskCompletionSource<bool> Outcome { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
