using System.Collections.Concurrent;
using System.Net.Sockets;
using FixtureMesh.Hosting.Security;
using FixtureMesh.V1;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Grpc.Net.Client;
using Microsoft.Extensions.DependencyInjection;

namespace FixtureMesh.Hosting.Transport;

/// <summary>Channels to the other services: to this host if it carries them, and otherwise to the address in the settings.</summary>
public sealed class Peers(Settings settings, IEnumerable<IMeshService> hosted, TimeProvider time, IServiceProvider services) : IDisposable
{
    public const string ModelStoreName = "model-store", SolverName = "contact-solver";

    /// <summary>An optimizer of any release names the solver that a call is for.</summary>
    public const string PodHeader = "x-fixturemesh-pod";

    public const string OptimizerName = "optimizer", GatewayName = "gateway";
    public const int OptimizerPort = 7410, ModelStorePort = 7412, SolverPort = 7413, GatewayPort = 7414;

    private static readonly Uri Self = new("http://in-process");

    private readonly ConcurrentDictionary<Uri, GrpcChannel> _channels = [];

    /// <summary>Calls this host's own services.</summary>
    public CallInvoker Local => To(Self, () => ChannelOptions(NewInMemoryHandler()));

    public ModelService.ModelServiceClient Models => new(Hosts(ModelStoreName) ? Local : RemoteStore());

    public WitnessService.WitnessServiceClient Witness => new(Hosts(ModelStoreName) ? Local : RemoteStore());

    /// <summary>Calls the whole API.</summary>
    public CallInvoker Optimizer => Hosts(OptimizerName) ? Local : Remote(OptimizerAddress(settings));

    public static Uri OptimizerAddress(Settings settings) =>
        settings.Address("OPTIMIZER") ?? new Uri($"http://127.0.0.1:{OptimizerPort}");

    /// <summary>Names a peer to which the connection failed.</summary>
    public static Status Outage(string peer, Uri address, Exception? failure)
    {
        string cause = new RpcException(new Status(StatusCode.Unavailable, "", failure)).Cause();
        return new Status(StatusCode.Unavailable, $"the {peer} at {address.Authority} is down: {cause}");
    }

    /// <summary>The optimizer's own answer, or else that it is down.</summary>
    public Status StatusOfOptimizerCall(RpcException failure) =>
        !Hosts(OptimizerName) && failure.Status.DebugException is Exception broken && failure.IsOutage()
            ? Outage(OptimizerName, OptimizerAddress(settings), broken)
            : failure.Status;

    public bool Hosts(string service) => hosted.Any(mine => mine.Name == service);

    /// <summary>How this host calls another: with its service token, its trusted roots, and pings that find a frozen peer.</summary>
    public GrpcChannelOptions ChannelOptions() => ChannelOptions(new Releases.Check(NewRemoteHandler()));

    /// <summary>
    /// For calls to one address. It adds no token. It connects by itself: where Grpc.Net.Client does that, a
    /// ConnectTimeout can end its attempts for good.
    /// </summary>
    public SocketsHttpHandler NewConnectingHandler()
    {
        SocketsHttpHandler sockets = NewRemoteHandler();
        (sockets.ConnectCallback, sockets.ConnectTimeout) = (ConnectAsync, 2 * sockets.KeepAlivePingTimeout);
        return sockets;
    }

    public void Dispose()
    {
        foreach (GrpcChannel channel in _channels.Values)
            channel.Dispose();
    }

    private static SocketsHttpHandler NewHandler() =>
        new() { UseProxy = false, InitialHttp2StreamWindowSize = 8 << 20, EnableMultipleHttp2Connections = true };

    private static async ValueTask<Stream> ConnectAsync(
        SocketsHttpConnectionContext context, CancellationToken cancellation)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(context.DnsEndPoint, cancellation);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    private SocketsHttpHandler NewInMemoryHandler()
    {
        SocketsHttpHandler sockets = NewHandler();
        sockets.ConnectCallback = (_, _) => new(services.GetRequiredService<InMemoryTransport>().Connect());
        return sockets;
    }

    private SocketsHttpHandler NewRemoteHandler()
    {
        SocketsHttpHandler sockets = NewHandler();
        TimeSpan patience = TimeSpan.FromSeconds(settings.Number("PING_SECONDS", 5, 1, 3600));
        (sockets.KeepAlivePingDelay, sockets.KeepAlivePingTimeout) = (patience, patience);
        sockets.KeepAlivePingPolicy = HttpKeepAlivePingPolicy.WithActiveRequests;
        sockets.SslOptions.CertificateChainPolicy = settings.TrustedRoots;
        return sockets;
    }

    private CallInvoker RemoteStore()
    {
        Uri address = settings.Address("MODEL_STORE") ?? new Uri($"http://127.0.0.1:{ModelStorePort}");
        return Remote(address).Intercept(new ModelStoreOutage(address));
    }

    private CallInvoker Remote(Uri address) =>
        To(address, () => ChannelOptions(new Releases.Check(NewConnectingHandler())));

    private GrpcChannelOptions ChannelOptions(HttpMessageHandler sockets) => new()
    {
        HttpHandler =
            settings.Authenticates ? new ServiceCredentials(settings, hosted.First().Name, time, sockets) : sockets,
        DisposeHttpClient = true,
        MaxReceiveMessageSize = Limits.MessageBytes,
        InitialReconnectBackoff = TimeSpan.FromMilliseconds(200),
        MaxReconnectBackoff = TimeSpan.FromSeconds(1),
    };

    private CallInvoker To(Uri address, Func<GrpcChannelOptions> options) =>
        _channels.GetOrAdd(address, _ => GrpcChannel.ForAddress(address, options())).CreateCallInvoker();
}
