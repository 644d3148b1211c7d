using System.Net;
using Microsoft.AspNetCore.Http;

namespace FixtureMesh.Hosting.Security;

/// <summary>
/// A server with no authentication trusts whoever reaches loopback, and so does any web page in a local browser. This turns
/// away requests from other origins, and those under a foreign name that was made to resolve to loopback.
/// </summary>
internal static class LoopbackGuard
{
    public static Task InvokeAsync(HttpContext http, RequestDelegate next)
    {
        HttpRequest request = http.Request;
        bool isLocalName = request.Host.Host == "localhost" || (IPAddress.TryParse(request.Host.Host, out IPAddress? address) && IPAddress.IsLoopback(address));
        bool isOwnOrigin = request.Headers.Origin.Count == 0 || request.Headers.Origin == $"{request.Scheme}://{request.Host}";

        // No browser speaks HTTP/2 without TLS, and a foreign name would not match the certificate.
        if (isOwnOrigin && (isLocalName || HttpProtocol.IsHttp2(request.Protocol)))
            return next(http);
        http.Response.StatusCode = StatusCodes.Status403Forbidden;
        return Task.CompletedTask;
    }
}
