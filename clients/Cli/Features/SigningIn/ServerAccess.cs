using FixtureMesh.Hosting;
using FixtureMesh.Sdk;

namespace FixtureMesh.Cli.Features.SigningIn;

/// <summary>How the tool reaches a server, and where its token comes from.</summary>
internal sealed class ServerAccess(string server)
{
    private readonly Settings _settings = Settings.FromEnvironment([]);

    public Uri Address { get; } =
        Uri.TryCreate(server, UriKind.Absolute, out Uri? address) && address.Scheme is "http" or "https"
            ? address
            : throw new UsageException("--server: expected an address such as http://127.0.0.1:7410");

    public Settings Settings => _settings;

    /// <summary>A setting that is used in place of a login, if one is set.</summary>
    public string? TokenSetting => Array.Find(["TOKEN", "TOKEN_FILE", "CLIENT_SECRET"], name => Has(name));

    public StoredLogin Login => new(this);

    private string? RootsFile => _settings.TrustedRoots is null ? null : _settings.Text("TLS_CA");

    public FixtureMeshClient Connect() => Connect(TokenSetting switch
    {
        "TOKEN" => _ => new(_settings.Text("TOKEN")!),
        "TOKEN_FILE" => TokenSources.FromFile(_settings.Text("TOKEN_FILE")!),
        "CLIENT_SECRET" => ByClientCredentials(),
        _ => Login.Exists ? TokenSources.Renewing(Login.CurrentAsync) : null,
    });

    public FixtureMeshClient Connect(Func<CancellationToken, ValueTask<string>>? token) =>
        new(Address, new ClientOptions { Token = token, TrustedRootsFile = RootsFile });

    public TokenIssuer IssuerOf(Uri authority, string clientId)
    {
        try
        {
            return new TokenIssuer(authority, clientId, RootsFile);
        }
        catch (FormatException failure)
        {
            throw new UsageException($"{authority}: {failure.Message}");
        }
    }

    private bool Has(string name) => _settings.Text(name) is not null;

    /// <summary>The server is never asked where the secret should go.</summary>
    private Func<CancellationToken, ValueTask<string>> ByClientCredentials()
    {
        const string Needed = "is needed with FIXTUREMESH_CLIENT_SECRET";
        Uri authority = _settings.Address("CLIENT_AUTHORITY") ?? throw new SettingException("CLIENT_AUTHORITY", Needed);
        TokenIssuer issuer =
            IssuerOf(authority, _settings.Text("CLIENT_ID") ?? throw new SettingException("CLIENT_ID", Needed));
        return TokenSources.Renewing(
            () => issuer.ForClientAsync(_settings.Text("CLIENT_SECRET")!, _settings.Text("CLIENT_SCOPE")));
    }
}
