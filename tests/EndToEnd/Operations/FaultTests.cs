using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Tests.EndToEnd.Operations;

/// <summary>Real processes and PostgreSQL, on loopback.</summary>
public sealed class FaultTests(Postgres database) : IClassFixture<Postgres>, IDisposable
{
    private static readonly TestJoint Joint = TestJoint.Random(1, nodes: 240, holes: 80, samples: 2);

    private readonly Cluster _cluster = new();

    public void Dispose() => _cluster.Dispose();

    [Fact]
    public async Task Run_ThroughOneFaultAfterAnother_MakesTheDecisionsOfAnUndisturbedOne()
    {
        string store = Cluster.NewAddress();
        string[] solvers = [Cluster.NewAddress(), Cluster.NewAddress(), Cluster.NewAddress()], optimizers = [Cluster.NewAddress(), Cluster.NewAddress()];
        (_cluster.Shared["MODEL_STORE"], _cluster.Shared["SOLVER"], _cluster.Shared["EVENTS"]) = (store, string.Join(",", solvers), database.Url);
        Task<Child> SolverAsync(int index) => _cluster.StartAsync("ContactSolver", solvers[index]);
        Task<Child> OptimizerAsync(int index) => _cluster.StartAsync("Optimizer", optimizers[index], ("INSTANCE", $"replica-{index}"));
        Child[] started = await Task.WhenAll(_cluster.StartAsync("ModelStore", store), SolverAsync(0), SolverAsync(1), OptimizerAsync(0));
        FixtureMeshClient first = _cluster.Client(optimizers[0]), second = _cluster.Client(optimizers[1]);

        // The run has no end of its own, so no fault can come too late.
        RunSpec spec = await StartEndlessRunAsync(first);
        Task<Run> watched = first.WatchAsync("troubled").LastAsync().AsTask();
        await GoesOnAsync(first);
        await OptimizerAsync(1);

        started[1].Kill();
        await GoesOnAsync(second);
        Child added = await (await SolverAsync(2)).SaidAsync("Loading model");
        await started[2].SignalAsync("STOP");
        await GoesOnAsync(second);
        await started[3].SaidAsync($"{new Uri(solvers[1]).Port} is failing");
        await started[2].SignalAsync("CONT");
        started[3].Kill();
        await GoesOnAsync(second);

        // With the store down, the only solver left has yet to load the model.
        started[0].Kill();
        started[2].Kill();
        await added.SignalAsync("TERM");
        (await added.EndAsync()).Succeeded();
        await SolverAsync(0);
        await _cluster.StartAsync("ModelStore", store);
        await GoesOnAsync(second);
        await database.CrashAsync();
        await database.StartAsync();
        await GoesOnAsync(second);

        // The replica that comes back does not own the run, yet cancels it; and the first watch resumes there.
        await OptimizerAsync(0);
        await _cluster.Client(optimizers[0]).Runs.CancelRunAsync(new CancelRunRequest { RunId = "troubled" });
        Run result = await watched.WaitAsync(TimeSpan.FromMinutes(2));

        List<RunEvent> events = await second.EventsAsync("troubled");
        Assert.Equal((RunState.Cancelled, "mes-7", "mes-7"), (result.State, result.Caller, events[^1].Finished.CancelledBy));
        Assert.Equal(["replica-0", "replica-1"], events.Select(happened => happened.Claimed?.Owner).OfType<string>().Distinct());
        Assert.Equal("", (await second.VerifyAsync("troubled", result.HeadHash)).Problem);
        await using TestMesh calm = await TestMesh.StartAsync();
        await calm.StoreAsync(Joint);
        await calm.Client.StartAsync(spec, "calm");
        List<RunEvent> undisturbed = await calm.Client.Runs.ReadHistory(new ReadHistoryRequest { RunId = "calm", Follow = true }).ResponseStream.ReadAllAsync()
            .Select(next => next.Event).Where(happened => happened.Iteration is not null).Take((int)result.Iterations).ToListAsync();
        Assert.Equal(undisturbed.Select(happened => happened.Iteration), events.Select(happened => happened.Iteration).OfType<IterationDecided>());
        Assert.Equal(undisturbed[^1].Progress.Best, events[^1].Progress.Best);
        Assert.All(new[] { Postgres.Password, Cluster.AuthKey, Cluster.ServiceKey, "Bearer ey" }, secret => Assert.DoesNotContain(secret, _cluster.Logs + string.Concat(events.Take(3))));
    }

    [Fact]
    public async Task Optimizer_WhenTheSolversNameGainsAnAddress_UsesTheNewPodDuringTheRun()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && (await Child.RunAsync("unshare", ["-rm", "true"])).Code == 0, "a private mount cannot be made here");
        (int port, string optimizer) = (Child.FreePort(), Cluster.NewAddress());
        (_cluster.Shared["MODEL_STORE"], _cluster.Shared["SOLVER"]) = (Cluster.NewAddress(), $"http://solvers.test:{port}");
        string hosts = _cluster.Files.Write("hosts", "127.0.0.2 solvers.test\n"), lookUp = _cluster.Files.Write("nsswitch", "hosts: files\n"), multi = _cluster.Files.Write("multi", "multi on\n");
        const string Script = """mount --bind "$1" /etc/hosts && mount --bind "$2" /etc/nsswitch.conf && RESOLV_HOST_CONF="$3" exec "$4" """;
        Child[] started = await Task.WhenAll(
            _cluster.StartAsync("ContactSolver", $"http://127.0.0.3:{port}"), _cluster.StartAsync("ContactSolver", $"http://127.0.0.2:{port}"), _cluster.StartAsync("ModelStore", _cluster.Shared["MODEL_STORE"]),
            _cluster.StartAsync(["unshare", "-rm", "sh", "-c", Script, "sh", hosts, lookUp, multi, Child.Built("FixtureMesh.Optimizer")], _cluster.EnvironmentOf("Optimizer", optimizer)));
        FixtureMeshClient client = _cluster.Client(optimizer);
        await StartEndlessRunAsync(client);
        await GoesOnAsync(client);
        Assert.DoesNotContain("Loading model", started[0].Error);

        File.AppendAllText(hosts, "127.0.0.3 solvers.test\n");

        await started[0].SaidAsync("Loading model");
        await started[3].SignalAsync("TERM");
        Assert.Contains("Released run troubled", (await started[3].EndAsync()).Succeeded().Error);
    }

    private static async Task<RunSpec> StartEndlessRunAsync(FixtureMeshClient client)
    {
        string modelId = (await client.UploadAsync(Joint.ToUpload())).ModelId;
        var spec = new RunSpec { ModelId = modelId, Fasteners = 10, TimeLimitSeconds = 3000 };
        await client.StartAsync(spec, "troubled");
        return spec;
    }

    private static async Task GoesOnAsync(FixtureMeshClient client)
    {
        long before = (await client.GetAsync("troubled")).Iterations;
        await Eventually.TrueAsync(async () => await client.GetAsync("troubled") is var run && (run.Error.Length > 0 ? throw new InvalidOperationException(run.Error) : run.Iterations > before + 400));
    }
}
