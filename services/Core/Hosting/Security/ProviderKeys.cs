using System.Security.Cryptography.X509Certificates;
using FixtureMesh.V1;
using Microsoft.IdentityModel.Protocols;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;

namespace FixtureMesh.Hosting.Security;

/// <summary>The identity provider cannot be asked for its keys.</summary>
internal sealed class ProviderDownException(string message) : Exception(message);

/// <summary>The identity provider's keys. Once fetched they are kept, and renewed in the background.</summary>
internal sealed class ProviderKeys
{
    private const int Looks = 40;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(4);

    private readonly string _authority;
    private readonly Lock _lock = new();
    private Task? _firstFetch;

    public ProviderKeys(Uri authority, X509ChainPolicy? roots)
    {
        _authority = authority.OriginalString.TrimEnd('/');
        var handler = new SocketsHttpHandler { PooledConnectionLifetime = TimeSpan.FromMinutes(5) };

        // The system's roots count too: a cluster with a CA of its own may well use a public provider.
        handler.SslOptions.RemoteCertificateValidationCallback = TrustedRoots.BesideTheSystems(roots);
        var documents = new HttpDocumentRetriever(new HttpClient(handler) { Timeout = Patience })
        {
            RequireHttps = authority.Scheme == "https",
        };
        string discovery = $"{_authority}/.well-known/openid-configuration";
        Manager = new(discovery, new OpenIdConnectConfigurationRetriever(), documents)
        {
            // A token with an unknown key asks for them anew, but no more often than this.
            RefreshInterval = Patience / 2,
            AutomaticRefreshInterval = TimeSpan.FromHours(1),

            // Otherwise a key that the provider has withdrawn would still be taken.
            UseLastKnownGoodConfiguration = false,
        };
    }

    public ConfigurationManager<OpenIdConnectConfiguration> Manager { get; }

    /// <summary>Waits a moment for a key that is new, since a caller does not repeat a call that was refused.</summary>
    /// <exception cref="ProviderDownException">The keys have never been had.</exception>
    public async Task RequireAsync(string? keyId)
    {
        await FetchOnceAsync();
        for (int look = 0; look < Looks && !string.IsNullOrEmpty(keyId); look++)
        {
            if ((await Manager.GetConfigurationAsync()).SigningKeys.Any(key => key.KeyId == keyId))
                return;
            Manager.RequestRefresh();
            await Task.Delay(Patience / Looks);
        }
    }

    /// <summary>Callers share one attempt. The manager would queue them, and give each a whole time-out.</summary>
    private async Task FetchOnceAsync()
    {
        Task fetch;
        lock (_lock)
        {
            if (_firstFetch is null or { IsFaulted: true })
                _firstFetch = Manager.GetConfigurationAsync();
            fetch = _firstFetch;
        }

        try
        {
            await fetch;
        }
        catch (InvalidOperationException failure)
        {
            throw new ProviderDownException($"the identity provider at {_authority} is down: {CauseOf(failure)}");
        }
    }

    private static string CauseOf(Exception failure) => failure switch
    {
        OperationCanceledException => "it does not answer",
        { InnerException: Exception inner } => CauseOf(inner),
        _ when failure.Data[HttpDocumentRetriever.StatusCode] is System.Net.HttpStatusCode status =>
            $"it answers {(int)status} for its discovery document or its keys",
        _ => failure.Message,
    };
}
