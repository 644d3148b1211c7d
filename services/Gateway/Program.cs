using FixtureMesh.Hosting;

namespace FixtureMesh.Gateway;

internal static class Program
{
    private static Task<int> Main(string[] args) => MeshHost.RunAsync(new StandaloneGateway(), args);
}
