using FixtureMesh.Embedded;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.Sdk;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace FixtureMesh.Cli;

/// <summary>The services that a command talks to: a server's, or this process's own. Either way, gRPC.</summary>
internal sealed class Mesh(FixtureMeshClient client, WebApplication? host) : IAsyncDisposable
{
    public FixtureMeshClient Client => client;

    /// <summary>Null if the services are a server's.</summary>
    internal IServiceProvider? Services => host?.Services;

    public static async Task<Mesh> HostAsync(Settings settings)
    {
        WebApplication host = EmbeddedServices.BuildHost(settings);
        await host.StartAsync();
        return new Mesh(new FixtureMeshClient(host.Services.GetRequiredService<Peers>().Local), host);
    }

    public async ValueTask DisposeAsync()
    {
        client.Dispose();
        if (host is null)
            return;

        // A run that is still under way must be released before its solver goes, or it would fail for good.
        foreach (BackgroundService work in host.Services.GetServices<IHostedService>().OfType<BackgroundService>())
            await work.StopAsync(CancellationToken.None);

        // With the channel closed first, Kestrel has no connection to wait for.
        host.Services.GetRequiredService<Peers>().Dispose();
        await host.StopAsync();
        await host.DisposeAsync();
    }
}
