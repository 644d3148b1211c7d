using System.Text.Json;
using Microsoft.IdentityModel.JsonWebTokens;

namespace FixtureMesh.Hosting.Security;

/// <summary>Whom a caller's token must be from and for, and where it holds its roles.</summary>
internal sealed class TokenRules
{
    private const string Product = "fixturemesh", AccessTokenType = "at+jwt";

    /// <summary>Claims of an access token, which say what was granted and to which client.</summary>
    private static readonly string[] GrantClaims = ["scope", "scp", "client_id", "cid", "appid", "azpacr", "idtyp"];

    /// <summary>Claims of an ID token, which describe a sign-in.</summary>
    private static readonly string[] SignInClaims = ["nonce", "auth_time", "sid"];

    private readonly string? _signInClient;
    private readonly bool _needsType;

    public TokenRules(Settings settings)
    {
        _signInClient = settings.Text("AUTH_CLIENT_ID");
        _needsType = settings.Choice("AUTH_TOKEN_TYPE", "any", AccessTokenType) == AccessTokenType;
        Issuers = settings.List("AUTH_ISSUER") ?? [Product];
        Audiences = settings.List("AUTH_AUDIENCE") ?? [Product];
        RoleClaims = settings.List("AUTH_ROLE_CLAIM")
            ?? ["roles", .. Audiences.Select(client => $"resource_access.{client}.roles")];
    }

    public string[] Issuers { get; }

    public string[] Audiences { get; }

    public string[] RoleClaims { get; }

    /// <summary>Whether its signature is by RSA, ECDSA or a shared key. The library knows no others.</summary>
    public static bool CanCheck(JsonWebToken token) => token.Alg is ['R' or 'P' or 'E' or 'H', 'S', _, _, _];

    /// <summary>No standard marks an ID token as one, so this goes by what each kind of token holds.</summary>
    public bool IsNoAccessToken(JsonWebToken token)
    {
        bool Has(string claim) => token.TryGetClaim(claim, out _);
        string? Text(string claim) => token.TryGetPayloadValue(claim, out string? text) ? text : null;

        // RFC 9068 gives the kind in the header, Keycloak in the claim typ, and Cognito in token_use.
        if (token.Typ.EndsWith(AccessTokenType, StringComparison.OrdinalIgnoreCase))
            return false;

        bool isProviders = !token.Alg.StartsWith("HS", StringComparison.Ordinal);
        if (_needsType && isProviders)
            return true;
        if (Text("typ") is "ID" or "Refresh" or "Offline" or "Logout" || Text("token_use") == "id")
            return true;
        if (Has("at_hash") || Has("c_hash"))
            return true;
        if (Text("typ") == "Bearer" || GrantClaims.Any(Has))
            return false;

        return SignInClaims.Any(Has) || (isProviders && token.Audiences.Contains(_signInClient));
    }

    public bool IsForUs(JsonWebToken token)
    {
        // Keycloak never puts the client that asked for a token among its audiences. It names it in azp.
        bool isKeycloaks = token.TryGetPayloadValue("typ", out string? kind) && kind == "Bearer";
        IEnumerable<string> named = isKeycloaks ? token.Audiences.Append(token.Azp) : token.Audiences;

        // Entra ID's tokens of version 1 may name an application by its URI.
        return named.Select(audience => audience.TrimEnd('/')).Any(audience => Audiences
            .Select(ours => ours.TrimEnd('/'))
            .Any(ours => audience == ours || audience == $"api://{ours}"));
    }

    public IEnumerable<string> RolesOf(JsonWebToken token)
    {
        JsonElement claims = JsonElement.Parse(System.Buffers.Text.Base64Url.DecodeFromChars(token.EncodedPayload));
        return RoleClaims.SelectMany(path => ValuesAt(claims, path).SelectMany(value => RolesIn(value, path)));
    }

    /// <summary>Scopes stand in one text, with spaces between. Any other text is one role, whatever it holds.</summary>
    private static IEnumerable<string> RolesIn(JsonElement value, string path) => value.ValueKind switch
    {
        JsonValueKind.String when path is "scope" or "scp" =>
            value.GetString()!.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        JsonValueKind.String => [value.GetString()!],
        JsonValueKind.Array => value.EnumerateArray().SelectMany(item => RolesIn(item, path)),
        _ => [],
    };

    /// <summary>Dots part the steps of a path, but a claim's or a client's own name may have dots too.</summary>
    private static IEnumerable<JsonElement> ValuesAt(JsonElement parent, string path)
    {
        if (parent.ValueKind != JsonValueKind.Object)
            return [];
        return parent.EnumerateObject().SelectMany(member => path switch
        {
            _ when path == member.Name => [member.Value],
            _ when path.StartsWith(member.Name + '.', StringComparison.Ordinal) =>
                ValuesAt(member.Value, path[(member.Name.Length + 1)..]),
            _ => [],
        });
    }
}
