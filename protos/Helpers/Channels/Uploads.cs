using Google.Protobuf;
using Grpc.Core;

namespace FixtureMesh.V1;

/// <summary>Sends large things in pieces, so that none has to be held whole.</summary>
static partial class Uploads
{
    /// <summary>Uploads an array from its chunks, and returns its id.</summary>
    public static async Task<string> UploadArrayAsync(
        this ModelService.ModelServiceClient models, long totalBytes, IAsyncEnumerable<ByteString> chunks, CancellationToken cancellation)
    {
        using var call = models.UploadArray(cancellationToken: cancellation);
        return (await call.SendAllAsync(chunks.Select(chunk => new UploadArrayRequest { TotalBytes = totalBytes, Data = chunk }), cancellation).ConfigureAwait(false)).ArrayId;
    }

    /// <summary>
    /// Sends a call's requests and returns its reply. A server may answer before it has read them all.
    /// </summary>
    public static async Task<TResponse> SendAllAsync<TRequest, TResponse>(
        this AsyncClientStreamingCall<TRequest, TResponse> streaming, IAsyncEnumerable<TRequest> requests, CancellationToken cancellation)
    {
        await foreach (TRequest request in requests.WithCancellation(cancellation).ConfigureAwait(false))
        {
            try
            {
                await streaming.RequestStream.WriteAsync(request, cancellation).ConfigureAwait(false);
            }
            catch (Exception failure) when (failure is InvalidOperationException or IOException or RpcException)
            {
                return await streaming.ResponseAsync.ConfigureAwait(false);
            }
        }

        await streaming.RequestStream.CompleteAsync().ConfigureAwait(false);
        return await streaming.ResponseAsync.ConfigureAwait(false);
    }
}
