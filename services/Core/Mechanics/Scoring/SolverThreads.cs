using System.Diagnostics;

namespace FixtureMesh.Mechanics.Scoring;

/// <summary>Limits how many threads solve at once, over all models and calls of a process.</summary>
public sealed class SolverThreads(int count) : IDisposable
{
    /// <summary>Handing over a turn wakes a thread and cools the caches, so short items share one.</summary>
    private static readonly TimeSpan Turn = TimeSpan.FromMilliseconds(20);

    private readonly SemaphoreSlim _turns = new(count);

    public int Count => count;

    public int Idle => _turns.CurrentCount;

    /// <summary>Waits for a turn, then does the work on the calling thread.</summary>
    public async Task<T> RunAsync<T>(Func<T> work, CancellationToken cancellation)
    {
        await _turns.WaitAsync(cancellation);
        try
        {
            return work();
        }
        finally
        {
            _turns.Release();
        }
    }

    /// <summary>Does <paramref name="work"/> for each index. A turn is given up every few milliseconds, so a long call starves no other.</summary>
    public Task ForEachAsync(int items, Action<int> work, CancellationToken cancellation)
    {
        int next = -1;
        var workers = new Task[Math.Clamp(items, 1, count)];
        for (int i = 1; i < workers.Length; i++)
            workers[i] = Task.Run(DrainAsync, cancellation);
        workers[0] = DrainAsync();
        return Task.WhenAll(workers);

        async Task DrainAsync()
        {
            while (Volatile.Read(ref next) < items - 1)
                await RunAsync(DoNext, cancellation);
        }

        int DoNext()
        {
            int done = 0;
            for (long began = Stopwatch.GetTimestamp(); (done == 0 || Stopwatch.GetElapsedTime(began) < Turn) && Interlocked.Increment(ref next) is int index && index < items; done++)
                work(index);
            return done;
        }
    }

    public void Dispose() => _turns.Dispose();
}
