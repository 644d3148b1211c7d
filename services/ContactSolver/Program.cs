using FixtureMesh.Hosting;

namespace FixtureMesh.ContactSolver;

internal static class Program
{
    private static Task<int> Main(string[] args) => MeshHost.RunAsync(new ContactSolverService(), args);
}
