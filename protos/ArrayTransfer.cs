using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Google.Protobuf;
using Grpc.Core;

namespace FixtureMesh.V1;

/// <summary>Moves arrays to and from the model store in pieces, so that none has to be held whole.</summary>
internal static class ArrayTransfer
{
    /// <summary>Uploads an array from its chunks, and returns its id.</summary>
    public static async Task<string> UploadArrayAsync(
        this ModelService.ModelServiceClient models, long totalBytes, IAsyncEnumerable<ByteString> chunks, CancellationToken cancellation)
    {
        using var call = models.UploadArray(cancellationToken: cancellation);
        return (await call.SendAllAsync(chunks.Select(chunk => new UploadArrayRequest { TotalBytes = totalBytes, Data = chunk }), cancellation).ConfigureAwait(false)).ArrayId;
    }

    /// <summary>Sends a call's requests and returns its reply. A server may answer before it has read them all.</summary>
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

    /// <summary>Calls <paramref name="takeRow"/> with each row's index and values, then checks the array against its id.</summary>
    /// <exception cref="RpcException">DATA_LOSS if the bytes are not those that the id names.</exception>
    public static async Task ReadRowsAsync(
        this ModelService.ModelServiceClient models, string arrayId, int rowLength, Action<int, double[]> takeRow, CancellationToken cancellation)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        using var call = models.DownloadArray(new DownloadArrayRequest { ArrayId = arrayId }, cancellationToken: cancellation);
        double[] row = new double[rowLength];
        int rows = 0, filled = 0;
        while (await call.ResponseStream.MoveNext(cancellation).ConfigureAwait(false))
        {
            ReadOnlySpan<byte> chunk = call.ResponseStream.Current.Data.Span;
            Span<byte> target = MemoryMarshal.AsBytes(row.AsSpan());
            hash.AppendData(chunk);
            while (!chunk.IsEmpty)
            {
                int taken = Math.Min(chunk.Length, target.Length - filled);
                chunk[..taken].CopyTo(target[filled..]);
                chunk = chunk[taken..];
                filled = (filled + taken) % target.Length;
                if (filled == 0)
                    takeRow(rows++, row);
            }
        }

        if (Convert.ToHexStringLower(hash.GetHashAndReset()) != arrayId)
            throw new RpcException(new Status(StatusCode.DataLoss, $"the stored array {arrayId} does not match its hash; restore it from a backup"));
    }
}
