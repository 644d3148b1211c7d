using System.CommandLine;
using FixtureMesh.Cli.Commands;
using FixtureMesh.Cli.Output;
using FixtureMesh.Hosting;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Cli.Features.SigningIn;

internal sealed class LoginCommand : ToolCommand
{
    private const string Purpose =
        "Sign in to a server in a browser. Later commands with that --server renew the token.";

    private readonly Option<string> _server =
        new("--server") { Description = "The server's address.", HelpName = "URL", Required = true };

    private readonly Option<bool> _forget = new("--forget") { Description = "Delete the stored login to that server." };

    public LoginCommand(Terminal terminal)
        : base("login", Purpose, terminal) => Add(_server, _forget);

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        var server = new ServerAccess(Line.GetRequiredValue(_server));
        if (Line.GetValue(_forget))
        {
            server.Login.Forget();
            return Show(new GetCallerResponse(), $"No login to {server.Address} is stored now.");
        }

        (Uri authority, string clientId, string scope) = await ProviderOfAsync(server, cancellation);
        using TokenIssuer issuer = server.IssuerOf(authority, clientId);
        IssuedToken token = await issuer.SignInAsync(
            scope, (page, code) => Terminal.Note($"Open {page} in a browser, and type the code {code}"), cancellation);

        using FixtureMeshClient client = server.Connect(_ => new(token.AccessToken));
        GetCallerResponse caller = await client.Sessions.GetCallerAsync(new(), cancellationToken: cancellation);
        await server.Login.SaveAsync(authority, clientId, token);
        if (token.RefreshToken is null)
            Terminal.Warn("the provider gave no refresh token, so this login ends with its first token; "
                + "add offline_access to FIXTUREMESH_CLIENT_SCOPE");
        if (server.TokenSetting is string setting)
            Terminal.Warn($"{Settings.Prefix}{setting} is set, and commands use that in place of this login");
        return Show(caller, $"Signed in as {caller.Name}: {string.Join(", ", caller.Roles)}.");
    }

    /// <summary>The client as which the page signs in, unless the settings name another.</summary>
    private static async Task<(Uri Authority, string ClientId, string Scope)> ProviderOfAsync(
        ServerAccess server, CancellationToken cancellation)
    {
        using FixtureMeshClient anonymous = server.Connect(token: null);
        SignInProvider? offered = (await anonymous.Sessions.GetSignInAsync(new(), cancellationToken: cancellation))
            .Provider;
        if (offered?.Problem is [_, ..] problem)
            throw new RpcException(new Status(StatusCode.Unavailable, problem));

        Uri? authority = server.Settings.Address("CLIENT_AUTHORITY") ?? (offered is null ? null : new(offered.Issuer));
        string? clientId = server.Settings.Text("CLIENT_ID") ?? offered?.ClientId;
        return authority is not null && clientId is not null
            ? (authority, clientId, server.Settings.Text("CLIENT_SCOPE") ?? offered?.Scope ?? "openid profile")
            : throw new UsageException("this server names no identity provider to sign in at; "
                + "set FIXTUREMESH_CLIENT_AUTHORITY and FIXTUREMESH_CLIENT_ID, or give a token in FIXTUREMESH_TOKEN");
    }

    private int Show(GetCallerResponse caller, string text) => Print(
        json =>
        {
            json.WriteString("caller", caller.Name);
            json.WriteStrings("roles", caller.Roles);
        },
        () => Terminal.WriteLine(text));
}
