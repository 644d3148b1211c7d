using FixtureMesh.Hosting.Calls;
using Grpc.Core;
using Polly;
using Polly.CircuitBreaker;
using Polly.Timeout;

namespace FixtureMesh.Optimizer.Solving;

/// <summary>One solver replica, with a deadline and a circuit breaker of its own, so that a bad one costs the others nothing.</summary>
internal sealed class SolverPod
{
    public static readonly TimeSpan Break = TimeSpan.FromSeconds(1);

    private readonly CircuitBreakerStateProvider _breaker = new();
    private readonly ResiliencePipeline _pipeline;

    public SolverPod(string address, TimeSpan deadline, Action<SolverPod> onOpened)
    {
        Address = address;
        _pipeline = new ResiliencePipelineBuilder()
            .AddCircuitBreaker(new CircuitBreakerStrategyOptions
            {
                // A pod answers thousands of calls before it fails, so any failure at all must tip the ratio.
                // A pod that sheds load is busy, not broken.
                FailureRatio = 1e-9,
                MinimumThroughput = 2,
                SamplingDuration = deadline + TimeSpan.FromMinutes(1),
                BreakDuration = Break,
                StateProvider = _breaker,
                ShouldHandle = call => new(!call.Context.CancellationToken.IsCancellationRequested && (call.Outcome.Exception is TimeoutRejectedException
                    || (Retries.IsPassing(call.Outcome.Exception) && call.Outcome.Exception is not RpcException { StatusCode: StatusCode.ResourceExhausted }))),
                OnOpened = _ =>
                {
                    onOpened(this);
                    return default;
                },
            })
            .AddTimeout(deadline)
            .Build();
    }

    public string Address { get; }

    /// <summary>The calls under way. The pool changes it under its lock.</summary>
    public int Calls { get; set; }

    /// <summary>Whether it has passed a health check. A frozen process still accepts connections, so being connected is not enough.</summary>
    public bool HasAnswered { get; set; }

    public bool IsSound => HasAnswered && _breaker.CircuitState == CircuitState.Closed;

    public async Task<T> CallAsync<T>(Func<CancellationToken, Task<T>> call, CancellationToken cancellation)
    {
        try
        {
            return await _pipeline.ExecuteAsync(async token => await call(token), cancellation);
        }
        catch (ExecutionRejectedException rejection)
        {
            throw new RpcException(new Status(StatusCode.Unavailable, $"the solver at {Address}: {rejection.Message}"));
        }
    }
}
