using System.Net;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;

namespace FixtureMesh.Hosting.Transport;

/// <summary>
/// Where a host listens: in memory, for gRPC, for HTTP, and for probes. Without TLS one port cannot serve both HTTP/2 and
/// HTTP/1.1, and the kubelet's gRPC probe cannot speak TLS, so each has a port of its own.
/// </summary>
public sealed class Listeners
{
    private readonly Dictionary<string, (string Scheme, ListenOptions Options)> _bound = [];

    /// <summary>The address that a setting such as LISTEN came to, once the host has started.</summary>
    public string? AddressOf(string setting) => _bound.TryGetValue(setting, out var bound) ? $"{bound.Scheme}://{bound.Options.IPEndPoint}" : null;

    internal static void Add(IServiceCollection services, Settings settings)
    {
        var (listeners, inMemory) = (new Listeners(), new InMemoryTransport());
        var wanted = new[] { "LISTEN", "HTTP_LISTEN", "HEALTH_LISTEN" }.Where(name => settings.IsServer && settings.Address(name) is not null)
            .Select(name => (Name: name, EndPoint: EndPointOf(settings, name), Tls: settings.Address(name)!.Scheme == "https" ? TlsOf(settings) : null)).ToList();
        services.AddSingleton(listeners).AddSingleton(inMemory).AddSingleton<IConnectionListenerFactory>(inMemory).Configure<KestrelServerOptions>(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = V1.Limits.MessageBytes;
            kestrel.Limits.Http2.InitialConnectionWindowSize = 16 << 20;
            kestrel.Limits.Http2.InitialStreamWindowSize = 8 << 20;
            kestrel.Limits.Http2.MaxFrameSize = 1 << 20;
            kestrel.Limits.Http2.MaxStreamsPerConnection = 1000;
            kestrel.Listen(inMemory.EndPoint, listener => listener.Protocols = HttpProtocols.Http2);
            foreach ((string name, IPEndPoint endPoint, HttpsConnectionAdapterOptions? tls) in wanted)
            {
                Listen(kestrel, endPoint, isLocalhost: settings.Address(name)!.Host == "localhost", listener =>
                {
                    listener.Protocols = name != "HTTP_LISTEN" ? HttpProtocols.Http2 : tls is null ? HttpProtocols.Http1 : HttpProtocols.Http1AndHttp2;
                    listeners._bound[name] = (tls is null ? "http" : "https", tls is null ? listener : listener.UseHttps(tls));
                });
            }
        });
    }

    internal int? PortOf(string setting) => _bound.TryGetValue(setting, out var bound) ? bound.Options.IPEndPoint?.Port : null;

    /// <summary>
    /// [::] and localhost each stand for IPv6 and IPv4 together, or for the one that the machine has.
    /// </summary>
    private static void Listen(
        KestrelServerOptions kestrel, IPEndPoint endPoint, bool isLocalhost, Action<ListenOptions> configure)
    {
        if (endPoint.Address.Equals(IPAddress.IPv6Any))
            kestrel.ListenAnyIP(endPoint.Port, configure);
        else if (isLocalhost && endPoint.Port > 0)
            kestrel.ListenLocalhost(endPoint.Port, configure);
        else
            kestrel.Listen(endPoint, configure);
    }

    private static IPEndPoint EndPointOf(Settings settings, string name)
    {
        Uri address = settings.Address(name)!;
        IPAddress host = address.Host == "localhost" ? IPAddress.Loopback
            : IPAddress.TryParse(address.Host, out IPAddress? given) ? given
            : throw new SettingException(name, "the host must be an IP address of this machine, or localhost");
        bool isGuarded = settings.Authenticates || settings.IsProxy;
        return IPAddress.IsLoopback(host) || name == "HEALTH_LISTEN" || isGuarded || settings.Flag("ALLOW_ANONYMOUS")
            ? new IPEndPoint(host, address.Port)
            : throw new SettingException(name, "listening beyond loopback needs authentication: set FIXTUREMESH_AUTH_AUTHORITY or FIXTUREMESH_AUTH_KEY, "
                + "or let anyone in with FIXTUREMESH_ALLOW_ANONYMOUS=true");
    }

    private static HttpsConnectionAdapterOptions TlsOf(Settings settings)
    {
        string certificate = settings.Text("TLS_CERT") ?? throw new SettingException("TLS_CERT", "is required for an https address");
        try
        {
            var (own, chain) = V1.OwnCertificate.FromPemFiles(certificate, settings.Text("TLS_KEY"));
            return new() { ServerCertificate = own, ServerCertificateChain = chain };
        }
        catch (FormatException failure)
        {
            throw new SettingException("TLS_CERT", $"it, or its key in FIXTUREMESH_TLS_KEY, cannot be used: {failure.Message}");
        }
    }
}
