using FixtureMesh.History.Inspections;
using FixtureMesh.History.Ledgers;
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
using FixtureMesh.Optimizer.Records;
using FixtureMesh.Optimizer.Records.Auditing;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.Optimizer.Templates;
using FixtureMesh.Optimizer.Trends;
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
        AddRecords(services, settings);
    }

    public void Map(WebApplication app)
    {
        app.MapGrpcService<RunApi>();
        app.MapGrpcService<AuditApi>();
        app.MapGrpcService<JudgeApi>();
        app.MapGrpcService<InspectionApi>();
        app.MapGrpcService<SessionApi>();
        app.MapGrpcService<TemplateApi>();
        app.MapGrpcService<FeedApi>();
        app.MapGrpcService<RecordApi>();
        app.MapGrpcService<TrendApi>();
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
        RetiredRunException => new Status(StatusCode.FailedPrecondition, failure.Message),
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

    /// <summary>The keeper comes after the scheduler, so that a command stops it after its run's last entry.</summary>
    private static void AddRecords(IServiceCollection services, Settings settings) => services
        .AddSingleton(_ => new StoreKey(EventStores.KeyOf(EventsIn(settings), settings.Data)))
        .AddSingleton<Ledger>()
        .AddSingleton<Clerk>()
        .AddSingleton<Sweeper>()
        .AddSingleton<Witnesses>()
        .AddSingleton<Restorer>()
        .AddSingleton<HistoryGate>()
        .AddSingleton<GateInterceptor>()
        .AddHostedService<LedgerKeeper>()
        .AddSingleton<RunMover>()
        .AddSingleton<Retirer>()
        .AddTransient<StoredRunCheck>()
        .AddSingleton<TemplateBook>()
        .AddSingleton<TemplateRuns>()
        .AddSingleton<Notices>()
        .AddSingleton<CurrentRuns>()
        .AddSingleton<TrendRows>()
        .AddGrpc()
        .AddServiceOptions<RunApi>(Gate)
        .AddServiceOptions<AuditApi>(Gate)
        .AddServiceOptions<InspectionApi>(Gate)
        .AddServiceOptions<TemplateApi>(Gate)
        .AddServiceOptions<FeedApi>(Gate)
        .AddServiceOptions<TrendApi>(Gate);

    private static void Gate(Grpc.AspNetCore.Server.GrpcServiceOptions options) =>
        options.Interceptors.Add<GateInterceptor>();

    private static string EventsIn(Settings settings) =>
        settings.Text("EVENTS") ?? "sqlite:" + Path.Combine(settings.Data, "history.db");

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
            return EventStores.Open(EventsIn(settings), settings.Outage);
        }
        catch (FormatException failure)
        {
            throw new SettingException("EVENTS", failure.Message);
        }
    }
}
