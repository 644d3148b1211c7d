using System.Diagnostics;
using System.Net;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Transport;
using Grpc.Core;
using Microsoft.AspNetCore.Http.Features;
using Yarp.ReverseProxy.Forwarder;

namespace FixtureMesh.Gateway.Relaying;

/// <summary>
/// Passes requests on to one peer unread, with their callers' tokens. They all go over HTTP/2 to the peer's gRPC
/// address, which serves the plain routes too.
/// </summary>
internal sealed class Relay(string peer, Uri address, Peers peers, IHttpForwarder forwarder) : IDisposable
{
    /// <summary>No request needs two relays, so one that comes with this header is going round in a circle.</summary>
    private const string RelayedHeader = "fixturemesh-relayed";

    /// <summary>A watched run may be silent for hours. The handler's pings find a peer that has frozen.</summary>
    private static readonly ForwarderRequestConfig Forwarding = new()
    {
        Version = HttpVersion.Version20,
        VersionPolicy = HttpVersionPolicy.RequestVersionExact,
        ActivityTimeout = Timeout.InfiniteTimeSpan,
    };

    private static readonly RelayedHeaders Headers = new();

    private readonly HttpMessageInvoker _connection = Connect(peers);

    public static void Add(IServiceCollection services, string peer, Uri address) => services
        .AddHttpForwarder()
        .AddLogging(logging => logging.AddFilter("Yarp", LogLevel.Error))
        .AddSingleton(provider => ActivatorUtilities.CreateInstance<Relay>(provider, peer, address));

    public async Task PassOnAsync(HttpContext http)
    {
        if (http.Request.Headers.ContainsKey(RelayedHeader))
        {
            const string Circle =
                "the request was relayed in a circle; check FIXTUREMESH_GATEWAY and FIXTUREMESH_OPTIMIZER";
            await http.RefuseAsync(new Status(StatusCode.FailedPrecondition, Circle));
            return;
        }

        // The peer knows each route's limit.
        http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = null;
        string target = new Uri(address, Releases.PathPrefix).AbsoluteUri;
        ForwarderError error = await forwarder.SendAsync(http, target, _connection, Forwarding, Headers);
        if (error is ForwarderError.None or ForwarderError.RequestBodyClient)
            return;
        if (http.Response.HasStarted || http.RequestAborted.IsCancellationRequested)
            return;

        http.Response.Clear();
        await http.RefuseAsync(Outage(http.GetForwarderErrorFeature()?.Exception));
    }

    /// <summary>Fetches one of the peer's routes for the caller of <paramref name="http"/>.</summary>
    /// <exception cref="RpcException">The peer is down.</exception>
    public async Task<HttpResponseMessage> GetAsync(string pathAndQuery, HttpContext http)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, new Uri(address, pathAndQuery));
        (request.Version, request.VersionPolicy) = (HttpVersion.Version20, HttpVersionPolicy.RequestVersionExact);
        request.Headers.Add(RelayedHeader, "true");
        foreach ((string name, string value) in Caller.HeadersOf(http))
            request.Headers.TryAddWithoutValidation(name, value);
        try
        {
            HttpResponseMessage response = await _connection.SendAsync(request, http.RequestAborted);
            await response.Content.LoadIntoBufferAsync(http.RequestAborted);
            return response;
        }
        catch (Exception failure) when (failure is HttpRequestException or IOException or OperationCanceledException)
        {
            http.RequestAborted.ThrowIfCancellationRequested();
            throw new RpcException(Outage(failure));
        }
    }

    public void Dispose() => _connection.Dispose();

    private static HttpMessageInvoker Connect(Peers peers)
    {
        SocketsHttpHandler sockets = peers.NewConnectingHandler();
        (sockets.AllowAutoRedirect, sockets.UseCookies) = (false, false);
        sockets.ActivityHeadersPropagator = new ReverseProxyPropagator(DistributedContextPropagator.Current);
        return new HttpMessageInvoker(new Releases.Check(sockets));
    }

    private Status Outage(Exception? failure) => Peers.Outage(peer, address, failure);

    private sealed class RelayedHeaders : HttpTransformer
    {
        public override async ValueTask TransformRequestAsync(
            HttpContext httpContext, HttpRequestMessage proxyRequest, string destinationPrefix,
            CancellationToken cancellationToken)
        {
            await base.TransformRequestAsync(httpContext, proxyRequest, destinationPrefix, cancellationToken);
            proxyRequest.Headers.Add(RelayedHeader, "true");

            // These speak of the address that the caller used. This host has judged them, and the peer cannot.
            proxyRequest.Headers.Host = null;
            proxyRequest.Headers.Remove("Origin");
            proxyRequest.Headers.Remove("Sec-Fetch-Site");
        }
    }
}
