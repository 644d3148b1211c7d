using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Hosting.Telemetry;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.V1;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace FixtureMesh.Hosting;

/// <summary>Builds the host of one or more services. With the setting LISTEN it is a server; without, only its own process can call it.</summary>
public static class MeshHost
{
    /// <summary>The entry point of a service's executable.</summary>
    /// <param name="companion">Chooses a second service that the same process carries.</param>
    public static async Task<int> RunAsync(
        IMeshService service, string[] args, Func<Settings, IMeshService>? companion = null)
    {
        try
        {
            if (args.Length > 0)
                throw new SettingException("*", "this service takes no arguments; it is set up by these environment variables");
            Settings settings = SettingsOf(service);
            IMeshService[] carried = companion is null ? [service] : [service, companion(settings)];
            await using WebApplication app = Build(service.Name, settings, carried);
            await app.RunAsync();
            return 0;
        }
        catch (Exception failure) when (failure is SettingException or IOException)
        {
            await Console.Error.WriteLineAsync($"{service.Name}: {failure.Message}");
            return failure is SettingException ? 2 : 1;
        }
    }

    public static WebApplication Build(Settings settings, params IMeshService[] meshServices) =>
        Build("fixturemesh", settings, meshServices);

    private static Settings SettingsOf(IMeshService service)
    {
        string listen = Settings.FromEnvironment([]).Text("LISTEN") ?? $"http://127.0.0.1:{service.Port}";
        var settings = Settings.FromEnvironment([new("LISTEN", listen)]);
        if (service.IsProxy)
            return settings.ForProxy();
        if (settings.Authenticates && settings.Text("SERVICE_KEY") is null)
        {
            throw new SettingException(
                "SERVICE_KEY", "is required with authentication, and must be the same for all three services");
        }

        return settings;
    }

    /// <param name="name">The host's name in telemetry.</param>
    private static WebApplication Build(string name, Settings settings, IMeshService[] meshServices)
    {
        // Solver work occupies pool threads for milliseconds at a time, and calls must not queue behind it.
        ThreadPool.GetMinThreads(out int workers, out int completions);
        ThreadPool.SetMinThreads(Math.Max(workers, settings.Threads + 8), completions);

        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        IServiceCollection services = builder.Services;
        builder.WebHost.UseKestrelCore();
        Listeners.Add(services, settings);
        services.AddSingleton(settings).AddSingleton(settings.Clock).AddSingleton<Peers>().AddSingleton<Retries>()
            .AddSingleton<FaultInterceptor>();

        long forModels =
            (long)(settings.Number("MEMORY_MB", Memory.ForModels / Memory.Megabyte, 1, 1e9) * Memory.Megabyte);
        services.AddSingleton(new MemoryGate(forModels));

        // The routes name their policies whether or not this host has any.
        services.AddRoutingCore()
            .Configure<Microsoft.AspNetCore.Routing.RouteOptions>(routes => routes.SuppressCheckForUnhandledSecurityMetadata = !settings.Authenticates);
        services.AddGrpc(grpc =>
        {
            grpc.MaxReceiveMessageSize = Limits.MessageBytes;
            grpc.Interceptors.Add<FaultInterceptor>();
        });
        foreach (IMeshService service in meshServices)
            service.Register(services.AddSingleton(service), settings);
        if (settings.IsServer)
            AddServerDefaults(builder, settings, name);
        else
            services.AddSingleton<IHostLifetime, EmbeddedLifetime>();

        WebApplication app = builder.Build();
        if (settings.IsServer)
            UseServerDefaults(app, settings);
        if (!settings.IsProxy)
            app.Use(new RequestGuard().InvokeAsync);
        foreach (IMeshService service in meshServices)
            service.Map(app);
        return app;
    }

    private static void AddServerDefaults(WebApplicationBuilder builder, Settings settings, string name)
    {
        builder.AddTelemetry(settings, name);
        builder.WebHost.UseKestrelHttpsConfiguration();
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(settings.Number("DRAIN_SECONDS", 45, 0, 3600)));
        builder.Services.AddGrpcReflection();
        builder.Services.AddSingleton<IStartupFilter, Releases.Answer>();

        // "liveness" says only that the process answers. The default service, for readiness, also says that it is not draining.
        builder.Services.AddGrpcHealthChecks(health => health.Services.Map("liveness", check => check.Name == "process"))
            .AddCheck("process", () => HealthCheckResult.Healthy()).AddCheck<DrainCheck>("draining");

        // A gateway that runs elsewhere relays its JSON calls to the gRPC port.
        if (!settings.IsProxy && (settings.Text("HTTP_LISTEN") ?? settings.Text("GATEWAY")) is not null)
            builder.Services.AddGrpc()
                .AddJsonTranscoding(json => json.TypeRegistry = Google.Protobuf.Reflection.TypeRegistry.FromMessages(Google.Rpc.BadRequest.Descriptor));
        if (settings.Authenticates)
            builder.Services.AddTokens(settings);
    }

    private static void UseServerDefaults(WebApplication app, Settings settings)
    {
        Listeners listeners = app.Services.GetRequiredService<Listeners>();
        app.Use((http, next) => http.Connection.LocalPort != listeners.PortOf("HEALTH_LISTEN") || http.Request.Path.StartsWithSegments("/grpc.health.v1.Health")
            ? next(http)
            : Results.NotFound().ExecuteAsync(http));
        if (settings.IsProxy)
            app.Use(LoopbackGuard.MarkOutsidersAsync);
        else if (!settings.Authenticates)
            app.Use(new LoopbackGuard(hasOtherNames: settings.Flag("ALLOW_ANONYMOUS")).InvokeAsync);
        app.MapGrpcHealthChecksService().AllowAnonymous();
        if (!settings.IsProxy)
            app.MapGrpcReflectionService();
    }

    private sealed class DrainCheck(IHostApplicationLifetime lifetime) : IHealthCheck
    {
        public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) =>
            Task.FromResult(lifetime.ApplicationStopping.IsCancellationRequested ? HealthCheckResult.Unhealthy() : HealthCheckResult.Healthy());
    }

    /// <summary>Leaves Ctrl-C to the program that embeds the host.</summary>
    private sealed class EmbeddedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
