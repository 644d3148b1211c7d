using System.IO.Pipelines;
using FixtureMesh.History.Archives;
using FixtureMesh.Hosting.Calls;
using Google.Protobuf;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Audit;

internal static class ArchiveUploads
{
    /// <summary>Lets a call's chunks be read as a stream, from the message that is current on.</summary>
    public static async Task<TResult> ReadAsArchiveAsync<TRequest, TResult>(
        this IAsyncStreamReader<TRequest> requests, Func<TRequest, ByteString> dataOf, Func<Stream, Task<TResult>> use,
        CancellationToken cancellation)
    {
        var pipe = new Pipe();
        Task receiving = ReceiveAsync();
        try
        {
            return await use(pipe.Reader.AsStream());
        }
        catch (NotAnArchiveException refusal)
        {
            throw Refusal.Invalid("data", refusal.Message);
        }
        finally
        {
            await pipe.Reader.CompleteAsync();
            await receiving;
        }

        async Task ReceiveAsync()
        {
            try
            {
                while (!(await pipe.Writer.WriteAsync(dataOf(requests.Current).Memory, cancellation)).IsCompleted
                    && await requests.MoveNext(cancellation))
                    continue;
            }
            finally
            {
                await pipe.Writer.CompleteAsync();
            }
        }
    }
}
