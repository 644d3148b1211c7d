using FixtureMesh.Web;

namespace FixtureMesh.Gateway.Routes;

internal static class PageFile
{
    public static Task SendAsync(HttpContext http)
    {
        IHeaderDictionary headers = http.Response.Headers;
        (headers.ContentType, headers.CacheControl) = ("text/html; charset=utf-8", "no-cache");
        (headers.XContentTypeOptions, headers.ContentSecurityPolicy) = ("nosniff", "frame-ancestors 'none'");
        return http.Response.WriteAsync(Page.Opening + Page.Closing, http.RequestAborted);
    }
}
