using FixtureMesh.ContactSolver;
using FixtureMesh.Hosting;
using FixtureMesh.ModelStore;
using FixtureMesh.Optimizer;
using FixtureMesh.Search.Methods;
using Microsoft.AspNetCore.Builder;

namespace FixtureMesh.Embedded;

/// <summary>The three services, for a program that hosts them itself and knows nothing of their insides.</summary>
public static class EmbeddedServices
{
    /// <summary>The names that RunSpec.method takes.</summary>
    public static IReadOnlyList<string> Methods { get; } = [.. SearchMethods.ByName.Keys];

    public static string DefaultMethod => SearchMethods.Default;

    public static WebApplication BuildHost(Settings settings) =>
        MeshHost.Build(settings, new ModelStoreService(), new ContactSolverService(), new OptimizerService());
}
