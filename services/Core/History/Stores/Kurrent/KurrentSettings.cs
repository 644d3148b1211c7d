using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace FixtureMesh.History.Stores.Kurrent;

/// <summary>The vendor's connection string. Every call goes to the leader, so nodePreference is accepted and has no effect.</summary>
internal sealed class KurrentSettings
{
    private const int DefaultPort = 2113;

    private static readonly string[] Keys =
    [
        "tls", "tlsVerifyCert", "tlsCaFile", "userCertFile", "userKeyFile", "nodePreference", "maxDiscoverAttempts", "discoveryInterval",
        "gossipTimeout", "defaultDeadline", "keepAliveInterval", "keepAliveTimeout", "connectionName", "throwOnAppendFailure",
    ];

    private readonly ConnectionUrl _url;

    public KurrentSettings(string connectionString)
    {
        _url = ConnectionUrl.Parse(connectionString);
        if (_url.Options.Keys.FirstOrDefault(key => !Keys.Contains(key, StringComparer.OrdinalIgnoreCase)) is string unknown)
            throw new FormatException($"the connection string has the unknown key '{unknown}'; the keys are {string.Join(", ", Keys)}");
        UsesTls = Flag("tls");
        Seeds = [.. _url.Hosts.Select(host => AddressOf(host.Split(':').Length > 1 && !host.EndsWith(']') ? host : $"{host}:{DefaultPort}"))];
        Discovers = Seeds.Count > 1 || _url.Scheme.EndsWith("+discover", StringComparison.OrdinalIgnoreCase);
        Authorization = _url.User is null ? null : "Basic " + Convert.ToBase64String(Encoding.UTF8.GetBytes($"{_url.User}:{_url.Password}"));
        DiscoverAttempts = Number("maxDiscoverAttempts", 10);
        (DiscoveryInterval, GossipTimeout, Deadline) = (Milliseconds("discoveryInterval", 100), Milliseconds("gossipTimeout", 5000), Milliseconds("defaultDeadline", 10_000));
        NewHandler().Dispose();
    }

    public IReadOnlyList<Uri> Seeds { get; }

    public bool UsesTls { get; }

    public bool Discovers { get; }

    public string? Authorization { get; }

    public int DiscoverAttempts { get; }

    public TimeSpan DiscoveryInterval { get; }

    public TimeSpan GossipTimeout { get; }

    public TimeSpan Deadline { get; }

    public string ConnectionName => Uri.EscapeDataString(_url.Options.GetValueOrDefault("connectionName", "fixturemesh"));

    public Uri AddressOf(string hostAndPort) => new($"{(UsesTls ? "https" : "http")}://{hostAndPort}");

    public SocketsHttpHandler NewHandler() => new()
    {
        UseProxy = false,
        EnableMultipleHttp2Connections = true,
        KeepAlivePingDelay = KeepAlive("keepAliveInterval"),
        KeepAlivePingTimeout = KeepAlive("keepAliveTimeout"),
        SslOptions = TlsOptions(),
    };

    private SslClientAuthenticationOptions TlsOptions()
    {
        var tls = new SslClientAuthenticationOptions();
        try
        {
            if (_url.Options.TryGetValue("tlsCaFile", out string? root))
                tls.CertificateChainPolicy = V1.TrustedRoots.FromPemFile(root);
            if (_url.Options.ContainsKey("userCertFile") != _url.Options.ContainsKey("userKeyFile"))
                throw new FormatException("give both userCertFile and userKeyFile, or neither");
            if (_url.Options.TryGetValue("userCertFile", out string? certificate))
                tls.ClientCertificates = [X509Certificate2.CreateFromPemFile(certificate, _url.Options["userKeyFile"])];
        }
        catch (Exception failure) when (failure is IOException or CryptographicException or UnauthorizedAccessException)
        {
            throw new FormatException($"a certificate that the connection string names cannot be read: {failure.Message}");
        }

#pragma warning disable CA5359 // The operator has asked for this by name.
        if (!Flag("tlsVerifyCert"))
            tls.RemoteCertificateValidationCallback = (_, _, _, _) => true;
#pragma warning restore CA5359
        return tls;
    }

    private bool Flag(string key) =>
        !_url.Options.TryGetValue(key, out string? text)
            || (bool.TryParse(text, out bool flag) ? flag : throw new FormatException($"{key} must be true or false"));

    private int Number(string key, int fallback) =>
        !_url.Options.TryGetValue(key, out string? text) ? fallback : int.TryParse(text, out int number) && number > 0 ? number : throw new FormatException($"{key} must be a whole number above 0");

    private TimeSpan Milliseconds(string key, int fallback) => TimeSpan.FromMilliseconds(Number(key, fallback));

    // .NET pings at most once a second.
    private TimeSpan KeepAlive(string key) =>
        _url.Options.GetValueOrDefault(key) == "-1" ? Timeout.InfiniteTimeSpan : TimeSpan.FromMilliseconds(Math.Max(1000, Number(key, 10_000)));
}
