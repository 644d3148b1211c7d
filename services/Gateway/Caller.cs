using FixtureMesh.Hosting.Security;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.Sdk;
using Grpc.Core;
using Grpc.Core.Interceptors;

namespace FixtureMesh.Gateway;

/// <summary>Whoever sent the request that is being served. The gateway has no rights but this caller's.</summary>
internal static class Caller
{
    private static readonly string[] Identifying = ["authorization", LoopbackGuard.OutsiderHeader];

    /// <summary>The headers by which the API decides what the caller may do.</summary>
    public static IEnumerable<(string Name, string Value)> HeadersOf(HttpContext http) =>
        Identifying.Where(http.Request.Headers.ContainsKey).Select(name => (name, $"{http.Request.Headers[name]}"));

    public static FixtureMeshClient ClientOf(HttpContext http)
    {
        var identity = HeadersOf(http).Select(header => new Metadata.Entry(header.Name, header.Value)).ToList();
        CallInvoker api = http.RequestServices.GetRequiredService<Peers>().Optimizer;
        return new FixtureMeshClient(api.Intercept(headers => [.. headers, .. identity]));
    }
}
