using System.Collections.Concurrent;
using FixtureMesh.V1;
using Grpc.Core;
using Grpc.Net.Client;
using Microsoft.Extensions.DependencyInjection;

namespace FixtureMesh.Hosting.Transport;

/// <summary>Channels to the other services: to this host if it carries them, and otherwise to the address in the settings.</summary>
public sealed class Peers(Settings settings, IEnumerable<IMeshService> hosted, IServiceProvider services) : IDisposable
{
    public const string ModelStoreName = "model-store", SolverName = "contact-solver";
    public const int ModelStorePort = 7412, SolverPort = 7413;

    private static readonly Uri Self = new("http://in-process");

    private readonly ConcurrentDictionary<Uri, GrpcChannel> _channels = [];

    /// <summary>Calls this host's own services.</summary>
    public CallInvoker Local => To(Self);

    public ModelService.ModelServiceClient Models => new(To(AddressOf(ModelStoreName, "MODEL_STORE", ModelStorePort)));

    public SolverService.SolverServiceClient Solver => new(To(AddressOf(SolverName, "SOLVER", SolverPort)));

    public void Dispose()
    {
        foreach (GrpcChannel channel in _channels.Values)
            channel.Dispose();
    }

    private Uri AddressOf(string service, string setting, int port) =>
        settings.Address(setting) ?? (hosted.Any(mine => mine.Name == service) ? Self : new Uri($"http://127.0.0.1:{port}"));

    private CallInvoker To(Uri address) => _channels.GetOrAdd(address, Open).CreateCallInvoker();

    private GrpcChannel Open(Uri address)
    {
        var handler = new SocketsHttpHandler { UseProxy = false, InitialHttp2StreamWindowSize = 8 << 20 };
        if (address == Self)
            handler.ConnectCallback = (_, _) => new(services.GetRequiredService<InMemoryTransport>().Connect());
        return GrpcChannel.ForAddress(address, new GrpcChannelOptions
        {
            HttpHandler = handler,
            DisposeHttpClient = true,
            MaxReceiveMessageSize = Limits.MessageBytes,
        });
    }
}
