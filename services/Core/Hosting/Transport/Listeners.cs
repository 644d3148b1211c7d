using System.Net;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;

namespace FixtureMesh.Hosting.Transport;

internal static class Listeners
{
    public static void AddListeners(this IServiceCollection services, Settings settings)
    {
        var inMemory = new InMemoryTransport();
        IPEndPoint? grpc = EndPointOf(settings, "LISTEN");
        services.AddSingleton(inMemory).AddSingleton<IConnectionListenerFactory>(inMemory).Configure<KestrelServerOptions>(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.Http2.InitialConnectionWindowSize = 16 << 20;
            kestrel.Limits.Http2.InitialStreamWindowSize = 8 << 20;
            kestrel.Limits.Http2.MaxFrameSize = 1 << 20;
            kestrel.Limits.Http2.MaxStreamsPerConnection = 1000;
            kestrel.Listen(inMemory.EndPoint, listener => listener.Protocols = HttpProtocols.Http2);
            if (grpc is not null)
                kestrel.Listen(grpc, listener => listener.Protocols = HttpProtocols.Http2);
        });
    }

    private static IPEndPoint? EndPointOf(Settings settings, string name) => settings.Address(name) switch
    {
        null => null,
        { Host: "localhost" } address => new IPEndPoint(IPAddress.Loopback, address.Port),
        Uri address when IPAddress.TryParse(address.Host, out IPAddress? host) => new IPEndPoint(host, address.Port),
        _ => throw new SettingException(name, "the host must be an IP address of this machine, or localhost"),
    };
}
