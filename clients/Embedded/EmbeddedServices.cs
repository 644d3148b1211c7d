using FixtureMesh.ContactSolver;
using FixtureMesh.Gateway;
using FixtureMesh.Hosting;
using FixtureMesh.ModelStore;
using FixtureMesh.Optimizer;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Search.Methods;
using Microsoft.AspNetCore.Builder;

namespace FixtureMesh.Embedded;

/// <summary>The services, for a program that hosts them itself and knows nothing of their insides.</summary>
public static class EmbeddedServices
{
    /// <summary>The names that RunSpec.method takes.</summary>
    public static IReadOnlyList<string> Methods { get; } = [.. SearchMethods.ByName.Keys];

    public static string DefaultMethod => SearchMethods.Default;

    /// <summary>Those that can do this kind of search.</summary>
    public static IEnumerable<string> MethodsFor(V1.RunSpec spec, V1.Joint joint) => Methods.Where(name =>
        SearchMethods.ByName[name].Lacks(MethodNeeds.Of(spec, joint)) is null);

    public static WebApplication BuildHost(Settings settings) => MeshHost.Build(
        settings, new ModelStoreService(), new ContactSolverService(), new OptimizerService(), new GatewayService());

    /// <summary>The files and folders in which the services keep what they store.</summary>
    public static string[] StoredPaths(Settings settings)
    {
        const string Sqlite = "sqlite:";
        List<string> databases = [Path.Combine(settings.Data, "history.db")];
        if (settings.Text("EVENTS") is string events && events.StartsWith(Sqlite, StringComparison.OrdinalIgnoreCase))
            databases.Add(events[Sqlite.Length..]);
        return
        [
            Path.Combine(settings.Data, "models"),
            settings.Text("DISK_CACHE") ?? Path.Combine(settings.Data, "cache"),
            .. databases.SelectMany(file => new[] { file, file + "-wal", file + "-shm" }),
        ];
    }
}
