using System.Diagnostics;
using System.Runtime.CompilerServices;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Sdk;

internal static class Reconnecting
{
    /// <summary>A call that has lasted this long was answered, even if it had nothing to send.</summary>
    private static readonly TimeSpan LongCall = TimeSpan.FromMinutes(1);

    /// <summary>Reads a server's stream, and calls again whenever the connection breaks.</summary>
    /// <param name="open">Is given the last message that was read, or null.</param>
    /// <param name="patience">How long the connection may stay broken.</param>
    public static async IAsyncEnumerable<T> ReadAsync<T>(
        Func<T?, AsyncServerStreamingCall<T>> open, TimeSpan patience,
        [EnumeratorCancellation] CancellationToken cancellation)
        where T : class
    {
        T? last = null;
        for (var broken = new Stopwatch(); ; await PauseAsync(cancellation).ConfigureAwait(false))
        {
            using AsyncServerStreamingCall<T> call = open(last);
            var lasted = Stopwatch.StartNew();
            while (true)
            {
                try
                {
                    if (!await call.ResponseStream.MoveNext(cancellation).ConfigureAwait(false))
                        yield break;
                }
                catch (RpcException failure) when (failure.MayPass() && !cancellation.IsCancellationRequested)
                {
                    if (lasted.Elapsed > LongCall)
                        broken.Reset();
                    if (broken.Elapsed >= patience)
                        throw;
                    broken.Start();
                    break;
                }

                broken.Reset();
                yield return last = call.ResponseStream.Current;
            }
        }
    }

    private static Task PauseAsync(CancellationToken cancellation) =>
        Task.Delay(Random.Shared.Next(100, 600), cancellation);
}
