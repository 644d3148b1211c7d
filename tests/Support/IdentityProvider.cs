using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace FixtureMesh.Tests.Support;

/// <summary>
/// A stand-in for an OpenID Connect provider: its discovery document and keys, over TLS from its own CA.
/// </summary>
internal sealed class IdentityProvider : IAsyncDisposable
{
    /// <summary>Making a key takes longer than most tests, so providers start with the same one.</summary>
    private static readonly byte[] UsualKey = RSA.Create(2048).ExportRSAPrivateKey();

    private RSA _signer = RSA.Create(2048);
    private readonly Scratch _files = new();
    private MockServer _server = null!;
    private int _requests;

    public string Address => _server.Address + "/realms/plant";

    public string RootFile => _files["tls.crt"];

    public int Requests => _requests;

    /// <summary>While this is set, it takes requests and never answers.</summary>
    public bool IsFrozen { get; set; }

    private string KeyId { get; set; } = "k1";

    public void ReplaceKey() => (_signer, KeyId) = (RSA.Create(2048), "k2");

    public static async Task<IdentityProvider> StartAsync(bool hasOwnKey = false)
    {
        var provider = new IdentityProvider();
        if (!hasOwnKey)
            provider._signer.ImportRSAPrivateKey(UsualKey, out _);
        provider._server =
            await MockServer.StartAsync((http, _) => provider.AnswerAsync(http), Certificates.WriteTo(provider._files));
        return provider;
    }

    /// <param name="claims">JSON members, with single quotes. The issuer and the expiry have defaults.</param>
    public string Token(string claims, string type = "JWT")
    {
        JsonObject payload = JsonNode.Parse($"{{{claims.Replace('\'', '"')}}}")!.AsObject();
        payload.TryAdd("iss", Address);
        payload.TryAdd("exp", DateTimeOffset.UtcNow.AddHours(1).ToUnixTimeSeconds());
        var key = new RsaSecurityKey(_signer) { KeyId = KeyId };
        // A cached signer would outlive the provider that made it.
        key.CryptoProviderFactory = new CryptoProviderFactory { CacheSignatureProviders = false };
        return new JsonWebTokenHandler().CreateToken(
            payload.ToJsonString(), new SigningCredentials(key, SecurityAlgorithms.RsaSha256),
            new Dictionary<string, object> { ["typ"] = type });
    }

    public async ValueTask DisposeAsync()
    {
        await _server.DisposeAsync();
        _signer.Dispose();
        _files.Dispose();
    }

    private Task AnswerAsync(HttpContext http)
    {
        Interlocked.Increment(ref _requests);
        if (IsFrozen)
            return Task.Delay(Timeout.Infinite, http.RequestAborted);
        string modulus = Base64UrlEncoder.Encode(_signer.ExportParameters(false).Modulus);
        return http.Response.WriteAsJsonAsync<object>(http.Request.Path == "/realms/plant/keys"
            ? new { keys = new[] { new { kty = "RSA", kid = KeyId, n = modulus, e = "AQAB" } } }
            : new { issuer = Address, jwks_uri = Address + "/keys" });
    }
}
