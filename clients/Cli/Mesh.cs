using FixtureMesh.Embedded;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.Sdk;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace FixtureMesh.Cli;

/// <summary>The services that a command talks to: a server's, or all three in this process. Either way it talks gRPC.</summary>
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

        // With the channel closed first, Kestrel has no connection to wait for.
        host.Services.GetRequiredService<Peers>().Dispose();
        await host.StopAsync();
        await host.DisposeAsync();
    }
}
