using FixtureMesh.Hosting;

namespace FixtureMesh.Optimizer;

internal static class Program
{
    private static Task<int> Main(string[] args) => MeshHost.RunAsync(new OptimizerService(), args);
}
