using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.InProcess.Line;

/// <summary>The long work here never ends by itself, so these test the order of events, and no time.</summary>
public class FairnessTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private static readonly TestJoint Joint = TestJoint.Random(1, nodes: 240, holes: 80);

    [Theory]
    [InlineData("another run", true)]
    [InlineData("long", false)]
    public async Task SolverThreads_AllHeldByEndlessWork_LetASmallCallThroughAndCancel(string name, bool isInOrder)
    {
        var threads = new SolverThreads(1);
        using var stop = new CancellationTokenSource();
        var started = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Task<int> CallAsync(string share, Func<int> work) => Task.Run(() =>
        {
            SolverThreads.BeginCall(new Share(share, isInOrder));
            return threads.RunAsync(work, stop.Token);
        });
        Task<int> endless = CallAsync("long", () =>
        {
            started.SetResult();
            while (true)
                Checkpoint.Pass();
        });
        await started.Task;

        Assert.Equal(7, await CallAsync(name, () => 7).WaitAsync(Patience));
        await stop.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => endless.WaitAsync(Patience));
        Assert.Equal(1, threads.Idle);
    }

    [Fact]
    public async Task ShortRun_BesideAsManyLongOnesAsMayRun_FinishesBeforeThem()
    {
        await using TestMesh mesh = await TestMesh.StartAsync(null, ("MAX_RUNNING", 1), ("THREADS", 1));
        var endless = new RunSpec { ModelId = await mesh.StoreAsync(Joint), Fasteners = 12, TimeLimitSeconds = 3000 };
        foreach (string runId in new[] { "first", "second" })
        {
            await mesh.Client.StartAsync(endless, runId);
            await mesh.Client.WatchAsync(runId).FirstAsync(run => run.Iterations > 0);
        }

        Run brief = await mesh.Client.RunAsync(new RunSpec(endless) { MaxSolves = 10 });

        Assert.Equal(RunState.Finished, brief.State);
        Assert.Equal(RunState.Running, (await mesh.Client.GetAsync("first")).State);
    }

    [Fact]
    public async Task RunOnTrial_ThatTurnsOutLong_WaitsAndThenGoesOnInTheSameLeg()
    {
        await using TestMesh mesh = await TestMesh.StartAsync(
            null, ("MAX_RUNNING", 1), ("SHORT_RUN_SECONDS", 600), ("THREADS", 1));
        var endless = new RunSpec { ModelId = await mesh.StoreAsync(Joint), Fasteners = 12, TimeLimitSeconds = 3000 };
        foreach (string runId in new[] { "first", "second" })
        {
            await mesh.Client.StartAsync(endless, runId);
            await mesh.Client.WatchAsync(runId).FirstAsync(run => run.Iterations > 0);
        }

        mesh.Clock.Skip(TimeSpan.FromSeconds(600));
        await Eventually.TrueAsync(() => Task.FromResult(mesh.Service<Optimizer.Runs.RunScheduler>().Running == 1));
        long paused = (await mesh.Client.GetAsync("second")).Iterations;
        await mesh.Client.Runs.CancelRunAsync(new CancelRunRequest { RunId = "first" });
        await mesh.Client.WatchAsync("second").FirstAsync(run => run.Iterations > paused).AsTask().WaitAsync(Patience);
        await mesh.Client.Runs.CancelRunAsync(new CancelRunRequest { RunId = "second" });

        Assert.Equal(0, (await mesh.Client.ResultAsync("second")).Leg);
        Assert.True((await mesh.Client.VerifyAsync("second")).Valid);
    }
}
