using FixtureMesh.History.Stores.Sqlite;

namespace FixtureMesh.History.Stores;

/// <summary>Opens the store that a connection string names by its scheme.</summary>
public static class EventStores
{
    private static readonly Dictionary<string, Func<string, IEventStore>> ByScheme = new(StringComparer.OrdinalIgnoreCase)
    {
        ["sqlite"] = text => new SqliteEventStore(text["sqlite:".Length..]),
    };

    /// <exception cref="FormatException">The text names no known store. The message never repeats it, as it may hold a password.</exception>
    public static IEventStore Open(string connectionString) =>
        ByScheme.TryGetValue(connectionString.Split(':')[0], out var open) && connectionString.Contains(':')
            ? open(connectionString)
            : throw new FormatException($"the event store's connection string must start with one of: {string.Join(", ", ByScheme.Keys.Select(key => key + ":"))}");
}
