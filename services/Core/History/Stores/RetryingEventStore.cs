using System.Diagnostics;
using Polly;
using Polly.Retry;

namespace FixtureMesh.History.Stores;

/// <summary>Rides out a restart or a change of leader. A repeated append has the same ids, so it is never stored twice.</summary>
internal sealed class RetryingEventStore(IEventStore store, TimeSpan patience) : IEventStore
{
    private static readonly TimeSpan FirstDelay = TimeSpan.FromMilliseconds(50);
    private static readonly ResiliencePropertyKey<long> Start = new(nameof(Start));

    private readonly ResiliencePipeline _pipeline = new ResiliencePipelineBuilder()
        .AddRetry(new RetryStrategyOptions
        {
            ShouldHandle = attempt => new(attempt.Outcome.Exception is EventStoreException { IsTransient: true }
                && Stopwatch.GetElapsedTime(attempt.Context.Properties.GetValue(Start, 0)) < patience),
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            Delay = FirstDelay,
            MaxDelay = TimeSpan.FromMilliseconds(500),
            MaxRetryAttempts = int.MaxValue,
        })
        .Build();

    public Task<bool> AppendAsync(string stream, long position, IReadOnlyList<NewEvent> events, CancellationToken cancellation) =>
        RetryAsync(() => store.AppendAsync(stream, position, events, cancellation), cancellation);

    public Task<IReadOnlyList<StoredEvent>> ReadAsync(string stream, long position, int count, CancellationToken cancellation) =>
        RetryAsync(() => store.ReadAsync(stream, position, count, cancellation), cancellation);

    public Task<StoredEvent?> ReadLastAsync(string stream, CancellationToken cancellation) =>
        RetryAsync(() => store.ReadLastAsync(stream, cancellation), cancellation);

    public async Task WaitAsync(string stream, long position, CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                await store.WaitAsync(stream, position, cancellation);
                return;
            }
            catch (EventStoreException failure) when (failure.IsTransient)
            {
                // A wait may break after any time, so a read of its own decides whether the store stays down.
                if ((await ReadAsync(stream, position, 1, cancellation)).Count > 0)
                    return;
                await Task.Delay(FirstDelay, cancellation);
            }
        }
    }

    public Task DeleteAsync(string stream, CancellationToken cancellation) => RetryAsync(
        async () =>
        {
            await store.DeleteAsync(stream, cancellation);
            return true;
        },
        cancellation);

    public ValueTask DisposeAsync() => store.DisposeAsync();

    private async Task<T> RetryAsync<T>(Func<Task<T>> call, CancellationToken cancellation)
    {
        ResilienceContext context = ResilienceContextPool.Shared.Get(cancellation);
        context.Properties.Set(Start, Stopwatch.GetTimestamp());
        try
        {
            return await _pipeline.ExecuteAsync(_ => new ValueTask<T>(call()), context);
        }
        finally
        {
            ResilienceContextPool.Shared.Return(context);
        }
    }
}
