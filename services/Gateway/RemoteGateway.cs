using FixtureMesh.Gateway.Relaying;
using FixtureMesh.Gateway.Routes;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Transport;
using Grpc.Core;

namespace FixtureMesh.Gateway;

/// <summary>
/// Stands in an optimizer for a gateway that runs elsewhere. Uploads and documents pass through as bytes, so the
/// process with the signing key runs no reader and draws nothing.
/// </summary>
public sealed class RemoteGateway(Uri address) : IMeshService
{
    public string Name => Peers.GatewayName;

    public int Port => Peers.GatewayPort;

    public void Register(IServiceCollection services, Settings settings)
    {
        Relay.Add(services, Name, address);
        services.AddSingleton<IRunDocuments, RemoteDocuments>();
    }

    public void Map(WebApplication app)
    {
        Relay relay = app.Services.GetRequiredService<Relay>();
        foreach (GatewayRoute route in GatewayRoute.All)
            route.Map(app, relay.PassOnAsync);
    }

    public Status? StatusOf(Exception failure) => null;
}
