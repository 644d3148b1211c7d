using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.JwtBearer;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.IdentityModel.Tokens;

namespace FixtureMesh.Hosting.Security;

/// <summary>
/// Bearer tokens of two kinds. Callers' come from an identity provider or a shared key, and carry roles. The services'
/// own are signed with another key, so no caller's token can pass for one.
/// </summary>
public static class Authentication
{
    private const string Callers = "callers", Services = "services";

    /// <summary>Who made a request, as the history records it.</summary>
    public static string CallerOf(HttpContext http)
    {
        if (http.User.FindFirstValue("sub") is not string subject)
            return http.Connection.RemoteIpAddress is null ? $"{Environment.UserName} (local user)" : "anonymous";
        string? name = http.User.FindFirstValue("preferred_username") ?? http.User.FindFirstValue("name") ?? http.User.FindFirstValue("client_id");
        return name is null || name == subject ? subject : $"{name} ({subject})";
    }

    internal static void AddTokens(this IServiceCollection services, Settings settings)
    {
        (SymmetricSecurityKey serviceKey, SymmetricSecurityKey? callerKey, Uri? authority) =
            (Tokens.ServiceKeyOf(settings), Tokens.KeyOf(settings, "AUTH_KEY"), settings.Address("AUTH_AUTHORITY"));
        if (authority is { Scheme: "http", IsLoopback: false })
            throw new SettingException("AUTH_AUTHORITY", "must be an https address");
        if (callerKey is not null && callerKey.Key.SequenceEqual(serviceKey.Key))
            throw new SettingException("SERVICE_KEY", "must differ from FIXTUREMESH_AUTH_KEY");

        // AddAuthentication would also set up data protection, whose keys nothing here uses and a read-only container cannot store.
        services.AddAuthenticationCore().AddWebEncoders();
        new AuthenticationBuilder(services.AddSingleton<IAuthenticationConfigurationProvider, NoConfiguration>())
            .AddJwtBearer(Services, bearer => Configure(bearer, Tokens.ServiceIssuer, Tokens.ServiceIssuer, serviceKey, Services))
            .AddJwtBearer(Callers, bearer =>
            {
                Configure(bearer, Tokens.IssuerOf(settings), Tokens.AudienceOf(settings), callerKey, Callers);
                (bearer.Authority, bearer.RequireHttpsMetadata) = (authority?.OriginalString, false);
                bearer.TokenValidationParameters.RoleClaimType = Tokens.RoleClaimOf(settings);
            });

        // The fallback covers any route that names no policy.
        services.AddAuthorizationBuilder()
            .AddPolicy(Access.Read, Policy(false, Access.Submitter, Access.Auditor)).AddPolicy(Access.Write, Policy(false, Access.Submitter))
            .AddPolicy(Access.ReadModels, Policy(true, Access.Submitter, Access.Auditor)).AddPolicy(Access.WriteModels, Policy(true, Access.Submitter))
            .SetFallbackPolicy(Policy(false, Access.Submitter, Access.Auditor));
    }

    private static void Configure(JwtBearerOptions bearer, string issuer, string audience, SecurityKey? key, string kind)
    {
        bearer.MapInboundClaims = false;
        bearer.TokenValidationParameters = new TokenValidationParameters
        {
            ValidIssuer = issuer,
            ValidAudience = audience,
            IssuerSigningKey = key,
            AuthenticationType = kind,
            ClockSkew = TimeSpan.FromSeconds(30),
        };
    }

    // A token with no subject would leave the history without a caller.
    private static AuthorizationPolicy Policy(bool admitsServices, params string[] roles) =>
        new AuthorizationPolicyBuilder(admitsServices ? [Services, Callers] : [Callers]).RequireClaim("sub")
            .RequireAssertion(context => context.User.Identities.Any(identity => identity.AuthenticationType == Services) || roles.Any(context.User.IsInRole)).Build();

    private sealed class NoConfiguration : IAuthenticationConfigurationProvider
    {
        public IConfiguration AuthenticationConfiguration { get; } = new ConfigurationBuilder().Build();
    }
}
