using FixtureMesh.Gateway;
using FixtureMesh.Hosting;

namespace FixtureMesh.Optimizer;

internal static class Program
{
    private static Task<int> Main(string[] args) => MeshHost.RunAsync(new OptimizerService(), args, GatewayOf);

    /// <summary>The optimizer's address serves every route, whether the gateway runs here or elsewhere.</summary>
    private static IMeshService GatewayOf(Settings settings) =>
        settings.Address("GATEWAY") is Uri address ? new RemoteGateway(address) : new GatewayService();
}
