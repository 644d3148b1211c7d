using System.Diagnostics;
using FixtureMesh.Formats.Joints;
using FixtureMesh.History.Runs;
using FixtureMesh.History.Stores;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.Sdk;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods;
using FixtureMesh.V1;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace FixtureMesh.Benchmarks;

internal static class HistoryBenchmarks
{
    /// <summary>The same search through the same services, in turn as a recorded run and with its iterations thrown away.</summary>
    public static async Task RecordingAsync(Bench bench)
    {
        const int Pairs = 9;
        await using WebApplication host =
            Embedded.EmbeddedServices.BuildHost(Settings.FromEnvironment([new("DATA", bench["data"])]));
        await host.StartAsync();
        using var client = new FixtureMeshClient(host.Services.GetRequiredService<Peers>().Local);
        JointUpload joint = JointReader.Read(Bench.Wing).Upload;
        string modelId = (await client.UploadAsync(joint)).ModelId;
        Bench.Headings("Method", "Unrecorded, s", "Recorded, s", "Share of the time");
        foreach (string method in new[] { "auto", "mads" })
        {
            RunSpec spec = RunSpecs.Complete(new RunSpec { ModelId = modelId, Fasteners = 5, Method = method });
            SolverPool pool = host.Services.GetRequiredService<SolverPool>();
            var scorer = new RemoteScorer(pool, WorkOwners.OfRun("bare"), modelId, joint.Joint);
            List<(double Bare, double Recorded)> times = [];
            for (int pair = -2; pair < Pairs; pair++)
            {
                var runner = new SearchRunner(
                    SearchMethods.ByName[method], SearchMethods.Version, scorer, new NoJournal(),
                    TimeProvider.System);
                double bare = await TimeAsync(() => runner.RunAsync(RunSpecs.ToRequest(spec, joint.Joint), default));
                double recorded = await TimeAsync(async () => await client.WatchAsync((await client.Runs.StartRunAsync(new StartRunRequest { Spec = spec })).Run.RunId).LastAsync());
                if (pair >= 0)
                    times.Add((bare, recorded));
            }

            Bench.Row(
                method, $"{Bench.Median(times.Select(time => time.Bare)):F3}", $"{Bench.Median(times.Select(time => time.Recorded)):F3}",
                $"{100 * Bench.Median(times.Select(time => 1 - time.Bare / time.Recorded)):F0}%");
        }

        await host.StopAsync();
    }

    /// <summary>Reads ever longer histories with the heap capped far below their size.</summary>
    public static async Task LongHistoryAsync(Bench bench)
    {
        await bench.ToolAsync("optimize", Bench.Wing, "--fasteners", 5, "--method", "mads", "--run-id", "seed");
        await using IEventStore store = EventStores.Open("sqlite:" + bench["data/history.db"]);
        using var log = new RunLog(store, TimeProvider.System);
        List<RunEvent> seed = await log.ReadAsync("seed", 0, follow: false, default).Select(next => next.Event).Take(4).ToListAsync();
        Bench.Headings("Events", "history --json, s", "Peak memory, MB");
        foreach (int events in new[] { 10_000, 100_000, 1_000_000 })
        {
            ChainedEvent? head = (await log.CreateAsync($"n{events}", seed[0].Started.Clone(), default)).Head;
            for (int written = 0; written < events; written += 1000)
                head = await log.AppendAsync($"n{events}", head, [.. Enumerable.Range(0, 1000).Select(_ => seed[3].Clone())], default);
            Usage usage = await bench.MeasureAsync(
                "env", ["DOTNET_GCHeapHardLimit=0x4000000", bench.Tool, "history", $"n{events}", "--json", "--data", bench["data"]], keepsOutput: false);
            Bench.Row($"{events:N0}", $"{usage.Seconds:F1}", $"{usage.PeakMegabytes:F0}");
        }
    }

    private static async Task<double> TimeAsync(Func<Task> work)
    {
        var watch = Stopwatch.StartNew();
        await work();
        return watch.Elapsed.TotalSeconds;
    }

    private sealed class NoJournal : IJournal
    {
        public Search.Engine.Progress Recorded => Search.Engine.Progress.None;

        public ValueTask<Iteration?> ReadNextAsync() => default;

        public ValueTask AppendAsync(Iteration iteration) => default;
    }
}
