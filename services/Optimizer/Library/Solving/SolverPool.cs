using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.V1;
using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Net.Client;
using Grpc.Net.Client.Balancer;
using Grpc.Net.Client.Configuration;

namespace FixtureMesh.Optimizer.Solving;

internal delegate Task<T> SolverCall<T>(SolverService.SolverServiceClient solver, CallOptions options);

/// <summary>Gives each call to the least busy solver that is sound, and repeats it on another if that one fails.</summary>
internal sealed class SolverPool : IDisposable
{
    private const string InProcess = "in-process";

    /// <summary>
    /// A run may have so many calls under way even if others fill the pods. The solver then shares fairly.
    /// </summary>
    private const int AlwaysAllowed = 2;

    /// <summary>Grpc.Net.Client looks a name up no more often than this, whatever it is asked for.</summary>
    private static readonly TimeSpan DnsInterval = TimeSpan.FromSeconds(15);

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private readonly Dictionary<string, SolverPod> _pods = [];
    private readonly List<(string Share, TaskCompletionSource<SolverPod> Turn)> _waiting = [];
    private readonly Dictionary<string, int> _underWay = [];
    private readonly Retries _retries;
    private readonly ILogger _logger;
    private readonly ResolverFactory _names;
    private readonly GrpcChannel? _channel;
    private readonly CallInvoker _invoker;
    private readonly TimeSpan _deadline;
    private readonly int _callsPerPod;

    /// <param name="names">Looks up a name that stands for many pods. The default is DNS.</param>
    public SolverPool(
        Settings settings, Peers peers, Retries retries, ILogger<SolverPool> logger, ResolverFactory? names = null)
    {
        (_retries, _logger, _names) = (retries, logger, names ?? new DnsResolverFactory(DnsInterval));
        _deadline = TimeSpan.FromSeconds(settings.Number("SOLVER_DEADLINE_SECONDS", 1800, 0.1, 80_000));
        bool isLocal = peers.Hosts(Peers.SolverName) && !(settings.IsServer && settings.Text("SOLVER") is not null);
        _callsPerPod = (int)settings.Number("SOLVER_CALLS", isLocal ? 4 * settings.Threads : 16, 1, 10_000);
        _channel = isLocal ? null : Open(settings.Addresses("SOLVER") ?? [new Uri($"http://127.0.0.1:{Peers.SolverPort}")], peers.ChannelOptions());
        _invoker = _channel?.CreateCallInvoker() ?? peers.Local;
        if (_channel is null)
            _pods[InProcess] = new SolverPod(InProcess, _deadline, OnFailing) { HasAnswered = true };
        else
            _ = _channel.ConnectAsync();
    }

    /// <summary>The sound solvers that have nothing from this optimizer to do.</summary>
    public int IdlePods
    {
        get
        {
            lock (_pods)
                return _pods.Values.Count(pod => pod.Calls == 0 && pod.IsSound);
        }
    }

    /// <param name="share">Whom the call is for: see <see cref="WorkOwners"/>.</param>
    public Task<T> CallAsync<T>(string share, SolverCall<T> call, CancellationToken cancellation) =>
        _retries.RunAsync(token => CallOnceAsync(share, call, token), cancellation);

    /// <summary>The same for a run, which waits longer for what is down.</summary>
    public Task<T> OutlastAsync<T>(string share, SolverCall<T> call, CancellationToken cancellation) =>
        _retries.OutlastAsync(token => CallOnceAsync(share, call, token), cancellation);

    /// <summary>For a call that must not be repeated, as part of its answer has been passed on.</summary>
    public async Task<T> CallOnceAsync<T>(string share, SolverCall<T> call, CancellationToken cancellation)
    {
        SolverPod pod = await TakeAsync(share, cancellation);
        try
        {
            // The solver in this process lives and dies with its caller, so it needs no breaker.
            var solver = new SolverService.SolverServiceClient(_invoker);
            Task<T> Send(CancellationToken token)
            {
                CallOptions options = To(pod, token);
                options.Headers!.Add(WorkOwners.Header, share);
                return call(solver, options);
            }

            return await (_channel is null ? Send(cancellation) : pod.CallAsync(Send, cancellation));
        }
        finally
        {
            lock (_pods)
            {
                pod.Calls--;
                if (--_underWay[share] == 0)
                    _underWay.Remove(share);
                Dispatch();
            }
        }
    }

    public void Dispose()
    {
        lock (_pods)
            _pods.Clear();
        _channel?.Dispose();
    }

    private static CallOptions To(SolverPod pod, CancellationToken cancellation) =>
        new(new Metadata { { PodBalancer.Header, pod.Address } }, cancellationToken: cancellation);

    /// <summary>One address is a name that may stand for many pods. Several are taken as they are.</summary>
    private GrpcChannel Open(Uri[] addresses, GrpcChannelOptions options)
    {
        var balancer = new PodBalancer(SetReady);
        ResolverFactory resolver = addresses.Length == 1
            ? _names
            : new StaticResolverFactory(_ => addresses.Select(address => new BalancerAddress(address.Host, address.Port)));
        options.Credentials = addresses[0].Scheme == "https" ? ChannelCredentials.SecureSsl : ChannelCredentials.Insecure;
        options.ServiceConfig = new ServiceConfig { LoadBalancingConfigs = { new LoadBalancingConfig(balancer.Name) } };
        options.ServiceProvider = new ServiceCollection().AddSingleton<LoadBalancerFactory>(balancer).AddSingleton(resolver).BuildServiceProvider();
        return GrpcChannel.ForAddress($"{resolver.Name}:///{addresses[0].Host}:{addresses[0].Port}", options);
    }

    private void SetReady(string[] addresses)
    {
        lock (_pods)
        {
            foreach (string gone in _pods.Keys.Except(addresses).ToList())
                _pods.Remove(gone);
            foreach (string address in addresses.Except(_pods.Keys).ToList())
                _ = ProbeAsync(_pods[address] = new SolverPod(address, _deadline, OnFailing));
            Dispatch();
        }
    }

    /// <summary>Waits for as long as the solvers are merely busy, but not for long if there are none.</summary>
    private async Task<SolverPod> TakeAsync(string share, CancellationToken cancellation)
    {
        var turn = new TaskCompletionSource<SolverPod>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_pods)
        {
            _waiting.Add((share, turn));
            Dispatch();
        }

        while (!turn.Task.IsCompleted)
        {
            await ((Task)turn.Task).WaitAsync(Patience, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            lock (_pods)
            {
                if (cancellation.IsCancellationRequested)
                    turn.TrySetCanceled(cancellation);
                else if (!_pods.Values.Any(pod => pod.IsSound))
                    turn.TrySetException(new RpcException(NoSolver()));
                _waiting.RemoveAll(waiter => waiter.Turn == turn && turn.Task.IsCompleted);
            }
        }

        return await turn.Task;
    }

    private Status NoSolver() => new(
        StatusCode.Unavailable,
        _pods.Values.FirstOrDefault(pod => pod.IsOlder) is SolverPod older
            ? $"no solver can be used: the one at {older.Address} {Releases.Older}"
            : "no solver can be reached");

    /// <summary>The run with the fewest calls under way goes first. A caller's own call never waits here.</summary>
    private void Dispatch()
    {
        int Load(string share) => WorkOwners.IsRun(share) ? _underWay.GetValueOrDefault(share) : 0;
        while (_waiting.Count > 0 && _pods.Values.Where(pod => pod.IsSound).MinBy(pod => pod.Calls) is SolverPod pod)
        {
            (string share, TaskCompletionSource<SolverPod> turn) = _waiting.MinBy(waiter => Load(waiter.Share));
            if (pod.Calls >= _callsPerPod && Load(share) >= Math.Min(AlwaysAllowed, _callsPerPod))
                return;
            _waiting.Remove((share, turn));
            turn.SetResult(pod);
            (pod.Calls, _underWay[share]) = (pod.Calls + 1, _underWay.GetValueOrDefault(share) + 1);
        }
    }

    private void OnFailing(SolverPod pod)
    {
        lock (_pods)
        {
            if (!pod.HasAnswered)
                return;
            pod.HasAnswered = false;
        }

        _logger.SolverFailing(pod.Address);
        _ = ProbeAsync(pod);
    }

    /// <summary>A health check, not a batch that a run waits for, is the trial call that admits a pod or closes its breaker again.</summary>
    private async Task ProbeAsync(SolverPod pod)
    {
        // The channel learns of a new pod only after the balancer has told this pool.
        for (TimeSpan pause = TimeSpan.FromMilliseconds(10); ; pause = SolverPod.Break / 2)
        {
            await Task.Delay(pause);
            Task check = pod.CallAsync(token => CheckHealthAsync(pod, token), CancellationToken.None);
            await check.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            lock (_pods)
            {
                if (_pods.GetValueOrDefault(pod.Address) != pod)
                    return;
                pod.IsOlder |= Releases.IsOlder(check.Exception?.InnerException);
                if (!(pod.HasAnswered = check.IsCompletedSuccessfully))
                    continue;
                pod.IsOlder = false;
                _logger.SolverJoined(pod.Address);
                Dispatch();
                return;
            }
        }
    }

    private async Task<bool> CheckHealthAsync(SolverPod pod, CancellationToken cancellation) =>
        (await new Health.HealthClient(_invoker).CheckAsync(new HealthCheckRequest(), To(pod, cancellation).WithDeadline(DateTime.UtcNow + 2 * Patience))).Status
        == HealthCheckResponse.Types.ServingStatus.Serving ? true : throw new RpcException(new Status(StatusCode.Unavailable, "it is draining"));
}
