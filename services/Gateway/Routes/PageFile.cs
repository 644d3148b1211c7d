using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Web;
using Grpc.Core;

namespace FixtureMesh.Gateway.Routes;

internal static class PageFile
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    public static async Task SendAsync(HttpContext http)
    {
        string reachable = $"'self' {await ProviderOriginAsync(http)}".TrimEnd();
        IHeaderDictionary headers = http.Response.Headers;
        (headers.ContentType, headers.CacheControl) = ("text/html; charset=utf-8", "no-cache");
        (headers.XContentTypeOptions, headers.ContentSecurityPolicy) = ("nosniff", "frame-ancestors 'none'");

        // After a sign-in, the address holds a code.
        headers["Referrer-Policy"] = "same-origin";
        await http.Response.WriteAsync(Page.Opening(reachable), http.RequestAborted);
        await http.Response.WriteAsync(Page.Closing, http.RequestAborted);
    }

    /// <summary>The one other host that the page may ask: for its tokens. Null if there is none.</summary>
    private static async Task<string?> ProviderOriginAsync(HttpContext http)
    {
        using FixtureMeshClient client = Caller.ClientOf(http);
        try
        {
            GetSignInResponse ways = await client.Sessions.GetSignInAsync(
                new(), deadline: DateTime.UtcNow + Patience, cancellationToken: http.RequestAborted);
            bool isAddress = Uri.TryCreate(ways.Provider?.TokenEndpoint, UriKind.Absolute, out Uri? endpoint);
            return isAddress ? endpoint!.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped) : null;
        }
        catch (RpcException)
        {
            // The page itself tells its user that the API does not answer.
            return null;
        }
    }
}
