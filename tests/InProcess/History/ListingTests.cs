using System.Net.Http.Json;
using System.Text.Json;
using FixtureMesh.History.Runs;
using FixtureMesh.History.Stores;
using FixtureMesh.Optimizer.Listing;
using FixtureMesh.V1;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace FixtureMesh.Tests.InProcess.History;

public class ListingTests
{
    private static readonly DateTimeOffset Start = new(2026, 3, 1, 0, 0, 0, TimeSpan.Zero);

    [Fact]
    public async Task ListRuns_WithRandomFilters_FindsWhatAPlainSearchOfTheFactsDoes_WhateverStateTheIndexIsIn()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        List<Fact> facts = await FillAsync(mesh, 4 * RunIndex.Block + 9);
        (IEventStore store, RunLog log) = (mesh.Service<IEventStore>(), mesh.Service<RunLog>());
        var random = new Random(5);
        async Task CompareAsync()
        {
            for (int trial = 0; trial < 12; trial++)
            {
                (ListRunsRequest request, Func<Fact, bool> keeps) = RandomFilter(random, facts);
                Assert.Equal(facts.Where(keeps).Select(fact => fact.Id).Reverse(), await AllPagesAsync(mesh, request));
            }
        }

        await CompareAsync();
        Assert.Equal(1, (await store.ReadLastAsync("runs-index-2", default))?.Position);

        // Runs that were indexed before their end now get their verdict.
        foreach (Fact open in facts.Where(fact => fact.Verdict == RunVerdict.Unspecified))
        {
            var end = new RunEvent { Finished = new() { StopReason = StopReason.Cancelled } };
            await log.AppendAsync(open.Id, (await log.FindAsync(open.Id, default))!.Head, [end], default);
            open.Verdict = RunVerdict.Fail;
        }

        await CompareAsync();
        Assert.Equal(3, (await store.ReadLastAsync("runs-index-2", default))?.Position);
        byte[] block = (await store.ReadLastAsync("runs-index-2", default))!.Data;
        block[block.Length / 2] ^= 4;
        Sql.Execute(
            Path.Combine(mesh.Data, "history.db"),
            "UPDATE events SET data = @data WHERE stream = 'runs-index-2' AND position = 3; "
                + "DELETE FROM events WHERE stream = 'runs-index-2' AND position = 1; "
                + "UPDATE events SET position = 1 WHERE stream = 'runs-index-2' AND position = 0",
            block);
        await CompareAsync();
    }

    [Fact]
    public async Task Server_ThatStartsOnAnIndexedStore_ResumesAnOldUnfinishedRunAndReadsNoEndedOne()
    {
        using var data = new Scratch();
        List<Fact> facts;
        await using (TestMesh mesh = await TestMesh.StartAsync(data.Root))
        {
            facts = await FillAsync(mesh, 3 * RunIndex.Block);
            RunIndex index = mesh.Service<RunIndex>();
            await index.ExtendAsync(default);
            Assert.Equal(
                ["r7"], await index.UnfinishedAsync(RunIndex.Block, default).Select(run => run.RunId).ToListAsync());
        }

        await using ServedMesh server = await ServedMesh.StartAsync(("DATA", data.Root));

        Assert.Equal(RunVerdict.Unspecified, facts[7].Verdict);
        Assert.Equal(RunState.Finished, (await server.Client.ResultAsync("r7")).State);
    }

    [Fact]
    public async Task Tool_WithLabels_RecordsThemInTheRequestAndFindsRunsByEachFilter()
    {
        using var tool = new Tool();
        string joint = TestJoint.Random(1).WriteTo(tool.Files);
        Task<ToolResult> OptimizeAsync(string id, params object[] more) =>
            tool.RunAsync(["optimize", joint, "--fasteners", 2, "--run-id", id, "--json", .. more]);
        async Task<IEnumerable<string?>> FindAsync(params object[] filter) =>
            (await tool.JsonAsync(["runs", .. filter])).Items("runs").Select(run => run.Text("runId"));
        JsonElement first =
            (await OptimizeAsync("a", "--label", "serial=104", "--label", "note=a=b; ü", "--tolerance", 9)).Json;
        JsonElement second = (await OptimizeAsync("b", "--label", "serial=1042", "--tolerance", 1e-6)).Json;
        (string time, string modelId) = (second.Text("startTime")!, second.GetProperty("spec").Text("modelId")!);

        Assert.Equal("a=b; ü", first.GetProperty("labels").Text("note"));
        Assert.Equal(["a"], await FindAsync("--label", "serial=104", "--label", "note=a=b; ü"));
        Assert.Equal(["b"], await FindAsync("--verdict", "FAIL", "--model-id", modelId));
        Assert.Equal(["b"], await FindAsync("--since", time, "--until", time[..10]));
        Assert.Equal(["a"], await FindAsync("--until", time));
        Assert.Empty(await FindAsync("--model-id", new string('0', 64)));
        (await OptimizeAsync("a", "--label", "note=a=b; ü", "--label", "serial=104", "--tolerance", 9)).Succeeded();
        (await OptimizeAsync("a", "--label", "serial=105", "--tolerance", 9)).Refused("another request");
        (await OptimizeAsync("c", "--label", "serial")).Refused("--label", "KEY=VALUE");
        (await OptimizeAsync("c", "--label", "serial=")).Refused("--label", "'serial'");
        (await OptimizeAsync("c", "--label", "a=1", "--label", "a=2")).Refused("--label", "twice");
        (await tool.RunAsync("runs", "--since", "03/04/2026")).Refused("--since", "2026-03-01");
        (await tool.RunAsync("runs", "--since", "2026-03-02", "--until", "2026-03-01")).Refused("--until");
        (await tool.RunAsync("runs", "--model-id", "wing")).Refused("--model-id");
        Assert.Contains("serial=104", (await tool.RunAsync("verify", "a")).Out);
    }

    [Fact]
    public async Task JsonApi_FindsAnAircraftsRunByItsLabelsAndTheModelThatWasNamed_AndSaysWhoCancelledIt()
    {
        await using ServedMesh mesh = await ServedMesh.StartAsync();
        string modelId = await mesh.StoreAsync(TestJoint.Random(1, nodes: 240, holes: 80));
        var spec =
            new { modelId, fasteners = 12, timeLimitSeconds = 3000, labels = new { serial = "1&2", sead = "x" } };
        var samples = new[] { new { name = "msn", gaps = Enumerable.Repeat(0.9, 240) } };
        await mesh.Http.PostAsJsonAsync("/v1/runs", new { runId = "r", spec, samples });
        await mesh.Client.Runs.CancelRunAsync(new() { RunId = "r" });
        await mesh.Client.ResultAsync("r");
        async Task<JsonElement[]> FindAsync(string query) =>
            (await (await mesh.Http.GetAsync("/v1/runs?" + query)).JsonAsync()).Items("runs");

        JsonElement found = Assert.Single(await FindAsync(
            $"labels=serial=1%262&labels=sead=x&modelId={modelId}"
            + "&verdict=RUN_VERDICT_FAIL&since=2026-01-01T00:00:00Z"));

        Assert.Equal(("anonymous", modelId), (found.Text("cancelledBy"), found.Text("baseModelId")));
        Assert.Empty(await FindAsync("labels=serial=1%262&labels=sead=y"));
        Assert.Empty(await FindAsync("until=2026-01-01T00:00:00Z"));
        var many = new RunSpec { ModelId = modelId, Fasteners = 1, Labels = { ["a b"] = "1" } };
        await Calls.RefusedAsync(StatusCode.InvalidArgument, "spec.labels", () => mesh.Client.StartAsync(many));
        many.Labels.Clear();
        many.Labels.Add(Enumerable.Range(0, Limits.Labels + 1).ToDictionary(number => $"k{number}", _ => "v"));
        await Calls.RefusedAsync(StatusCode.InvalidArgument, "spec.labels", () => mesh.Client.StartAsync(many));
    }

    private static (ListRunsRequest, Func<Fact, bool>) RandomFilter(Random random, List<Fact> facts)
    {
        Fact like = facts[random.Next(facts.Count)];
        bool Now() => random.Next(3) == 0;
        (bool byStation, bool byModel, bool byVerdict, bool bySince, bool byUntil) =
            (Now(), Now(), !Now(), Now(), Now());
        RunVerdict verdict = Now() ? RunVerdict.Pass : RunVerdict.Fail;
        DateTimeOffset until = like.Time.AddHours(random.Next(1, 200));
        var request = new ListRunsRequest
        {
            PageSize = random.Next(20, 200),
            Labels = { byStation ? [$"station={like.Station}"] : Array.Empty<string>() },
            ModelId = byModel ? like.ModelId : "",
            Verdict = byVerdict ? verdict : default,
            Since = bySince ? like.Time.ToTimestamp() : null,
            Until = byUntil ? until.ToTimestamp() : null,
        };
        return (request, fact =>
            (!byStation || fact.Station == like.Station) && (!byModel || fact.ModelId == like.ModelId)
            && (!byVerdict || fact.Verdict == verdict) && (!bySince || fact.Time >= like.Time)
            && (!byUntil || fact.Time < until));
    }

    private static async Task<List<string>> AllPagesAsync(TestMesh mesh, ListRunsRequest request)
    {
        List<string> ids = [];
        do
        {
            ListRunsResponse page = await mesh.Client.Runs.ListRunsAsync(request);
            ids.AddRange(page.Runs.Select(run => run.RunId));
            request.PageToken = page.NextPageToken;
        }
        while (request.PageToken.Length > 0);
        return ids;
    }

    /// <summary>
    /// Stores copies of the first and last events of a run that passes and one that fails. Some do not end.
    /// </summary>
    private static async Task<List<Fact>> FillAsync(TestMesh mesh, int count)
    {
        string[] models = [await mesh.StoreAsync(TestJoint.Random(1)), await mesh.StoreAsync(TestJoint.Random(2))];
        await using TestMesh elsewhere = await TestMesh.StartAsync();
        await elsewhere.StoreAsync(TestJoint.Random(1));
        async Task<List<RunEvent>> EventsAsync(double tolerance) =>
            await elsewhere.Client.EventsAsync((await elsewhere.Client.RunAsync(
            new RunSpec { ModelId = models[0], Fasteners = 2, Criterion = new() { Tolerance = tolerance } })).RunId);
        (List<RunEvent> passing, List<RunEvent> failing) = (await EventsAsync(9), await EventsAsync(1e-6));
        var clock = new SetClock();
        using var log = new RunLog(mesh.Service<IEventStore>(), clock);
        List<Fact> facts = [];
        for (int i = 0; i < count; i++)
        {
            // Replicas' clocks differ, so the times are not quite in the order of the list.
            var fact = new Fact($"r{i}", $"{i % 11}", models[i % 5 % 2], clock.Now = Start.AddHours(i + i % 3 * 2));
            RunVerdict ended = i % 7 < 3 ? RunVerdict.Fail : RunVerdict.Pass;
            fact.Verdict = i % RunIndex.Block == 7 ? RunVerdict.Unspecified : ended;
            List<RunEvent> like = fact.Verdict == RunVerdict.Pass ? passing : failing;
            RunStarted started = like[0].Started.Clone();
            (started.Spec.ModelId, started.Spec.Labels["station"]) = (fact.ModelId, fact.Station);
            RunSnapshot run = await log.CreateAsync(fact.Id, started, default);
            if (fact.Verdict != RunVerdict.Unspecified)
                await log.AppendAsync(fact.Id, run.Head, [like[^1].Clone()], default);
            facts.Add(fact);
        }

        return facts;
    }

    private sealed record Fact(string Id, string Station, string ModelId, DateTimeOffset Time)
    {
        public RunVerdict Verdict { get; set; }
    }

    private sealed class SetClock : TimeProvider
    {
        public DateTimeOffset Now { get; set; }

        public override DateTimeOffset GetUtcNow() => Now;
    }
}
