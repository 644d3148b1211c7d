using System.Security.Cryptography.X509Certificates;
using Duende.IdentityModel.Client;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Sdk;

/// <summary>
/// Gets tokens from an OpenID Connect provider. A refusal is an <see cref="RpcException"/> with UNAUTHENTICATED, and an
/// outage one with UNAVAILABLE.
/// </summary>
public sealed class TokenIssuer : IDisposable
{
    /// <summary>For a provider that does not say how long its token lasts.</summary>
    private const int UsualSeconds = 60;

    private readonly string _authority, _clientId;
    private readonly HttpClient _http;
    private DiscoveryDocumentResponse? _endpoints;

    /// <param name="authority">The provider's address. It must be https, except on loopback.</param>
    /// <param name="clientId">The client as which to ask.</param>
    /// <param name="trustedRootsFile">A PEM file of roots to trust beside the system's.</param>
    /// <exception cref="FormatException">The address or the file cannot be used.</exception>
    public TokenIssuer(Uri authority, string clientId, string? trustedRootsFile = null)
    {
        if (authority.Scheme != Uri.UriSchemeHttps && !authority.IsLoopback)
            throw new FormatException("the identity provider's address must begin with https");
        X509ChainPolicy? roots = trustedRootsFile is null ? null : TrustedRoots.FromPemFile(trustedRootsFile);
        var handler = new SocketsHttpHandler { AllowAutoRedirect = false };
        handler.SslOptions.RemoteCertificateValidationCallback = TrustedRoots.BesideTheSystems(roots);
        (_authority, _clientId) = (authority.OriginalString.TrimEnd('/'), clientId);
        _http = new HttpClient(handler) { Timeout = TimeSpan.FromSeconds(15) };
    }

    /// <summary>The client credentials flow, for a program such as an MES.</summary>
    public async Task<IssuedToken> ForClientAsync(string secret, string? scope = null)
    {
        using var request = new ClientCredentialsTokenRequest { ClientSecret = secret, Scope = scope };
        await AddressAsync(request, endpoints => endpoints.TokenEndpoint).ConfigureAwait(false);
        bool takesBasic = !_endpoints!.TokenEndpointAuthenticationMethodsSupported.Any()
            || _endpoints.TokenEndpointAuthenticationMethodsSupported.Contains("client_secret_basic");
        if (takesBasic)
            request.ClientCredentialStyle = ClientCredentialStyle.AuthorizationHeader;
        return Issued(await AskAsync(_http.RequestClientCredentialsTokenAsync(request)).ConfigureAwait(false));
    }

    /// <summary>The device flow, for a person. It waits until they have signed in, in any browser.</summary>
    /// <param name="scope">The scopes to ask for, with spaces between.</param>
    /// <param name="show">Is given the address to open, and the code to type there.</param>
    /// <param name="cancellation">Gives up waiting.</param>
    public async Task<IssuedToken> SignInAsync(
        string scope, Action<string, string> show, CancellationToken cancellation = default)
    {
        using var request = new DeviceAuthorizationRequest { Scope = scope };
        await AddressAsync(request, endpoints => endpoints.DeviceAuthorizationEndpoint).ConfigureAwait(false);
        DeviceAuthorizationResponse device =
            Require(await AskAsync(_http.RequestDeviceAuthorizationAsync(request, cancellation)).ConfigureAwait(false));
        show(device.VerificationUri ?? "", device.UserCode ?? "");

        // RFC 8628 has a client wait five seconds between polls unless it is told otherwise, and five more if asked.
        for (int pause = device.Interval > 0 ? device.Interval : 5; ;)
        {
            await Task.Delay(TimeSpan.FromSeconds(pause), cancellation).ConfigureAwait(false);
            using var poll = new DeviceTokenRequest { DeviceCode = device.DeviceCode ?? "" };
            await AddressAsync(poll, endpoints => endpoints.TokenEndpoint).ConfigureAwait(false);
            TokenResponse reply =
                await AskAsync(_http.RequestDeviceTokenAsync(poll, cancellation)).ConfigureAwait(false);
            if (reply.Error == "slow_down")
                pause += 5;
            else if (reply.Error != "authorization_pending")
                return Issued(reply);
        }
    }

    /// <summary>The token after one from a sign-in. Keep it in the old one's place, which may now be spent.</summary>
    public async Task<IssuedToken> RefreshAsync(string refreshToken)
    {
        using var request = new RefreshTokenRequest { RefreshToken = refreshToken };
        await AddressAsync(request, endpoints => endpoints.TokenEndpoint).ConfigureAwait(false);
        return Issued(await AskAsync(_http.RequestRefreshTokenAsync(request)).ConfigureAwait(false), refreshToken);
    }

    /// <summary>Closes the connection to the provider.</summary>
    public void Dispose() => _http.Dispose();

    private static RpcException Failure(StatusCode code, string problem) => new(new Status(code, problem));

    private RpcException Down(string? cause) =>
        Failure(StatusCode.Unavailable, $"the identity provider at {_authority} is down: {cause}");

    private async Task<T> AskAsync<T>(Task<T> call)
    {
        try
        {
            return await call.ConfigureAwait(false);
        }
        catch (OperationCanceledException late) when (late.InnerException is TimeoutException)
        {
            throw Down("it does not answer");
        }
    }

    private async Task AddressAsync(ProtocolRequest request, Func<DiscoveryDocumentResponse, string?> endpointOf)
    {
        // Entra ID's endpoints are not below its authority. They must still be https.
        DiscoveryPolicy policy = new() { ValidateIssuerName = false, RequireKeySet = false, ValidateEndpoints = false };
        using var discovery = new DiscoveryDocumentRequest { Address = _authority, Policy = policy };
        DiscoveryDocumentResponse found =
            _endpoints ?? await AskAsync(_http.GetDiscoveryDocumentAsync(discovery)).ConfigureAwait(false);
        if (found.HttpStatusCode == System.Net.HttpStatusCode.NotFound)
            throw Failure(
                StatusCode.Unauthenticated, $"{_authority} is no identity provider: it has no discovery document");
        _endpoints = found.IsError ? throw Down(found.Exception?.GetBaseException().Message ?? found.Error) : found;

        request.Address = endpointOf(found)
            ?? throw Failure(StatusCode.Unauthenticated, $"the identity provider at {_authority} lacks this flow");
        (request.ClientId, request.ClientCredentialStyle) = (_clientId, ClientCredentialStyle.PostBody);
    }

    private T Require<T>(T reply)
        where T : ProtocolResponse
    {
        if (!reply.IsError)
            return reply;
        if (reply.ErrorType == ResponseErrorType.Exception || (int)reply.HttpStatusCode is >= 500 or 429)
            throw Down(reply.Exception?.GetBaseException().Message ?? reply.Error);
        string cause = $"{reply.TryGet("error") ?? reply.Error} {reply.TryGet("error_description")}".TrimEnd();
        throw Failure(StatusCode.Unauthenticated, $"the identity provider refused the client {_clientId}: {cause}");
    }

    private IssuedToken Issued(TokenResponse reply, string? refreshToken = null)
    {
        string token = Require(reply).AccessToken ?? throw Down("its reply holds no access token");
        (DateTimeOffset now, double life) =
            (TimeProvider.System.GetUtcNow(), reply.ExpiresIn > 0 ? reply.ExpiresIn : UsualSeconds);
        DateTimeOffset renewTime = now.AddSeconds(Math.Max(life - 60, life / 2));
        return new IssuedToken(token, reply.RefreshToken ?? refreshToken, renewTime, now.AddSeconds(life));
    }
}
