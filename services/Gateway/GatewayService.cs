using FixtureMesh.Gateway.Routes;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Transport;
using Grpc.Core;

namespace FixtureMesh.Gateway;

/// <summary>
/// Does for the page and other callers what the tool does for itself: it reads users' files and draws documents. It is
/// a client like any other, which calls the API with the caller's own token.
/// </summary>
public sealed class GatewayService : IMeshService
{
    public string Name => Peers.GatewayName;

    public int Port => Peers.GatewayPort;

    public void Register(IServiceCollection services, Settings settings) =>
        services.AddSingleton<IRunDocuments, RunDocuments>();

    public void Map(WebApplication app)
    {
        if (!app.Services.GetRequiredService<Settings>().IsServer)
            return;
        foreach (GatewayRoute route in GatewayRoute.All)
            route.Map(app, route.Serve);
    }

    public Status? StatusOf(Exception failure) => null;
}
