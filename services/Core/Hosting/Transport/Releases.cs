using System.Net;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace FixtureMesh.Hosting.Transport;

/// <summary>
/// Keeps services of different releases apart during an upgrade. An older one passes over the fields that it does not
/// know, and answers another question. So a service names its generation in each call, and its peer does so in the
/// reply. To a service of this generation, a peer that does not is down until it is upgraded.
/// </summary>
public static class Releases
{
    /// <summary>Put before a path, it makes a request that an older release does not carry out.</summary>
    public const string PathPrefix = "/generation-" + Generation;

    public const string Older = "is of an older release, and has yet to be upgraded";

    /// <summary>Raise it when an older service could misread what this one sends, or the reverse.</summary>
    private const string Generation = "3";

    private const string Header = "fixturemesh-generation";

    public static bool IsOlder(Exception? failure) =>
        (failure as RpcException)?.Status.Detail.Contains(Older, StringComparison.Ordinal) == true;

    /// <exception cref="RpcException">The caller has not named this generation.</exception>
    public static void RequireSame(HttpContext http)
    {
        if (http.Request.Headers[Header] != Generation)
            throw new RpcException(new Status(StatusCode.Unavailable, $"it refuses its caller, which {Older}"));
    }

    /// <summary>Names this generation in each call, and fails one whose reply does not.</summary>
    public sealed class Check(HttpMessageHandler inner) : DelegatingHandler(inner)
    {
        protected override async Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request, CancellationToken cancellationToken)
        {
            request.Headers.Remove(Header);
            request.Headers.TryAddWithoutValidation(Header, Generation);
            HttpResponseMessage reply = await base.SendAsync(request, cancellationToken);

            // The web server makes some errors by itself, and those have none of our headers.
            bool isOurs = reply.StatusCode is HttpStatusCode.OK or HttpStatusCode.NotFound
                or HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden;
            if (reply.Headers.Remove(Header) || !isOurs)
                return reply;
            reply.Dispose();
            throw new HttpRequestException($"it {Older}");
        }
    }

    /// <summary>Goes before everything else, since routing must not see the prefix.</summary>
    internal sealed class Answer : IStartupFilter
    {
        public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) => app =>
        {
            app.Use(InvokeAsync);
            next(app);
        };

        private static Task InvokeAsync(HttpContext http, RequestDelegate next)
        {
            if (!http.Request.Headers.ContainsKey(Header))
                return next(http);
            if (http.Request.Path.StartsWithSegments(PathPrefix, out PathString rest))
                http.Request.Path = rest;
            http.Response.OnStarting(() => Task.FromResult(http.Response.Headers[Header] = Generation));
            return next(http);
        }
    }
}
