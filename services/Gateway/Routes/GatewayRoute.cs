using FixtureMesh.Formats;
using FixtureMesh.Gateway.OpenApi;
using FixtureMesh.Gateway.Uploads;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.Sdk;
using Grpc.Core;

namespace FixtureMesh.Gateway.Routes;

/// <summary>A route that the gateway serves. An optimizer relays just these to a gateway that runs elsewhere.</summary>
/// <param name="Policy">What a host that checks tokens asks for. Null lets anyone in.</param>
internal sealed record GatewayRoute(string Verb, string Pattern, string? Policy, RequestDelegate Serve)
{
    public static IReadOnlyList<GatewayRoute> All { get; } =
    [
        // The page and the description of the API hold no data, so they need no token.
        new(HttpMethods.Get, "/", null, PageFile.SendAsync),
        new(HttpMethods.Get, ApiDocument.Route, null, ApiDocument.SendAsync),
        new(HttpMethods.Get, "/v1/runs/{run}/files/{name}", Access.Read, AsCaller(RunFiles.SendAsync)),
        new(HttpMethods.Post, "/v1/models/{model}/measurements", Access.Write, AsCaller(MeasurementUpload.ServeAsync)),
        new(HttpMethods.Post, "/v1/models/{model}/shim-table", Access.Write, AsCaller(ShimUpload.ServeAsync)),
        new(HttpMethods.Get, "/v1/models/{model}/drawing", Access.Read, AsCaller(StoredJoints.SendDrawingAsync)),
        new(HttpMethods.Get, "/v1/models/{model}/check", Access.Read, AsCaller(StoredJoints.SendCheckAsync)),
        new(HttpMethods.Get, "/v1/trends.csv", Access.Read, AsCaller(TrendFile.SendAsync)),
        new(HttpMethods.Post, "/v1/joints", Access.Write, AsCaller(JointUploadRoute.ServeAsync)),
        new(HttpMethods.Get, "/v1/examples", Access.Read, Examples.ListAsync),
    ];

    public void Map(WebApplication app, RequestDelegate handler)
    {
        IEndpointConventionBuilder endpoint = app.MapMethods(Pattern, [Verb], handler);
        if (Policy is null)
            endpoint.AllowAnonymous();
        else
            endpoint.RequireAuthorization(Policy);
    }

    private static RequestDelegate AsCaller(Func<HttpContext, FixtureMeshClient, Task> work) => async http =>
    {
        using FixtureMeshClient client = Caller.ClientOf(http);
        try
        {
            await work(http, client);
        }
        catch (Exception failure) when (StatusOf(failure, http) is Status status)
        {
            await RefuseAsync(http, status);
        }
    };

    private static Status? StatusOf(Exception failure, HttpContext http) => failure switch
    {
        RpcException call => http.RequestServices.GetRequiredService<Peers>().StatusOfOptimizerCall(call),
        InputException or BadHttpRequestException => new Status(StatusCode.InvalidArgument, failure.Message),
        OutOfMemoryException => new Status(StatusCode.ResourceExhausted, "the server has too little memory for this"),
        _ => null,
    };

    /// <summary>Answers as the JSON API does. A file that has begun is broken off, lest it pass for whole.</summary>
    private static async Task RefuseAsync(HttpContext http, Status status)
    {
        if (http.Response.HasStarted)
        {
            http.Abort();
            return;
        }

        http.Response.Clear();
        await http.RefuseAsync(status);
    }
}
