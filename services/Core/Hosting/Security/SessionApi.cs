using FixtureMesh.V1;
using Grpc.Core;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace FixtureMesh.Hosting.Security;

/// <summary>Answers for the host that checks the callers' tokens.</summary>
public sealed class SessionApi(Settings settings, IServiceProvider services) : SessionService.SessionServiceBase
{
    private const string DefaultScope = "openid profile";

    [AllowAnonymous]
    public override async Task<GetSignInResponse> GetSignIn(GetSignInRequest request, ServerCallContext context)
    {
        if (services.GetService<ProviderKeys>() is not { } keys || settings.Text("AUTH_CLIENT_ID") is not string client)
            return new GetSignInResponse { TakesPastedToken = settings.Authenticates };
        var provider = new SignInProvider { ClientId = client, Scope = settings.Text("AUTH_SCOPE") ?? DefaultScope };
        await AddEndpointsAsync(provider, keys);
        return new GetSignInResponse { TakesPastedToken = settings.Text("AUTH_KEY") is not null, Provider = provider };
    }

    [Authorize(Access.Read)]
    public override Task<GetCallerResponse> GetCaller(GetCallerRequest request, ServerCallContext context)
    {
        HttpContext http = context.GetHttpContext();
        IEnumerable<string> roles = Access.Roles.Where(role => !settings.Authenticates || http.User.IsInRole(role));
        return Task.FromResult(new GetCallerResponse { Name = Authentication.CallerOf(http), Roles = { roles } });
    }

    private static async Task AddEndpointsAsync(SignInProvider provider, ProviderKeys keys)
    {
        try
        {
            await keys.RequireAsync(keyId: null);
            var found = await keys.Manager.GetConfigurationAsync();
            provider.Issuer = found.Issuer ?? "";
            provider.AuthorizationEndpoint = found.AuthorizationEndpoint ?? "";
            provider.TokenEndpoint = found.TokenEndpoint ?? "";
            provider.EndSessionEndpoint = found.EndSessionEndpoint ?? "";
        }
        catch (ProviderDownException down)
        {
            provider.Problem = down.Message;
        }
    }
}
