using FixtureMesh.V1;
using Microsoft.Data.Sqlite;

namespace FixtureMesh.ModelStore.Listing;

/// <summary>The catalog's SQLite database. Only one thread may use it at a time.</summary>
internal sealed class CatalogTables : IDisposable
{
    /// <summary>A model that cannot be read has the joint ''.</summary>
    private const string Schema = """
        PRAGMA journal_mode = WAL;
        PRAGMA synchronous = NORMAL;
        CREATE TABLE IF NOT EXISTS models (
            id TEXT PRIMARY KEY, joint TEXT NOT NULL, name TEXT NOT NULL, aircraft TEXT NOT NULL,
            stored INTEGER NOT NULL) WITHOUT ROWID;
        CREATE INDEX IF NOT EXISTS by_age ON models (joint, stored);
        CREATE INDEX IF NOT EXISTS by_aircraft ON models (joint, aircraft, stored);
        CREATE TABLE IF NOT EXISTS joints (id TEXT PRIMARY KEY, name TEXT NOT NULL, models INTEGER NOT NULL);
        CREATE TABLE IF NOT EXISTS folder (only INTEGER PRIMARY KEY, changed INTEGER NOT NULL, is_whole NOT NULL);
        CREATE TRIGGER IF NOT EXISTS added AFTER INSERT ON models WHEN NEW.joint <> '' BEGIN
            INSERT INTO joints VALUES (NEW.joint, NEW.name, 1) ON CONFLICT DO UPDATE SET models = models + 1;
        END;
        CREATE TRIGGER IF NOT EXISTS removed AFTER DELETE ON models BEGIN
            UPDATE joints SET models = models - 1 WHERE id = OLD.joint;
            DELETE FROM joints WHERE id = OLD.joint AND models = 0;
        END;
        """;

    private readonly SqliteConnection _connection;

    public CatalogTables(string source)
    {
        _connection = new(new SqliteConnectionStringBuilder { DataSource = source, Pooling = false }.ToString());
        try
        {
            _connection.Open();
            Execute(Schema);
        }
        catch
        {
            _connection.Dispose();
            throw;
        }
    }

    public SqliteTransaction Begin() => _connection.BeginTransaction();

    /// <summary>Whether it lists every model that the folder had when it last changed at this time.</summary>
    public bool IsWholeAt(DateTime changed) =>
        Texts("SELECT 1 FROM folder WHERE changed = @0 AND is_whole", changed.Ticks).Count > 0;

    public void BeginReading(DateTime changed) => Execute("REPLACE INTO folder VALUES (1, @0, 0)", changed.Ticks);

    public void EndReading() => Execute("UPDATE folder SET is_whole = 1");

    /// <summary>Follows a change of the folder, unless an unknown one came before it.</summary>
    public void Follow(DateTime before, DateTime after) =>
        Execute("UPDATE folder SET changed = @1 WHERE changed = @0", before.Ticks, after.Ticks);

    public void Put(Model model)
    {
        Remove(model.ModelId);
        Execute(
            "INSERT INTO models VALUES (@0, @1, @2, @3, @4)",
            model.ModelId, model.JointId, model.Name, AircraftNames.KeyOf(model.FirstSample),
            model.StoreTime?.ToDateTime().Ticks ?? 0);
    }

    public void Remove(string modelId) => Execute("DELETE FROM models WHERE id = @0", modelId);

    public List<string> IdsAfter(string modelId, int most) =>
        Texts("SELECT id FROM models WHERE id > @0 ORDER BY id LIMIT @1", modelId, most);

    /// <summary>Newest first.</summary>
    /// <param name="aircraft">Empty keeps all.</param>
    /// <param name="after">The model after which to begin, or empty.</param>
    public List<string> IdsOfJoint(string jointId, string aircraft, string after, int most)
    {
        string named = aircraft.Length > 0 ? "AND aircraft = @1" : "";
        string older = after.Length > 0 ? "AND (stored, id) < (SELECT stored, id FROM models WHERE id = @2)" : "";
        return Texts(
            $"SELECT id FROM models WHERE joint = @0 {named} {older} ORDER BY stored DESC, id DESC LIMIT @3",
            jointId, AircraftNames.KeyOf(aircraft), after, most);
    }

    /// <summary>The oldest few models with one aircraft's name, in each of the joints that have this name.</summary>
    public List<string> FirstOfJointsNamed(string name, string aircraft) =>
    [
        .. from joint in Texts("SELECT id FROM joints WHERE name = @0 ORDER BY models DESC, id LIMIT 32", name)
           from model in Texts(
               "SELECT id FROM models WHERE joint = @0 AND aircraft = @1 ORDER BY stored, id LIMIT 8",
               joint, AircraftNames.KeyOf(aircraft))
           select model,
    ];

    /// <summary>Each joint's number of models, with the oldest few of them, by name.</summary>
    public List<(long Models, List<string> Oldest)> Joints(long skipped, int most) =>
    [
        .. from joint in Texts("SELECT id FROM joints ORDER BY name, id LIMIT @0 OFFSET @1", most, skipped)
           select (
               long.Parse(Texts("SELECT models FROM joints WHERE id = @0", joint).SingleOrDefault("0")),
               Texts("SELECT id FROM models WHERE joint = @0 ORDER BY stored, id LIMIT 8", joint)),
    ];

    public void Dispose() => _connection.Dispose();

    private void Execute(string sql, params object[] values)
    {
        using SqliteCommand command = Command(sql, values);
        command.ExecuteNonQuery();
    }

    private List<string> Texts(string sql, params object[] values)
    {
        using SqliteCommand command = Command(sql, values);
        using SqliteDataReader rows = command.ExecuteReader();
        List<string> texts = [];
        while (rows.Read())
            texts.Add(rows.GetString(0));
        return texts;
    }

    private SqliteCommand Command(string sql, object[] values)
    {
        SqliteCommand command = _connection.CreateCommand();
        command.CommandText = sql;
        foreach ((int index, object value) in values.Index())
            command.Parameters.AddWithValue($"@{index}", value);
        return command;
    }
}
