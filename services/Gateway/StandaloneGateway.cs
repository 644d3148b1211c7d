using FixtureMesh.Gateway.Relaying;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Transport;
using Grpc.AspNetCore.Server;
using Grpc.Core;

namespace FixtureMesh.Gateway;

/// <summary>
/// The gateway in a process of its own. It relays all but its own routes to the optimizer, so the page finds the API
/// at the address that it came from.
/// </summary>
internal sealed class StandaloneGateway : IMeshService
{
    private readonly GatewayService _gateway = new();

    public string Name => _gateway.Name;

    public int Port => _gateway.Port;

    public bool IsProxy => true;

    public void Register(IServiceCollection services, Settings settings)
    {
        _gateway.Register(services, settings);
        Relay.Add(services, Peers.OptimizerName, Peers.OptimizerAddress(settings));

        // Otherwise gRPC would itself answer UNIMPLEMENTED to the calls that are to be relayed.
        services.Configure<GrpcServiceOptions>(grpc => grpc.IgnoreUnknownServices = true);
    }

    public void Map(WebApplication app)
    {
        _gateway.Map(app);
        app.MapFallback("{**path}", app.Services.GetRequiredService<Relay>().PassOnAsync);
    }

    public Status? StatusOf(Exception failure) => null;
}
