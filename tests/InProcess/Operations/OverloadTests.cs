using FixtureMesh.ContactSolver.Caching;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Tests.InProcess.Operations;

public class OverloadTests
{
    private static readonly TestJoint Joint = TestJoint.Random(1, nodes: 240, holes: 80);

    [Fact]
    public async Task StartRun_PastTheRunningAndQueuedLimits_IsRefusedUntilThereIsRoom()
    {
        await using TestMesh mesh = await TestMesh.StartAsync(
            null, ("MAX_RUNNING", 1), ("MAX_QUEUED", 1), ("SHORT_RUN_SECONDS", 0), ("THREADS", 1));
        var endless = new RunSpec { ModelId = await mesh.StoreAsync(Joint), Fasteners = 12, TimeLimitSeconds = 3000 };
        await mesh.Client.StartAsync(endless, "first");
        await mesh.Client.WatchAsync("first").FirstAsync(run => run.Iterations > 0);
        await mesh.Client.StartAsync(new RunSpec(endless) { MaxSolves = 10 }, "second");

        Assert.Equal(StatusCode.ResourceExhausted, (await Assert.ThrowsAsync<RpcException>(() => mesh.Client.StartAsync(endless, "third"))).StatusCode);
        Assert.Equal(RunState.Queued, (await mesh.Client.GetAsync("second")).State);
        await mesh.Client.Runs.CancelRunAsync(new CancelRunRequest { RunId = "first" });
        Assert.Equal(RunState.Finished, (await mesh.Client.ResultAsync("second")).State);
    }

    [Fact]
    public async Task Solver_WithNoRoomForACall_ShedsItAndARunStillFinishes()
    {
        await using TestMesh mesh = await TestMesh.StartAsync(null, ("MAX_CALLS", 1), ("THREADS", 1));
        string modelId = await mesh.StoreAsync(Joint);
        var scan = new ScanRangeRequest { ModelId = modelId, Range = new LayoutRange { Holes = { Enumerable.Range(0, 80) }, Choose = 9, Count = 1_000_000 } };
        using var stop = new CancellationTokenSource();

        Task<ScanRangeResponse> refused = await Task.WhenAny(Enumerable.Range(0, 2).Select(_ => mesh.Client.Solver.ScanRangeAsync(scan, cancellationToken: stop.Token).ResponseAsync));
        await stop.CancelAsync();

        Assert.Equal(StatusCode.ResourceExhausted, (await Assert.ThrowsAsync<RpcException>(() => refused)).StatusCode);
        Assert.Equal(RunState.Finished, (await mesh.Client.RunAsync(new RunSpec { ModelId = modelId, Fasteners = 4, MaxSolves = 2000 })).State);
    }

    [Fact]
    public async Task ModelCache_PastItsBudget_DropsOldModelsAndLoadsThemAgain()
    {
        await using TestMesh mesh = await TestMesh.StartAsync(null, ("MODEL_CACHE_MB", 1));
        FixtureMeshClient client = mesh.Client;
        List<double> gaps = [];

        foreach (int seed in new[] { 1, 2, 3, 1 })
            gaps.Add((await client.ScoreAsync((await client.UploadAsync(TestJoint.Random(seed, nodes: 240).ToUpload())).ModelId, [[1]], new Criterion()).SingleAsync()).MaxGap);

        Assert.Equal(((2, 2), gaps[0]), (mesh.Service<ModelCache>().Count, gaps[3]));
    }
}
