using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Grpc.Core;

namespace FixtureMesh.V1;

/// <summary>Reads a stored array one row at a time, so that it never has to be held whole.</summary>
public static class ArrayDownload
{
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
