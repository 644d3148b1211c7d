using Microsoft.Data.Sqlite;

namespace FixtureMesh.Tests.Support;

internal static class Sql
{
    public static long Count(string path, string rows)
    {
        using var connection = new SqliteConnection($"Data Source={path};Pooling=false");
        connection.Open();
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

    /// <summary>Changes a SQLite file behind the product's back.</summary>
    public static void Execute(string path, string sql, byte[]? data = null)
    {
        using var connection = new SqliteConnection($"Data Source={path};Pooling=false");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        command.Parameters.AddWithValue("@data", data ?? []);
        command.ExecuteNonQuery();
    }
}
