using System.Security.Cryptography;
using System.Text;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace FixtureMesh.Hosting.Security;

/// <summary>Signs tokens with a shared key: callers' where there is no identity provider, and the services' own.</summary>
public static class Tokens
{
    internal const string ServiceIssuer = "fixturemesh-services";

    private const int LeastKeyBytes = 32;

    /// <summary>Serves a host that carries all the services, and so only ever calls itself.</summary>
    private static readonly Lazy<SymmetricSecurityKey> OwnKey = new(() => new SymmetricSecurityKey(RandomNumberGenerator.GetBytes(LeastKeyBytes)));

    public static string ForCaller(Settings settings, string subject, DateTimeOffset expires, params string[] roles)
    {
        SymmetricSecurityKey key = KeyOf(settings, "AUTH_KEY")
            ?? throw new SettingException("AUTH_KEY", "must be set, to the server's own, to make a token");
        var rules = new TokenRules(settings);
        Dictionary<string, object> claims = new() { ["sub"] = subject, [rules.RoleClaims[0]] = roles };
        return Sign(key, rules.Issuers[0], rules.Audiences[0], expires, claims);
    }

    internal static string ForService(Settings settings, string service, DateTimeOffset expires) =>
        Sign(ServiceKeyOf(settings), ServiceIssuer, ServiceIssuer, expires, new() { ["sub"] = service });

    internal static SymmetricSecurityKey ServiceKeyOf(Settings settings) => KeyOf(settings, "SERVICE_KEY") ?? OwnKey.Value;

    internal static SymmetricSecurityKey? KeyOf(Settings settings, string name) => settings.Text(name) is not string secret ? null
        : Encoding.UTF8.GetBytes(secret) is { Length: >= LeastKeyBytes } key ? new SymmetricSecurityKey(key)
        : throw new SettingException(name, $"must be at least {LeastKeyBytes} characters of random text");

    private static string Sign(SecurityKey key, string issuer, string audience, DateTimeOffset expires, Dictionary<string, object> claims) =>
        new JsonWebTokenHandler { SetDefaultTimesOnTokenCreation = false }.CreateToken(new SecurityTokenDescriptor
        {
            Issuer = issuer,
            Audience = audience,
            Expires = expires.UtcDateTime,
            Claims = claims,
            SigningCredentials = new SigningCredentials(key, SecurityAlgorithms.HmacSha256),
        });
}
