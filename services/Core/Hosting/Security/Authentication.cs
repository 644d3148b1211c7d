using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.JwtBearer;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace FixtureMesh.Hosting.Security;

/// <summary>
/// Bearer tokens of two kinds. Callers' come from an identity provider or a shared key, and carry roles. The services'
/// own are signed with another key, so no caller's token can pass for one. Each token goes to the one scheme that can
/// judge it, so only the provider's own tokens ever depend on the provider.
/// </summary>
public static class Authentication
{
    /// <summary>Holds the roles, wherever the token had them.</summary>
    internal const string RoleClaim = "fixturemesh-role";

    private const string Services = "services", SharedKey = "shared-key", Provider = "provider";
    private const string Callers = "callers", Anyone = "anyone";

    /// <summary>The claims that name a person, and after them those that name an application.</summary>
    private static readonly string[] NameClaims =
        ["preferred_username", "upn", "name", "unique_name", "client_id", "azp", "appid"];

    /// <summary>Who made a request, as the history records it.</summary>
    public static string CallerOf(HttpContext http)
    {
        if (http.User.FindFirstValue("sub") is not string subject)
            return http.Connection.RemoteIpAddress is null ? $"{Environment.UserName} (local user)" : "anonymous";
        string? name = NameClaims.Select(http.User.FindFirstValue).FirstOrDefault(name => name is not null);
        return name is null || name == subject ? subject : $"{name} ({subject})";
    }

    /// <summary>
    /// Whether a recorded caller is the one of this request, under whatever name. Never without a token.
    /// </summary>
    public static bool IsCaller(HttpContext http, string recorded) => http.User.FindFirstValue("sub") is string subject
        && (recorded == subject || recorded.EndsWith($" ({subject})", StringComparison.Ordinal));

    internal static bool IsService(ClaimsPrincipal user) =>
        user.Identities.Any(identity => identity.AuthenticationType == Services);

    internal static bool HasSubject(ClaimsPrincipal user) => !string.IsNullOrWhiteSpace(user.FindFirstValue("sub"));

    /// <summary>A request's token as it was sent. Nothing in it has been checked.</summary>
    internal static JsonWebToken? TokenOf(HttpContext http)
    {
        const string Bearer = "Bearer ";
        string header = $"{http.Request.Headers.Authorization}";
        try
        {
            return header.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase)
                ? new JsonWebToken(header[Bearer.Length..].Trim())
                : null;
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    internal static void AddTokens(this IServiceCollection services, Settings settings)
    {
        (SymmetricSecurityKey serviceKey, SymmetricSecurityKey? callerKey, Uri? authority) =
            (Tokens.ServiceKeyOf(settings), Tokens.KeyOf(settings, "AUTH_KEY"), settings.Address("AUTH_AUTHORITY"));
        if (authority is { Scheme: "http", IsLoopback: false })
            throw new SettingException("AUTH_AUTHORITY", "must be an https address");
        if (callerKey is not null && callerKey.Key.SequenceEqual(serviceKey.Key))
            throw new SettingException("SERVICE_KEY", "must differ from FIXTUREMESH_AUTH_KEY");
        var rules = new TokenRules(settings);
        ProviderKeys? provider = authority is null ? null : new ProviderKeys(authority, settings.TrustedRoots);
        if (provider is not null)
            services.AddSingleton(provider);
        else if (settings.Text("AUTH_CLIENT_ID") is not null)
            throw new SettingException("AUTH_CLIENT_ID", "needs FIXTUREMESH_AUTH_AUTHORITY");

        // AddAuthentication would also set up data protection, whose keys nothing here uses and a read-only container cannot store.
        services.AddAuthenticationCore().AddWebEncoders();
        new AuthenticationBuilder(services.AddSingleton<IAuthenticationConfigurationProvider, NoConfiguration>())
            .AddJwtBearer(Services, bearer => ForServices(bearer, serviceKey))
            .AddJwtBearer(SharedKey, bearer => ForCallers(bearer, rules, callerKey))
            .AddJwtBearer(Provider, bearer => ForProvider(bearer, rules, provider))
            .AddPolicyScheme(Callers, null, scheme => scheme.ForwardDefaultSelector = CallersScheme)
            .AddPolicyScheme(Anyone, null, scheme => scheme.ForwardDefaultSelector = AnyScheme);

        // The fallback covers any route that names no policy.
        services.AddSingleton(rules).AddSingleton<IAuthorizationMiddlewareResultHandler, TokenRefusals>()
            .AddAuthorizationBuilder()
            .AddPolicy(Access.Read, Policy(Callers, [.. Access.Roles]))
            .AddPolicy(Access.Write, Policy(Callers, Access.Submitter))
            .AddPolicy(Access.ReadModels, Policy(Anyone, [.. Access.Roles]))
            .AddPolicy(Access.WriteModels, Policy(Anyone, Access.Submitter))
            .AddPolicy(Access.Approve, Policy(Callers, Access.Approver))
            .AddPolicy(Access.KeepRecords, Policy(Callers, Access.Archivist))
            .AddPolicy(Access.Services, Policy(Services))
            .SetFallbackPolicy(Policy(Callers, [.. Access.Roles]));

        // Only a shared key signs with HMAC.
        string CallersScheme(HttpContext http) =>
            provider is null || TokenOf(http)?.Alg is null or ['H', 'S', ..] ? SharedKey : Provider;
        string AnyScheme(HttpContext http) =>
            TokenOf(http)?.Issuer == Tokens.ServiceIssuer ? Services : CallersScheme(http);
    }

    private static TokenValidationParameters Configure(JwtBearerOptions bearer, SecurityKey? key, string kind)
    {
        bearer.MapInboundClaims = false;
        bearer.Events = new JwtBearerEvents { OnAuthenticationFailed = KeepCause };
        return bearer.TokenValidationParameters = new TokenValidationParameters
        {
            IssuerSigningKey = key,
            AuthenticationType = kind,
            RoleClaimType = RoleClaim,
            ClockSkew = TimeSpan.FromSeconds(30),
        };

        // TokenRefusals finds it there. Without a result, the handler would throw what it did not expect.
        static Task KeepCause(AuthenticationFailedContext failed)
        {
            failed.HttpContext.Features.Set(failed.Exception);
            failed.Fail(failed.Exception);
            return Task.CompletedTask;
        }
    }

    private static void ForServices(JwtBearerOptions bearer, SecurityKey key)
    {
        TokenValidationParameters checks = Configure(bearer, key, Services);
        checks.ValidIssuer = checks.ValidAudience = Tokens.ServiceIssuer;
    }

    private static void ForCallers(JwtBearerOptions bearer, TokenRules rules, SecurityKey? key)
    {
        TokenValidationParameters checks = Configure(bearer, key, Callers);
        checks.ValidIssuers = rules.Issuers;
        checks.AudienceValidator = (_, token, _) => rules.IsForUs((JsonWebToken)token);
        bearer.Events.OnTokenValidated = valid =>
        {
            var token = (JsonWebToken)valid.SecurityToken;
            if (rules.IsNoAccessToken(token))
                throw new SecurityTokenInvalidTypeException();
            ClaimsIdentity identity = valid.Principal!.Identities.Single();
            identity.FindAll(RoleClaim).ToList().ForEach(identity.RemoveClaim);
            identity.AddClaims(rules.RolesOf(token).Select(role => new Claim(RoleClaim, role)));
            return Task.CompletedTask;
        };
    }

    private static void ForProvider(JwtBearerOptions bearer, TokenRules rules, ProviderKeys? keys)
    {
        ForCallers(bearer, rules, null);
        bearer.ConfigurationManager = keys?.Manager;
        bearer.Events.OnMessageReceived = received => keys!.RequireAsync(
            TokenOf(received.HttpContext) is { } token && TokenRules.CanCheck(token) ? token.Kid : null);
    }

    // A token with no subject would leave the history without a caller.
    private static AuthorizationPolicy Policy(string scheme, params string[] roles) =>
        new AuthorizationPolicyBuilder(scheme)
            .RequireAssertion(context => HasSubject(context.User)).AddRequirements(new AnyRole(roles)).Build();

    /// <summary>A service's own token needs none.</summary>
    internal sealed class AnyRole(string[] roles) : AuthorizationHandler<AnyRole>, IAuthorizationRequirement
    {
        public string[] Roles => roles;

        protected override Task HandleRequirementAsync(AuthorizationHandlerContext context, AnyRole requirement)
        {
            if (IsService(context.User) || requirement.Roles.Any(context.User.IsInRole))
                context.Succeed(requirement);
            return Task.CompletedTask;
        }
    }

    private sealed class NoConfiguration : IAuthenticationConfigurationProvider
    {
        public IConfiguration AuthenticationConfiguration { get; } = new ConfigurationBuilder().Build();
    }
}
