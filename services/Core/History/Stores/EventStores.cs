using System.Text;
using FixtureMesh.History.Stores.Kurrent;
using FixtureMesh.History.Stores.Postgres;
using FixtureMesh.History.Stores.Sqlite;
using FixtureMesh.V1;

namespace FixtureMesh.History.Stores;

/// <summary>Opens the store that a connection string names by its scheme.</summary>
public static class EventStores
{
    private static readonly (string[] Schemes, Func<string, TimeSpan, IEventStore> Open)[] Kinds =
    [
        (["sqlite"], (text, _) => new SqliteEventStore(text["sqlite:".Length..])),
        (["postgresql", "postgres"], (text, patience) =>
            new RetryingEventStore(new PostgresEventStore(PostgresAddress.Parse(text)), patience)),
        (["esdb", "kurrentdb", "kurrent", "kdb"], (text, patience) =>
            new RetryingEventStore(new KurrentEventStore(new KurrentSettings(text)), patience)),
    ];

    /// <exception cref="FormatException">The text is not valid. The message never repeats it, as it may hold a password.</exception>
    /// <param name="patience">How long a call is repeated while the store is down.</param>
    public static IEventStore Open(string connectionString, TimeSpan? patience = null) =>
        connectionString.Split(':', 2) is [string scheme, [_, ..]]
        && Kinds.FirstOrDefault(kind => kind.Schemes.Contains(scheme.ToLowerInvariant().Replace("+discover", ""))).Open is { } open
            ? open(connectionString, patience ?? TimeSpan.FromSeconds(4))
            : throw new FormatException("the event store's connection string must start with sqlite:, postgresql://, esdb:// or kurrentdb://");

    /// <summary>Tells one store from another, whoever connects to it and with whatever options.</summary>
    /// <param name="folder">A file within it is known by its place there, so that the folder can move.</param>
    public static string KeyOf(string connectionString, string folder)
    {
        string[] parts = connectionString.Split(':', 2);
        string place = parts[0].ToLowerInvariant() switch
        {
            "sqlite" => Path.GetRelativePath(folder, parts[1]),
            "postgresql" or "postgres" => PlaceOf(PostgresAddress.Parse(connectionString)),
            _ => string.Join(',', ConnectionUrl.Parse(connectionString).Hosts.Order(StringComparer.Ordinal)),
        };
        return Hashes.Of(Encoding.UTF8.GetBytes(place));
    }

    private static string PlaceOf(Npgsql.NpgsqlConnectionStringBuilder postgres) =>
        $"{postgres.Host}:{postgres.Port}/{postgres.Database}";
}
