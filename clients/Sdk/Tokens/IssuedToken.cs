namespace FixtureMesh.Sdk;

/// <summary>What an identity provider has issued.</summary>
/// <param name="accessToken">The bearer token.</param>
/// <param name="refreshToken">Gets the next one without a sign-in. Null if the provider gave none.</param>
/// <param name="renewTime">When to get the next one.</param>
/// <param name="expireTime">When this one ends.</param>
public sealed class IssuedToken(
    string accessToken, string? refreshToken, DateTimeOffset renewTime, DateTimeOffset expireTime)
{
    /// <summary>The bearer token.</summary>
    public string AccessToken => accessToken;

    /// <summary>Gets the next one without a sign-in. Null if the provider gave none.</summary>
    public string? RefreshToken => refreshToken;

    /// <summary>When to get the next one: a minute before this one ends, or half way through a short life.</summary>
    public DateTimeOffset RenewTime => renewTime;

    /// <summary>When this one ends.</summary>
    public DateTimeOffset ExpireTime => expireTime;
}
