using Polly;
using Polly.Retry;

namespace FixtureMesh.History.Stores;

/// <summary>Rides out a restart or a change of leader. A repeated append has the same ids, so it is never stored twice.</summary>
internal sealed class RetryingEventStore(IEventStore store, int attempts = 10) : IEventStore
{
    private readonly ResiliencePipeline _pipeline = new ResiliencePipelineBuilder()
        .AddRetry(new RetryStrategyOptions
        {
            ShouldHandle = attempt => new(attempt.Outcome.Exception is EventStoreException { IsTransient: true }),
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            Delay = TimeSpan.FromMilliseconds(50),
            MaxDelay = TimeSpan.FromSeconds(2),
            MaxRetryAttempts = attempts,
        })
        .Build();

    public Task<bool> AppendAsync(string stream, long position, IReadOnlyList<NewEvent> events, CancellationToken cancellation) =>
        RetryAsync(() => store.AppendAsync(stream, position, events, cancellation), cancellation);

    public Task<IReadOnlyList<StoredEvent>> ReadAsync(string stream, long position, int count, CancellationToken cancellation) =>
        RetryAsync(() => store.ReadAsync(stream, position, count, cancellation), cancellation);

    public Task<StoredEvent?> ReadLastAsync(string stream, CancellationToken cancellation) =>
        RetryAsync(() => store.ReadLastAsync(stream, cancellation), cancellation);

    public Task WaitAsync(string stream, long position, CancellationToken cancellation) =>
        _pipeline.ExecuteAsync(token => new ValueTask(store.WaitAsync(stream, position, token)), cancellation).AsTask();

    public ValueTask DisposeAsync() => store.DisposeAsync();

    private Task<T> RetryAsync<T>(Func<Task<T>> call, CancellationToken cancellation) =>
        _pipeline.ExecuteAsync(_ => new ValueTask<T>(call()), cancellation).AsTask();
}
