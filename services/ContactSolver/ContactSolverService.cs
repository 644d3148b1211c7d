using FixtureMesh.ContactSolver.Caching;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Scoring;
using Grpc.Core;

namespace FixtureMesh.ContactSolver;

/// <summary>Scores layouts. It keeps nothing but a cache of models, so any number of replicas can serve one run.</summary>
public sealed class ContactSolverService : IMeshService
{
    public string Name => Peers.SolverName;

    public int Port => Peers.SolverPort;

    public void Register(IServiceCollection services, Settings settings) => services
        .AddSingleton(_ => new SolverThreads(settings.Threads))
        .AddSingleton<Admission>()
        .AddSingleton<CacheFolder>()
        .AddSingleton<KeptAnswers>()
        .AddSingleton<PartBending>()
        .AddSingleton<StructureLoader>()
        .AddSingleton<HierarchyLoader>()
        .AddSingleton<ConditionLoader>()
        .AddSingleton<InsideLoader>()
        .AddSingleton<ModelCache>()
        .AddSingleton<SolverApi>();

    public void Map(WebApplication app) => app.MapGrpcService<SolverApi>();

    public Status? StatusOf(Exception failure) => failure is ContactBreakdownException ? new Status(StatusCode.FailedPrecondition, failure.Message) : null;
}
