using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.V1;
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
    private readonly TimeSpan _deadline;

    public SolverPod(string address, TimeSpan deadline, Action<SolverPod> onOpened)
    {
        (Address, _deadline) = (address, deadline);
        _pipeline = new ResiliencePipelineBuilder()
            .AddCircuitBreaker(new CircuitBreakerStrategyOptions
            {
                // A pod answers thousands of calls before it fails, so any failure at all must tip the ratio.
                FailureRatio = 1e-9,
                MinimumThroughput = 2,
                SamplingDuration = deadline + TimeSpan.FromMinutes(1),
                BreakDuration = Break,
                StateProvider = _breaker,
                ShouldHandle = call =>
                    new(!call.Context.CancellationToken.IsCancellationRequested && IsOwnFault(call.Outcome.Exception)),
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

    /// <summary>Whether a health check has found it to be of an older release.</summary>
    public bool IsOlder { get; set; }

    public bool IsSound => HasAnswered && _breaker.CircuitState == CircuitState.Closed;

    public async Task<T> CallAsync<T>(Func<CancellationToken, Task<T>> call, CancellationToken cancellation)
    {
        try
        {
            return await _pipeline.ExecuteAsync(token => SendAsync(call, token), cancellation);
        }
        catch (TimeoutRejectedException)
        {
            throw Failure(
                StatusCode.DeadlineExceeded,
                $"took over {_deadline.TotalSeconds} s, the limit in {Settings.Prefix}SOLVER_DEADLINE_SECONDS");
        }
        catch (BrokenCircuitException)
        {
            throw Failure(StatusCode.Unavailable, "is failing");
        }
        catch (RpcException failure) when (IsOwnFault(failure))
        {
            throw Failure(StatusCode.Unavailable, $"is down: {failure.Cause()}");
        }
    }

    /// <summary>A pod that sheds load is busy, not broken. Nor is one whose model store is down.</summary>
    private static bool IsOwnFault(Exception? failure) => failure is TimeoutRejectedException
        || (failure is RpcException call && call.IsOutage() && !ModelStoreOutage.Caused(call));

    /// <summary>Polly knows that its time ran out only by an <see cref="OperationCanceledException"/>.</summary>
    private static async ValueTask<T> SendAsync<T>(Func<CancellationToken, Task<T>> call, CancellationToken token)
    {
        try
        {
            return await call(token);
        }
        catch (RpcException) when (token.IsCancellationRequested)
        {
            throw new OperationCanceledException(token);
        }
    }

    private RpcException Failure(StatusCode code, string what) =>
        new(new Status(code, $"the solver at {Address} {what}"));
}
