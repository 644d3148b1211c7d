using System.Net.Mime;
using FixtureMesh.Gateway.Routes;
using FixtureMesh.Hosting;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Gateway.Relaying;

/// <summary>Has a gateway that runs elsewhere draw a document, by downloading it from there.</summary>
internal sealed class RemoteDocuments(Relay gateway) : IRunDocuments
{
    public async Task<byte[]> WriteAsync(ExportRunRequest request, HttpContext http)
    {
        using HttpResponseMessage response = await gateway.GetAsync(RunFiles.PathOf(request), http);
        if (!response.IsSuccessStatusCode)
            throw new RpcException(await StatusOfAsync(response, http.RequestAborted));
        return await response.Content.ReadAsByteArrayAsync(http.RequestAborted);
    }

    private static async Task<Status> StatusOfAsync(HttpResponseMessage response, CancellationToken cancellation)
    {
        bool isJson = response.Content.Headers.ContentType?.MediaType == MediaTypeNames.Application.Json;
        JsonStatus? refusal = isJson ? await response.Content.ReadFromJsonAsync<JsonStatus>(cancellation) : null;
        return refusal is { Code: not StatusCode.OK, Message: string message }
            ? new Status(refusal.Code, message)
            : new Status(StatusCode.Internal, $"the gateway answered {(int)response.StatusCode}");
    }

    private sealed record JsonStatus(StatusCode Code, string? Message);
}
