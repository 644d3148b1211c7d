using System.Net;
using Microsoft.AspNetCore.Http;

namespace FixtureMesh.Hosting.Security;

/// <summary>
/// A server with no authentication trusts whoever reaches loopback, and so does any web page in a local browser. This
/// turns away requests from other origins, and those under a foreign name that was made to resolve to loopback.
/// </summary>
/// <param name="hasOtherNames">Whether the server may be reached by any name, or through a proxy.</param>
internal sealed class LoopbackGuard(bool hasOtherNames)
{
    public Task InvokeAsync(HttpContext http, RequestDelegate next)
    {
        if (!IsSentByAnotherSite(http.Request) && (hasOtherNames || IsLocal(http.Request)))
            return next(http);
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
