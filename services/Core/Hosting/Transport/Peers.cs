using System.Collections.Concurrent;
using FixtureMesh.Hosting.Security;
using FixtureMesh.V1;
using Grpc.Core;
using Grpc.Net.Client;
using Microsoft.Extensions.DependencyInjection;

namespace FixtureMesh.Hosting.Transport;

/// <summary>Channels to the other services: to this host if it carries them, and otherwise to the address in the settings.</summary>
public sealed class Peers(Settings settings, IEnumerable<IMeshService> hosted, TimeProvider time, IServiceProvider services) : IDisposable
{
    public const string ModelStoreName = "model-store", SolverName = "contact-solver";
    public const int ModelStorePort = 7412, SolverPort = 7413;

    private static readonly Uri Self = new("http://in-process");

    private readonly ConcurrentDictionary<Uri, GrpcChannel> _channels = [];

    /// <summary>Calls this host's own services.</summary>
    public CallInvoker Local => To(Self);

    public ModelService.ModelServiceClient Models =>
        new(To(Hosts(ModelStoreName) ? Self : settings.Address("MODEL_STORE") ?? new Uri($"http://127.0.0.1:{ModelStorePort}")));

    public bool Hosts(string service) => hosted.Any(mine => mine.Name == service);

    /// <summary>How this host calls another: with its service token, its trusted roots, and pings that find a frozen peer.</summary>
    public GrpcChannelOptions ChannelOptions(bool isLocal = false)
    {
        TimeSpan patience = TimeSpan.FromSeconds(settings.Number("PING_SECONDS", 5, 1, 3600));
        var sockets = new SocketsHttpHandler { UseProxy = false, InitialHttp2StreamWindowSize = 8 << 20, EnableMultipleHttp2Connections = true };
        if (isLocal)
        {
            sockets.ConnectCallback = (_, _) => new(services.GetRequiredService<InMemoryTransport>().Connect());
        }
        else
        {
            // No ConnectTimeout: Grpc.Net.Client applies it to a subchannel's whole series of attempts, which it can end for good.
            (sockets.KeepAlivePingDelay, sockets.KeepAlivePingTimeout) = (patience, patience);
            sockets.KeepAlivePingPolicy = HttpKeepAlivePingPolicy.WithActiveRequests;
            sockets.SslOptions.CertificateChainPolicy = settings.TrustedRoots;
        }

        return new GrpcChannelOptions
        {
            HttpHandler = settings.Authenticates ? new ServiceCredentials(settings, hosted.First().Name, time, sockets) : sockets,
            DisposeHttpClient = true,
            MaxReceiveMessageSize = Limits.MessageBytes,
            InitialReconnectBackoff = TimeSpan.FromMilliseconds(200),
            MaxReconnectBackoff = TimeSpan.FromSeconds(2),
        };
    }

    public void Dispose()
    {
        foreach (GrpcChannel channel in _channels.Values)
            channel.Dispose();
    }

    private CallInvoker To(Uri address) =>
        _channels.GetOrAdd(address, _ => GrpcChannel.ForAddress(address, ChannelOptions(address == Self))).CreateCallInvoker();
}
