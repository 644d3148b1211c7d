using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.V1;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace FixtureMesh.Hosting;

/// <summary>Builds the host of one or more services. With the setting LISTEN it is a server; without, only its own process can call it.</summary>
public static class MeshHost
{
    /// <summary>The entry point of a service's executable.</summary>
    public static async Task<int> RunAsync(IMeshService service, string[] args)
    {
        try
        {
            if (args.Length > 0)
                throw new SettingException("*", "this service takes no arguments; it is set up by these environment variables");
            string listen = Settings.FromEnvironment([]).Text("LISTEN") ?? $"http://127.0.0.1:{service.Port}";
            await using WebApplication app = Build(Settings.FromEnvironment([new("LISTEN", listen)]), service);
            await app.RunAsync();
            return 0;
        }
        catch (Exception failure) when (failure is SettingException or IOException)
        {
            await Console.Error.WriteLineAsync($"{service.Name}: {failure.Message}");
            return failure is SettingException ? 2 : 1;
        }
    }

    public static WebApplication Build(Settings settings, params IMeshService[] meshServices)
    {
        // Solver work occupies pool threads for milliseconds at a time, and calls must not queue behind it.
        ThreadPool.GetMinThreads(out int workers, out int completions);
        ThreadPool.SetMinThreads(Math.Max(workers, settings.Threads + 8), completions);

        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        IServiceCollection services = builder.Services;
        bool isServer = settings.IsServer;
        builder.WebHost.UseKestrelCore();
        services.AddListeners(settings);
        services.AddSingleton(settings).AddSingleton(TimeProvider.System).AddSingleton<Peers>().AddSingleton<Retries>().AddRoutingCore();
        services.AddGrpc(grpc =>
        {
            grpc.MaxReceiveMessageSize = Limits.MessageBytes;
            grpc.Interceptors.Add<FaultInterceptor>();
        });
        services.AddSingleton<FaultInterceptor>();
        foreach (IMeshService service in meshServices)
            service.Register(services.AddSingleton(service), settings);
        if (isServer)
            AddServerDefaults(builder);
        else
            services.AddSingleton<IHostLifetime, EmbeddedLifetime>();

        WebApplication app = builder.Build();
        foreach (IMeshService service in meshServices)
            service.Map(app);
        if (isServer)
        {
            app.MapGrpcHealthChecksService();
            app.MapGrpcReflectionService();
        }

        return app;
    }

    private static void AddServerDefaults(WebApplicationBuilder builder)
    {
        builder.Logging.AddSimpleConsole(console => console.SingleLine = true)
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
            .AddFilter("Microsoft", LogLevel.Warning).AddFilter("Grpc", LogLevel.Warning)
            .AddFilter("Microsoft.Hosting.Lifetime", LogLevel.Information);
        builder.Services.AddGrpcReflection();
        builder.Services.AddGrpcHealthChecks().AddCheck("process", () => HealthCheckResult.Healthy());
    }

    /// <summary>Leaves Ctrl-C to the program that embeds the host.</summary>
    private sealed class EmbeddedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
