using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Tests.InProcess.Services;

public class RunApiTests
{
    private static readonly TestJoint Joint = TestJoint.Random(1, samples: 2);

    [Fact]
    public async Task Run_ToItsEnd_RecordsTheRequestEveryIterationAndTheResult()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();

        Run run = await mesh.Client.RunAsync(new RunSpec { ModelId = await mesh.StoreAsync(Joint), Fasteners = 3, Method = "local-variations" }, "first");

        List<RunEvent> events = await mesh.Client.EventsAsync("first");
        Assert.Equal((RunState.Finished, StopReason.Completed), (run.State, run.StopReason));
        Assert.Equal((run.Spec, 0.2, 1), (events[0].Started.Spec, run.Spec.Criterion.Tolerance, run.Spec.Seed));
        Assert.Equal(run.Iterations, events.Count(happened => happened.Iteration is not null));
        Assert.Equal(run.Layout, events[^1].Progress.Best.Holes.Select(TestJoint.HoleId));
        Assert.Equal(new Oracle(Joint).Measure(new Domain.HoleSet(events[^1].Progress.Best.Holes)).MaxGap,
            run.Measures.MaxGap, 1e-8);
        Assert.Equal(run, await mesh.Client.GetAsync("first"));
        var page = mesh.Client.Runs.ReadHistory(new ReadHistoryRequest { RunId = "first", FromSequence = 2, Limit = 2 }).ResponseStream.ReadAllAsync();
        Assert.Equal(events[2..4], await page.Select(next => next.Event).ToListAsync());
    }

    [Fact]
    public async Task CheckRun_RefusesWhatStartRunWould_NamesTheHole_AndStartsNothing()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        var good = new RunSpec { ModelId = await mesh.StoreAsync(Joint), Fasteners = 2, Start = { "H1", "H7" } };
        async Task CheckAsync(RunSpec spec) => await mesh.Client.Runs.CheckRunAsync(new() { Spec = spec });

        await CheckAsync(good);
        var refusal = await Assert.ThrowsAsync<RpcException>(() => CheckAsync(new(good) { Forbidden = { "H7" } }));

        Assert.Equal("spec.start: in the start layout, hole H7 is both fastened and forbidden", refusal.Status.Detail);
        await Calls.RefusedAsync(
            StatusCode.InvalidArgument, "spec.fasteners", () => CheckAsync(new(good) { Fasteners = 99 }));
        Assert.Empty((await mesh.Client.Runs.ListRunsAsync(new())).Runs);
    }

    [Fact]
    public async Task StartRun_ManyTimesAtOnceWithOneId_GivesOneRun()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        var spec = new RunSpec { ModelId = await mesh.StoreAsync(Joint), Fasteners = 3 };

        Run[] runs = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => mesh.Client.RunAsync(spec, "once")));

        Assert.Single(runs.Distinct());
        Assert.Single((await mesh.Client.Runs.ListRunsAsync(new ListRunsRequest())).Runs);
        await Calls.RefusedAsync(StatusCode.AlreadyExists, "run_id", () => mesh.Client.StartAsync(new RunSpec(spec) { Seed = 2 }, "once"));
    }

    [Fact]
    public async Task ListRuns_InPagesAndByQuery_GivesTheNewestFirst()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        var spec = new RunSpec { ModelId = await mesh.StoreAsync(Joint), Fasteners = 1 };
        foreach (string id in new[] { "left-1", "right-1", "left-2", "left-3" })
            await mesh.Client.RunAsync(spec, id);

        ListRunsResponse first = await mesh.Client.Runs.ListRunsAsync(new ListRunsRequest { PageSize = 2, Query = "LEFT finished" });
        ListRunsResponse second = await mesh.Client.Runs.ListRunsAsync(new ListRunsRequest { PageSize = 2, Query = "LEFT finished", PageToken = first.NextPageToken });

        Assert.Equal(["left-3", "left-2", "left-1"], first.Runs.Concat(second.Runs).Select(run => run.RunId));
        Assert.Empty(second.NextPageToken);
    }

    [Fact]
    public async Task StartRun_WithABadField_NamesItAndStoresNothing()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        var good = new RunSpec { ModelId = await mesh.StoreAsync(Joint), Fasteners = 2 };
        Task Refused(string field, RunSpec spec, string id = "") => Calls.RefusedAsync(StatusCode.InvalidArgument, field, () => mesh.Client.StartAsync(spec, id));

        await Refused("run_id", good, "a/b");
        await Refused("spec.fasteners", new(good) { Fasteners = 11 });
        await Refused("spec.method", new(good) { Method = "luck" });
        await Refused("spec.start", new(good) { Start = { "H1" } });
        await Refused("spec.start", new(good) { Start = { "H1", "H1" } });
        await Refused("spec.max_solves", new(good) { MaxSolves = 1 });
        await Refused("spec.time_limit_seconds", new(good) { TimeLimitSeconds = double.NaN });
        await Calls.RefusedAsync(StatusCode.NotFound, "spec.model_id", () => mesh.Client.StartAsync(new(good) { ModelId = new string('0', 64) }));
        await Calls.RefusedAsync(StatusCode.NotFound, "run_id", () => mesh.Client.GetAsync("absent"));
        Assert.Empty((await mesh.Client.Runs.ListRunsAsync(new ListRunsRequest())).Runs);
    }
}
