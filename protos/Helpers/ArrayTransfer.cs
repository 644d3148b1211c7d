using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Grpc.Core;

namespace FixtureMesh.V1;

/// <summary>Reads arrays from the model store in pieces, so that none has to be held whole.</summary>
public static class ArrayTransfer
{
    /// <summary>
    /// Calls <paramref name="takeRow"/> with the index and values of each of <see cref="RowsAsync"/>.
    /// </summary>
    public static async Task ReadRowsAsync(
        this ModelService.ModelServiceClient models, string arrayId, int rowLength, Action<int, double[]> takeRow,
        CancellationToken cancellation)
    {
        int index = 0;
        await foreach (double[] row in models.RowsAsync(arrayId, rowLength, cancellation).ConfigureAwait(false))
            takeRow(index++, row);
    }

    /// <summary>The widest gap before fastening, in any sample.</summary>
    public static async Task<double> WidestGapAsync(
        this ModelService.ModelServiceClient models, Joint joint, CancellationToken cancellation)
    {
        double widest = 0;
        await models.ReadGapsAsync(joint, (_, gaps) => widest = Math.Max(widest, gaps.Max()), cancellation)
            .ConfigureAwait(false);
        return widest;
    }

    /// <summary>Calls <paramref name="takeGaps"/> with each sample's index and gaps, interface by interface.</summary>
    public static async Task ReadGapsAsync(
        this ModelService.ModelServiceClient models, Joint joint, Action<int, double[]> takeGaps,
        CancellationToken cancellation)
    {
        foreach ((string id, Interface face) in joint.GapArrayIds.Zip(new JointStack(joint).Interfaces))
            await models.ReadRowsAsync(id, face.Nodes.Length, takeGaps, cancellation).ConfigureAwait(false);
    }

    /// <summary>Yields an array's rows, all in one buffer, then checks the array against its id.</summary>
    /// <exception cref="RpcException">DATA_LOSS if the bytes are not those that the id names.</exception>
    public static async IAsyncEnumerable<double[]> RowsAsync(
        this ModelService.ModelServiceClient models, string arrayId, int rowLength,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        using var call = models.DownloadArray(new() { ArrayId = arrayId }, cancellationToken: cancellation);
        double[] row = new double[rowLength];
        int filled = 0, rowBytes = rowLength * sizeof(double);
        while (await call.ResponseStream.MoveNext(cancellation).ConfigureAwait(false))
        {
            ReadOnlyMemory<byte> chunk = call.ResponseStream.Current.Data.Memory;
            hash.AppendData(chunk.Span);
            while (!chunk.IsEmpty)
            {
                int taken = Math.Min(chunk.Length, rowBytes - filled);
                chunk.Span[..taken].CopyTo(MemoryMarshal.AsBytes(row.AsSpan())[filled..]);
                chunk = chunk[taken..];
                filled = (filled + taken) % rowBytes;
                if (filled == 0)
                    yield return row;
            }
        }

        RequireHash(arrayId, hash);
    }

    /// <exception cref="RpcException">DATA_LOSS if the hashed bytes are not those that the id names.</exception>
    public static void RequireHash(string arrayId, IncrementalHash hash)
    {
        if (Convert.ToHexStringLower(hash.GetHashAndReset()) != arrayId)
            throw new RpcException(new Status(StatusCode.DataLoss, DamageOf(arrayId)));
    }

    public static string DamageOf(string arrayId) =>
        $"the stored array {arrayId} does not match its hash; restore it from a backup, "
        + "or delete that file and store the joint again";
}
