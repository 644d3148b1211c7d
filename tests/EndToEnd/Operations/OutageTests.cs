using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Tests.EndToEnd.Operations;

/// <summary>What a caller is told while a part of the mesh is dead or frozen.</summary>
public sealed class OutageTests : IDisposable
{
    private readonly Cluster _cluster = new();

    /// <summary>Only keeps a call that hangs from holding up the test.</summary>
    private static CallOptions Bounded => new(deadline: DateTime.UtcNow.AddSeconds(25));

    public void Dispose() => _cluster.Dispose();

    [Fact]
    public async Task Calls_WithTheModelStoreFrozenOrDead_AreUnavailableAndNameIt()
    {
        string optimizer = Cluster.NewAddress(), store = Cluster.NewAddress();
        (_cluster.Shared["MODEL_STORE"], _cluster.Shared["SOLVER"]) = (store, Cluster.NewAddress());
        Child[] started = await Task.WhenAll(
            _cluster.StartAsync("ModelStore", store), _cluster.StartAsync("ContactSolver", _cluster.Shared["SOLVER"]),
            _cluster.StartAsync("Optimizer", optimizer));
        FixtureMeshClient client = _cluster.Client(optimizer);
        string modelId = (await client.UploadAsync(TestJoint.Random(1).ToUpload())).ModelId;
        var start = new StartRunRequest { Spec = new RunSpec { ModelId = modelId, Fasteners = 2 } };
        var batch = new ScoreBatchRequest { ModelId = modelId, Moves = { new Move() } };
        Task AllFailAsync() => UnavailableAsync(
            $"the model store at {new Uri(store).Authority} is down",
            client.Runs.StartRunAsync(start, Bounded).ResponseAsync,
            client.Models.ListModelsAsync(new(), Bounded).ResponseAsync,
            client.Models.DownloadArray(new() { ArrayId = modelId }, Bounded).ResponseStream.MoveNext(),
            client.Solver.ScoreBatchAsync(batch, Bounded).ResponseAsync);
        await started[2].SaidAsync("is ready");

        await started[0].SignalAsync("STOP");
        await AllFailAsync();
        started[0].Kill();
        await AllFailAsync();

        await _cluster.StartAsync("ModelStore", store);
        Assert.Single((await client.Solver.ScoreBatchAsync(batch, Bounded)).Scores);
        Assert.DoesNotContain("is failing", started[2].Error);
        started[1].Kill();
        await UnavailableAsync("solver", client.Solver.ScoreBatchAsync(batch, Bounded).ResponseAsync);
    }

    [Fact]
    public async Task Archive_OfACancelledRun_IsExportedWithNoSolver()
    {
        string optimizer = Cluster.NewAddress();
        (_cluster.Shared["MODEL_STORE"], _cluster.Shared["SOLVER"]) = (Cluster.NewAddress(), Cluster.NewAddress());
        Child[] started = await Task.WhenAll(
            _cluster.StartAsync("ContactSolver", _cluster.Shared["SOLVER"]),
            _cluster.StartAsync("ModelStore", _cluster.Shared["MODEL_STORE"]),
            _cluster.StartAsync("Optimizer", optimizer));
        FixtureMeshClient client = _cluster.Client(optimizer);
        Model model = await client.UploadAsync(TestJoint.Random(1, nodes: 240, holes: 80).ToUpload());
        await client.StartAsync(new RunSpec { ModelId = model.ModelId, Fasteners = 12, TimeLimitSeconds = 3000 }, "r");
        await client.WatchAsync("r").FirstAsync(run => run.Iterations > 0);
        await client.Runs.CancelRunAsync(new() { RunId = "r" });
        Run cancelled = await client.ResultAsync("r");
        started[0].Kill();

        ToolResult exported = await Child.RunAsync(
            Child.ToolPath,
            ["export", "r", "--out", _cluster.Files["r.archive"], "--server", optimizer, "--json"],
            [new("FIXTUREMESH_TOKEN", Cluster.Token(Hosting.Security.Access.Auditor))]);

        Assert.Equal(cancelled.HeadHash, exported.Json.Text("headHash"));
    }

    [Fact]
    public async Task Calls_WithTheDatabaseFrozenOrDead_AreUnavailableAndNameIt()
    {
        await using var database = new Postgres();
        await database.InitializeAsync();
        await using ServedMesh mesh = await ServedMesh.StartAsync(("EVENTS", database.Url));
        var spec = new RunSpec { ModelId = await mesh.StoreAsync(TestJoint.Random(1)), Fasteners = 2 };
        await mesh.Client.RunAsync(spec, "before");
        Task SearchAsync(string query) =>
            mesh.Client.Runs.ListRunsAsync(new() { Query = query }, Bounded).ResponseAsync;
        Task AllFailAsync() => UnavailableAsync(
            $"PostgreSQL database postgres on 127.0.0.1:{database.Port} is down",
            [
                mesh.Client.Runs.StartRunAsync(new() { Spec = spec }, Bounded).ResponseAsync,
                mesh.Client.Runs.GetRunAsync(new() { RunId = "before" }, Bounded).ResponseAsync,
                .. Enumerable.Repeat("word", 8).Append("").Select(SearchAsync),
            ]);

        await database.SignalAsync("STOP");
        try
        {
            await AllFailAsync();
        }
        finally
        {
            await database.SignalAsync("CONT");
        }

        await database.CrashAsync();
        await AllFailAsync();
        await database.StartAsync();
        Assert.Equal(RunState.Finished, (await mesh.Client.RunAsync(spec)).State);
    }

    [Fact]
    public async Task Run_OfACommandWhoseDatabaseIsDownForLong_GoesOnAfterwards()
    {
        await using var database = new Postgres();
        await database.InitializeAsync();
        await using TestMesh mesh = await TestMesh.StartAsync(
            null, ("EVENTS", database.Url), ("OUTAGE_SECONDS", 0), ("LEASE_SECONDS", 0.5), ("THREADS", 1));
        string modelId = await mesh.StoreAsync(TestJoint.Random(1, nodes: 240, holes: 80));
        await mesh.Client.StartAsync(new RunSpec { ModelId = modelId, Fasteners = 12, TimeLimitSeconds = 3000 }, "r");
        await Eventually.TrueAsync(async () => (await mesh.Client.GetAsync("r")).Iterations > 0);

        await database.CrashAsync();
        await Eventually.TrueAsync(() => Task.FromResult(mesh.Service<Optimizer.Runs.RunScheduler>().Running == 0));
        await database.StartAsync();

        var cancel = new CancelRunRequest { RunId = "r" };
        await Eventually.TrueAsync(async () =>
            await Record.ExceptionAsync(() => mesh.Client.Runs.CancelRunAsync(cancel).ResponseAsync) is null);
        Assert.Equal(
            RunState.Cancelled, (await mesh.Client.ResultAsync("r").WaitAsync(TimeSpan.FromSeconds(40))).State);
    }

    private static async Task UnavailableAsync(string cause, params Task[] calls)
    {
        foreach (Task call in calls)
        {
            RpcException failure = await Assert.ThrowsAsync<RpcException>(() => call);
            Assert.True(failure.StatusCode == StatusCode.Unavailable, failure.Message);
            Assert.Contains(cause, failure.Status.Detail);
        }
    }
}
