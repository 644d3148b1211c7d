using System.Text.RegularExpressions;

namespace FixtureMesh.History.Stores;

/// <summary>scheme://user:password@host:port,host:port/path?key=value. System.Uri takes only one host.</summary>
internal sealed partial record ConnectionUrl(string Scheme, string? User, string? Password, string[] Hosts, string? Path, Dictionary<string, string> Options)
{
    public static ConnectionUrl Parse(string text)
    {
        Match url = Pattern().Match(text);
        if (!url.Success)
            throw new FormatException("the connection string is not of the form scheme://user:password@host:port?key=value");
        string? Part(string name) => url.Groups[name].Length > 0 ? Uri.UnescapeDataString(url.Groups[name].Value) : null;
        Dictionary<string, string> options = new(StringComparer.OrdinalIgnoreCase);
        foreach (string pair in url.Groups["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            if (pair.Split('=', 2) is not [string key, string value] || !options.TryAdd(key, Uri.UnescapeDataString(value)))
                throw new FormatException("the connection string's options must be key=value pairs, each key given once");
        }

        return new ConnectionUrl(url.Groups["scheme"].Value, Part("user"), Part("password"), url.Groups["hosts"].Value.Split(','), Part("path"), options);
    }

    // The record's own text would show the password.
    public override string ToString() => $"{Scheme}://{string.Join(',', Hosts)}";

    [GeneratedRegex(@"^(?<scheme>[\w+]+)://((?<user>[^:@/]*)(:(?<password>.*))?@)?(?<hosts>[\w.:,\[\]-]+)(/(?<path>[^?]*))?(\?(?<query>.*))?$")]
    private static partial Regex Pattern();
}
