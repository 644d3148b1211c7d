using FixtureMesh.Web;

namespace FixtureMesh.Optimizer.Gateway;

internal static class PageRoute
{
    /// <summary>The page itself holds no data, so it needs no token. It asks the JSON API, which does.</summary>
    public static void MapPage(this WebApplication app) => app.MapGet("/", http =>
    {
        IHeaderDictionary headers = http.Response.Headers;
        (headers.ContentType, headers.CacheControl, headers.XContentTypeOptions, headers.ContentSecurityPolicy) = ("text/html; charset=utf-8", "no-cache", "nosniff", "frame-ancestors 'none'");
        return http.Response.WriteAsync(Page.Opening + Page.Closing, http.RequestAborted);
    }).AllowAnonymous();
}
