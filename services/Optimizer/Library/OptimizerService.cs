using FixtureMesh.History.Inspections;
using FixtureMesh.History.Runs;
using FixtureMesh.History.Stores;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.Optimizer.Audit;
using FixtureMesh.Optimizer.Forwarding;
using FixtureMesh.Optimizer.Inspecting;
using FixtureMesh.Optimizer.Judging;
using FixtureMesh.Optimizer.Listing;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.Search.Methods;
using Grpc.Core;

namespace FixtureMesh.Optimizer;

/// <summary>Owns runs: it drives their searches, and writes and serves their history.</summary>
public sealed class OptimizerService : IMeshService
{
    public string Name => Peers.OptimizerName;

    public int Port => Peers.OptimizerPort;

    public void Register(IServiceCollection services, Settings settings)
    {
        if (SignerOf(settings) is Signer signer)
            services.AddSingleton(signer);
        if (settings.IsServer)
            services.AddHostedService<RunIndexer>();
        AddParts(services, settings);
    }

    public void Map(WebApplication app)
    {
        app.MapGrpcService<RunApi>();
        app.MapGrpcService<AuditApi>();
        app.MapGrpcService<JudgeApi>();
        app.MapGrpcService<InspectionApi>();
        app.MapGrpcService<SessionApi>();
        Peers peers = app.Services.GetRequiredService<Peers>();
        if (!peers.Hosts(Peers.ModelStoreName))
            app.MapGrpcService<ModelForwarder>();
        if (!peers.Hosts(Peers.SolverName))
            app.MapGrpcService<SolverForwarder>();
        if (app.Services.GetRequiredService<Settings>().IsServer)
        {
            app.MapArrayUpload();
            app.MapGet("/v1/methods", ListMethodsAsync).RequireAuthorization(Access.Read);
        }
    }

    public Status? StatusOf(Exception failure) => failure switch
    {
        EventStoreException store => new Status(store.IsTransient ? StatusCode.Unavailable : StatusCode.FailedPrecondition, store.Message),
        UnreadableHistoryException => new Status(StatusCode.DataLoss, failure.Message),
        _ => null,
    };

    private static Task ListMethodsAsync(HttpContext http) =>
        http.Response.WriteAsJsonAsync(new { methods = SearchMethods.ByName.Keys });

    private static void AddParts(IServiceCollection services, Settings settings) => services
        .AddSingleton(RunOptions.From(settings))
        .AddSingleton(_ => OpenStore(settings))
        .AddSingleton<RunLog>()
        .AddSingleton<RunSignals>()
        .AddSingleton<InspectionLog>()
        .AddSingleton<InspectedRuns>()
        .AddSingleton<FollowUps>()
        .AddSingleton<RunIndex>()
        .AddSingleton<RunLister>()
        .AddSingleton<ModelReader>()
        .AddSingleton<SolverPool>()
        .AddSingleton<RunExecutor>()
        .AddSingleton<RunScheduler>()
        .AddHostedService(provider => provider.GetRequiredService<RunScheduler>())
        .AddSingleton<RunResults>()
        .AddSingleton<RunVerifier>()
        .AddSingleton<RunArchiver>()
        .AddSingleton<RunApi>()
        .AddSingleton<AuditApi>();

    private static Signer? SignerOf(Settings settings)
    {
        try
        {
            string? path = settings.Text("SIGNING_KEY");
            if (path?.Contains("-----", StringComparison.Ordinal) == true)
                throw new FormatException("must name a file, and not hold the key itself");
            return path is null ? null : new Signer(File.ReadAllText(path));
        }
        catch (Exception failure) when (failure is FormatException or IOException or UnauthorizedAccessException)
        {
            throw new SettingException("SIGNING_KEY", failure.Message);
        }
    }

    private static IEventStore OpenStore(Settings settings)
    {
        try
        {
            return EventStores.Open(
                settings.Text("EVENTS") ?? "sqlite:" + Path.Combine(settings.Data, "history.db"), settings.Outage);
        }
        catch (FormatException failure)
        {
            throw new SettingException("EVENTS", failure.Message);
        }
    }
}
