using System.Security.Claims;
using FixtureMesh.Hosting.Calls;
using Grpc.Core;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Authorization.Policy;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace FixtureMesh.Hosting.Security;

/// <summary>Tells a caller, and the log, why a token was refused. Neither is ever given the token itself.</summary>
internal sealed partial class TokenRefusals(TokenRules rules, ILogger<TokenRefusals> logger)
    : IAuthorizationMiddlewareResultHandler
{
    public Task HandleAsync(
        RequestDelegate next, HttpContext context, AuthorizationPolicy policy,
        PolicyAuthorizationResult authorizeResult)
    {
        if (authorizeResult.Succeeded)
            return next(context);
        bool hasToken = context.Request.Headers.Authorization.Count > 0;
        Status status = context.Features.Get<Exception>() switch
        {
            _ when authorizeResult.Forbidden => new(StatusCode.PermissionDenied, WhatIsLacking(context.User, policy)),
            _ when !hasToken => new(StatusCode.Unauthenticated, "the call has no bearer token"),
            ProviderDownException down => new(StatusCode.Unavailable, down.Message),
            var failure =>
                new(StatusCode.Unauthenticated, $"the token {Why(failure, Authentication.TokenOf(context))}"),
        };

        // A page that has yet to sign in sends no token, and that is no news.
        string subject = Plain(Authentication.TokenOf(context)?.Subject);
        LogLevel level = hasToken ? LogLevel.Warning : LogLevel.Debug;
        Refused(logger, level, context.Request.Path, context.Connection.RemoteIpAddress, subject, status.Detail);
        return context.RefuseAsync(status);
    }

    /// <summary>A refused token's claims are anyone's text.</summary>
    private static string Plain(string? claim) =>
        string.Concat(ShortText.Truncate(claim ?? "", 200).Select(letter => char.IsControl(letter) ? ' ' : letter));

    [LoggerMessage(EventId = 20, Message = "Refused {Path} from {Address}, for the subject '{Subject}': {Cause}")]
    private static partial void Refused(
        ILogger logger, LogLevel level, PathString path, System.Net.IPAddress? address, string subject, string cause);

    private string WhatIsLacking(ClaimsPrincipal user, AuthorizationPolicy policy)
    {
        if (!Authentication.HasSubject(user))
            return "the token has no subject (the claim sub), which the history must record";
        string held = string.Join(", ", user.FindAll(Authentication.RoleClaim).Select(role => role.Value));
        IEnumerable<string> needed = policy.Requirements.OfType<Authentication.AnyRole>().Last().Roles;
        return $"this needs the role {string.Join(" or ", needed)}; the token has "
            + $"{(held.Length > 0 ? Plain(held) : "none")} in {string.Join(" and ", rules.RoleClaims)}";
    }

    private string Why(Exception? failure, JsonWebToken? token) => failure switch
    {
        _ when token is null => "is not a JWT, or does not follow the word Bearer",
        _ when token.Alg is not ("none" or "") && !TokenRules.CanCheck(token) =>
            $"is signed with {Plain(token.Alg)}, which this server cannot check; have the provider use RS256 or ES256",
        SecurityTokenExpiredException => $"expired at {token.ValidTo:yyyy-MM-dd HH:mm:ss} UTC",
        SecurityTokenNotYetValidException => $"is valid only from {token.ValidFrom:yyyy-MM-dd HH:mm:ss} UTC",
        SecurityTokenNoExpirationException => "has no time of expiry",
        SecurityTokenInvalidAudienceException =>
            $"is for another service: its audience is '{Plain(string.Join(", ", token.Audiences))}', "
            + $"not '{string.Join("' or '", rules.Audiences)}'",
        SecurityTokenInvalidIssuerException =>
            $"is from the issuer '{Plain(token.Issuer)}', which this server does not take",
        SecurityTokenInvalidTypeException => "is not an access token, but an ID token or another kind",
        SecurityTokenInvalidSignatureException => "has no signature by a key that this server trusts",
        _ => "is not valid",
    };
}
