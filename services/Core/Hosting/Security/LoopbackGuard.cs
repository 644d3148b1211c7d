using System.Net;
using FixtureMesh.Hosting.Calls;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace FixtureMesh.Hosting.Security;

/// <summary>
/// A server with no authentication trusts whoever reaches loopback, and so does any web page in a local browser. This
/// turns away requests from other origins, and those under a foreign name that was made to resolve to loopback.
/// </summary>
/// <param name="hasOtherNames">Whether the server may be reached by any name, or through a proxy.</param>
public sealed class LoopbackGuard(bool hasOtherNames)
{
    /// <summary>A gateway puts this on what it passes on for a caller who is not local to it.</summary>
    public const string OutsiderHeader = "fixturemesh-outsider";

    /// <summary>
    /// The guard of a gateway, which cannot know whether the API has authentication. Its calls may reach the API over
    /// loopback, so it says which of them came from further away.
    /// </summary>
    internal static Task MarkOutsidersAsync(HttpContext http, RequestDelegate next)
    {
        if (IsSentByAnotherSite(http.Request))
            return ForbidAsync(http);
        bool isFromLoopback = http.Connection.RemoteIpAddress is IPAddress sender && IPAddress.IsLoopback(sender);
        if (!isFromLoopback || !IsLocal(http.Request))
            http.Request.Headers[OutsiderHeader] = "true";
        return next(http);
    }

    internal Task InvokeAsync(HttpContext http, RequestDelegate next)
    {
        if (IsSentByAnotherSite(http.Request))
            return ForbidAsync(http);
        if (hasOtherNames)
            return next(http);
        if (http.Request.Headers.ContainsKey(OutsiderHeader))
        {
            const string Cause = "this server has no authentication, so it serves only callers on its own machine";
            return http.RefuseAsync(new Status(StatusCode.PermissionDenied, Cause));
        }

        return IsLocal(http.Request) ? next(http) : ForbidAsync(http);
    }

    private static Task ForbidAsync(HttpContext http)
    {
        http.Response.StatusCode = StatusCodes.Status403Forbidden;
        return Task.CompletedTask;
    }

    /// <summary>A browser says so even where it sends no origin, as for an image. A link to the page is fine.</summary>
    private static bool IsSentByAnotherSite(HttpRequest request) =>
        $"{request.Headers["Sec-Fetch-Site"]}" is "cross-site" or "same-site"
        && !(HttpMethods.IsGet(request.Method) && request.Path == "/");

    private static bool IsLocal(HttpRequest request)
    {
        string host = request.Host.Host;
        bool isLocalName =
            host == "localhost" || (IPAddress.TryParse(host, out IPAddress? ip) && IPAddress.IsLoopback(ip));
        bool isOwnOrigin =
            request.Headers.Origin.Count == 0 || request.Headers.Origin == $"{request.Scheme}://{request.Host}";

        // No browser speaks HTTP/2 without TLS, and a foreign name would not match the certificate.
        return isOwnOrigin && (isLocalName || HttpProtocol.IsHttp2(request.Protocol));
    }
}
