using FixtureMesh.Embedded;
using FixtureMesh.Formats;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Core;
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

    /// <summary>Stores a joint. A refusal is reported against the user's file, not the API's field.</summary>
    public async Task<Model> StoreAsync(JointDraft draft, Action<string> progress, CancellationToken cancellation)
    {
        try
        {
            return await client.UploadAsync(draft.Upload, progress, cancellation);
        }
        catch (RpcException refusal) when (refusal.StatusCode == StatusCode.InvalidArgument
            && refusal.Status.Detail.Split(": ", 2) is [string field, string cause] && draft.FileOf(field) is string file)
        {
            throw new InputException(file, null, cause.StartsWith("is ", StringComparison.Ordinal) || cause.StartsWith("must ", StringComparison.Ordinal) ? $"{field} {cause}" : cause);
        }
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
