using FixtureMesh.Hosting.Security;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.V1;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.AspNetCore.Http.Features;

namespace FixtureMesh.Optimizer.Forwarding;

/// <summary>JSON transcoding cannot carry a client's stream, so over HTTP an array is uploaded as the raw body of POST /v1/arrays.</summary>
internal static class ArrayUploadRoute
{
    public static void MapArrayUpload(this WebApplication app) => app.MapPost("/v1/arrays", UploadAsync).RequireAuthorization(Access.Write);

    private static async Task UploadAsync(HttpContext http)
    {
        http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = Limits.ArrayBytes;
        try
        {
            string id = await http.RequestServices.GetRequiredService<Peers>()
                .Models.UploadArrayAsync(http.Request.ContentLength ?? 0, ChunksAsync(), http.RequestAborted);
            await http.Response.WriteAsJsonAsync(new { arrayId = id }, http.RequestAborted);
        }
        catch (RpcException failure)
        {
            http.Response.StatusCode = failure.StatusCode == StatusCode.InvalidArgument
                ? StatusCodes.Status400BadRequest
                : StatusCodes.Status503ServiceUnavailable;
            await http.Response.WriteAsJsonAsync(
                new { code = (int)failure.StatusCode, message = failure.Status.Detail.Replace("total_bytes", "Content-Length") }, http.RequestAborted);
        }

        async IAsyncEnumerable<ByteString> ChunksAsync()
        {
            byte[] chunk = new byte[1 << 16];
            for (int count; (count = await http.Request.Body.ReadAsync(chunk, http.RequestAborted)) > 0;)
                yield return ByteString.CopyFrom(chunk, 0, count);
        }
    }
}
