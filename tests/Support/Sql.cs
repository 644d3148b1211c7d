using Microsoft.Data.Sqlite;

namespace FixtureMesh.Tests.Support;

internal static class Sql
{
    public static SqliteConnection Open(string path)
    {
        var connection = new SqliteConnection($"Data Source={path};Pooling=false");
        connection.Open();
        return connection;
    }

    public static long Count(string path, string rows)
    {
        using SqliteConnection connection = Open(path);
        using var command = new SqliteCommand($"SELECT count(*) FROM {rows}", connection);
        return (long)command.ExecuteScalar()!;
    }

    /// <summary>A run's last commit then never returns, so its process is still at work when it is killed.</summary>
    public static void StallLastCommit(string history) => Execute(history, """
        CREATE TRIGGER stall BEFORE INSERT ON events WHEN NEW.type = 'Finished' BEGIN
            SELECT count(*) FROM (WITH RECURSIVE up(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up) SELECT n FROM up);
        END
        """);

    public static void EndStall(string history) => Execute(history, "DROP TRIGGER stall");

    /// <summary>
    /// Leaves a run as it was before the event at this position. The ledger forgets the run's end if that is its last
    /// entry, and otherwise only its index does.
    /// </summary>
    public static void CutBack(string history, string runId, long position)
    {
        string dossier = Forgery.DossierOf(runId);
        Execute(history, $"""
            DELETE FROM events WHERE stream = 'run-{runId}' AND position >= {position};
            DELETE FROM events WHERE stream LIKE 'ledger%' AND data IN (
                SELECT data FROM events WHERE stream = '{dossier}' AND position > 0 INTERSECT
                SELECT * FROM (SELECT data FROM events WHERE stream = 'ledger' ORDER BY position DESC LIMIT 1));
            DELETE FROM events WHERE stream = '{dossier}' AND position > 0
            """);
        string notes = Path.Combine(Path.GetDirectoryName(history)!, "models", "witness");
        if (Directory.Exists(notes))
            Directory.Delete(notes, recursive: true);
    }

    /// <summary>Changes a SQLite file behind the product's back.</summary>
    public static void Execute(string path, string sql, byte[]? data = null)
    {
        using SqliteConnection connection = Open(path);
        Execute(connection, sql, data);
    }

    public static void Execute(SqliteConnection connection, string sql, byte[]? data = null)
    {
        using SqliteCommand command = connection.CreateCommand();
        command.CommandText = sql;
        command.Parameters.AddWithValue("@data", data ?? []);
        command.ExecuteNonQuery();
    }
}
