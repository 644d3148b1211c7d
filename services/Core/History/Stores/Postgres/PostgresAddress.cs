using System.Data.Common;
using Npgsql;

namespace FixtureMesh.History.Stores.Postgres;

/// <summary>Reads postgresql://user:password@host:port/database?key=value, or postgresql: and then Npgsql's own key=value; list.</summary>
internal static class PostgresAddress
{
    private const string ModeKey = "SSL Mode";

    public static NpgsqlConnectionStringBuilder Parse(string text)
    {
        string rest = text.Split(':', 2)[1];
        var settings = new NpgsqlConnectionStringBuilder();
        if (rest.StartsWith("//", StringComparison.Ordinal))
            ReadUrl(ConnectionUrl.Parse(text), settings);
        else
            ReadList(rest, settings);

        if (string.IsNullOrEmpty(settings.Host))
            throw new FormatException("the PostgreSQL connection string names no host");
        if (!settings.ShouldSerialize(ModeKey) && Environment.GetEnvironmentVariable("PGSSLMODE") is [_, ..] mode)
            Set(settings, ModeKey, mode.Replace("-", ""), "PGSSLMODE");
        AddDefaults(settings);
        VerifyAsLibpqDoes(settings);
        return settings;
    }

    /// <summary>
    /// With 'require', libpq checks the server's certificate if it has a file of roots. Npgsql never does.
    /// </summary>
    private static void VerifyAsLibpqDoes(NpgsqlConnectionStringBuilder settings)
    {
        string? roots = settings.RootCertificate ?? Environment.GetEnvironmentVariable("PGSSLROOTCERT");
        if (roots == "system")
        {
            if (settings.ShouldSerialize(ModeKey) && settings.SslMode != SslMode.VerifyFull)
                throw new FormatException("PostgreSQL's sslrootcert=system works only with sslmode=verify-full");
            (settings.RootCertificate, settings.SslMode) = (null, SslMode.VerifyFull);
        }
        else if (settings.SslMode == SslMode.Require && File.Exists(roots ?? UsualRootsFile()))
        {
            settings.SslMode = SslMode.VerifyCA;
        }
    }

    private static string UsualRootsFile() => OperatingSystem.IsWindows()
        ? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.ApplicationData), "postgresql", "root.crt")
        : Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".postgresql", "root.crt");

    /// <param name="given">The key as its user wrote it. A value is never repeated, as it may be a password.</param>
    private static void Set(NpgsqlConnectionStringBuilder settings, string key, string value, string given)
    {
        if (!settings.ContainsKey(key))
            throw new FormatException(
                $"the PostgreSQL connection string has the key '{given}', which is not supported");
        try
        {
            settings[key] = value;
        }
        catch (ArgumentException)
        {
            throw new FormatException($"the value of '{given}' in the PostgreSQL connection string is not valid");
        }
    }

    private static void ReadList(string list, NpgsqlConnectionStringBuilder settings)
    {
        var pairs = new DbConnectionStringBuilder();
        try
        {
            pairs.ConnectionString = list;
        }
        catch (ArgumentException)
        {
            throw new FormatException("the PostgreSQL connection string is neither a URL nor a list of key=value;");
        }

        foreach (string key in pairs.Keys)
            Set(settings, key, (string)pairs[key], key);
    }

    private static void AddDefaults(NpgsqlConnectionStringBuilder settings)
    {
        // Every statement names its schema, and PgBouncer refuses this option.
        settings.Remove("Search Path");
        (string Key, object Value)[] defaults =
        [
            // Npgsql would first try Kerberos, whose library most images lack.
            ("GSS Encryption Mode", GssEncryptionMode.Disable),
            ("Maximum Pool Size", 16),
            ("No Reset On Close", true),

            // A server that is frozen or cut off is given up in seconds.
            ("Timeout", 3),
            ("Command Timeout", 5),
            ("Cancellation Timeout", -1),
        ];
        foreach ((string key, object value) in defaults.Where(pair => !settings.ShouldSerialize(pair.Key)))
            settings[key] = value;
    }

    private static void ReadUrl(ConnectionUrl url, NpgsqlConnectionStringBuilder settings)
    {
        (settings.Host, settings.Username, settings.Password, settings.Database) = (string.Join(',', url.Hosts), url.User, url.Password, url.Path);
        foreach ((string key, string value) in url.Options)
        {
            string name = key.ToLowerInvariant() switch
            {
                "sslrootcert" => "Root Certificate",
                "sslcert" => "SSL Certificate",
                "gssencmode" => "GSS Encryption Mode",
                "target_session_attrs" => "Target Session Attributes",
                "dbname" => "Database",
                "user" => "Username",
                "connect_timeout" => "Timeout",
                _ => key.Replace('_', ' '),
            };
            bool isMode = name.Equals("sslmode", StringComparison.OrdinalIgnoreCase);
            Set(settings, name, isMode ? value.Replace("-", "") : value, key);
        }
    }
}
