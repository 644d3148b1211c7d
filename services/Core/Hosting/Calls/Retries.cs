using FixtureMesh.Hosting.Telemetry;
using FixtureMesh.V1;
using Grpc.Core;
using Polly;
using Polly.Retry;

namespace FixtureMesh.Hosting.Calls;

/// <summary>Repeats calls to other services, for about half a minute. Every such call is idempotent.</summary>
public sealed class Retries
{
    private readonly ResiliencePipeline _pipeline = new ResiliencePipelineBuilder()
        .AddRetry(new RetryStrategyOptions
        {
            ShouldHandle = attempt => new(IsPassing(attempt.Outcome.Exception)),
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            Delay = TimeSpan.FromMilliseconds(20),
            MaxDelay = TimeSpan.FromSeconds(2),
            MaxRetryAttempts = 20,
            OnRetry = attempt =>
            {
                Instruments.Retries.Add(1, new KeyValuePair<string, object?>("status", $"{((RpcException)attempt.Outcome.Exception!).StatusCode}"));
                return default;
            },
        })
        .Build();

    public static bool IsPassing(Exception? failure) => failure is RpcException call && call.MayPass();

    public async Task<T> RunAsync<T>(Func<CancellationToken, Task<T>> call, CancellationToken cancellation)
    {
        try
        {
            return await _pipeline.ExecuteAsync(async token => await call(token), cancellation);
        }
        catch (RpcException) when (cancellation.IsCancellationRequested)
        {
            throw new OperationCanceledException(cancellation);
        }
    }
}
