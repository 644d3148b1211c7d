using FixtureMesh.Hosting;

namespace FixtureMesh.ModelStore;

internal static class Program
{
    private static Task<int> Main(string[] args) => MeshHost.RunAsync(new ModelStoreService(), args);
}
