using FixtureMesh.Optimizer.Solving;
using FixtureMesh.V1;
using Grpc.Core;
using Grpc.Net.Client.Balancer;
using Microsoft.Extensions.DependencyInjection;

namespace FixtureMesh.Tests.InProcess.Operations;

/// <summary>The optimizer's pool over real solver hosts, with a name whose answer the test changes.</summary>
public sealed class SolverPoolTests
{
    [Fact]
    public async Task Calls_WhileTheSolversNameKeepsChangingItsAnswer_AllSucceed()
    {
        await using ServedMesh first = await ServedMesh.StartAsync(), second = await ServedMesh.StartAsync();
        await second.StoreAsync(TestJoint.Random(1));
        var batch =
            new ScoreBatchRequest { ModelId = await first.StoreAsync(TestJoint.Random(1)), Moves = { new Move() } };
        (int one, int other, int dead) = (new Uri(first.Address).Port, new Uri(second.Address).Port, Child.FreePort());
        var name = new ChangingName(one);
        await using ServedMesh host =
            await ServedMesh.StartAsync(("SOLVER", "http://solvers.test:1"), ("OUTAGE_SECONDS", "30"));
        using var pool = ActivatorUtilities.CreateInstance<SolverPool>(host.Services, name);
        int answered = 0;
        using var done = new CancellationTokenSource();
        async Task KeepCallingAsync()
        {
            for (; !done.IsCancellationRequested; Interlocked.Increment(ref answered))
                await pool.CallAsync("run:r", (solver, call) =>
                    solver.ScoreBatchAsync(batch, call).ResponseAsync, default);
        }

        Task[] callers = [.. Enumerable.Range(0, 4).Select(_ => KeepCallingAsync())];
        int[][] answers = [[one], [other], [dead], [one, other], [], [other], [dead, one], [dead], [one]];
        foreach (int[] ports in answers.Concat(answers))
        {
            int enough = ports.Except([dead]).Any() ? answered + 20 : 0;
            name.Answer(ports);
            await Task.Delay(50);
            await Eventually.TrueAsync(() =>
                Task.FromResult(answered >= enough || callers.Any(caller => caller.IsFaulted)));
        }

        await done.CancelAsync();
        Assert.Null(await Record.ExceptionAsync(() => Task.WhenAll(callers)));
    }

    [Fact]
    public async Task Call_ThatOutlastsTheDeadline_SaysSoAndOpensThePodsBreaker()
    {
        await using ServedMesh mesh = await ServedMesh.StartAsync();
        var spec =
            new RunSpec { ModelId = await mesh.StoreAsync(TestJoint.Random(1, nodes: 240, holes: 80)), Fasteners = 12 };
        await mesh.Client.StartAsync(new RunSpec(spec) { TimeLimitSeconds = 3000 }, "endless");
        int opened = 0;
        var pod = new SolverPod("pod-1", TimeSpan.FromMilliseconds(100), _ => opened++);
        async Task<int> HangAsync(CancellationToken token) => await mesh.Client.Runs
            .WatchRun(new() { RunId = "endless" }, cancellationToken: token).ResponseStream.ReadAllAsync(default)
            .CountAsync(default(CancellationToken));
        await pod.CallAsync(_ => Task.FromResult(0), default);

        RpcException failure = await Assert.ThrowsAsync<RpcException>(() => pod.CallAsync(HangAsync, default));

        Assert.Equal((StatusCode.DeadlineExceeded, 1), (failure.StatusCode, opened));
        Assert.Contains(
            "pod-1 took over 0.1 s, the limit in FIXTUREMESH_SOLVER_DEADLINE_SECONDS", failure.Status.Detail);
    }

    private sealed class ChangingName(int firstPort) : ResolverFactory
    {
        private Action<ResolverResult>? _listener;
        private int[] _ports = [firstPort];

        public override string Name => "changing";

        public override Resolver Create(ResolverOptions options) => new Follower(this);

        public void Answer(int[] ports)
        {
            _ports = ports;
            _listener?.Invoke(
                ResolverResult.ForResult([.. ports.Select(port => new BalancerAddress("127.0.0.1", port))]));
        }

        private sealed class Follower(ChangingName name) : Resolver
        {
            public override void Start(Action<ResolverResult> listener)
            {
                name._listener = listener;
                name.Answer(name._ports);
            }
        }
    }
}
