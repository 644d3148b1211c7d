using FixtureMesh.History.Runs;
using FixtureMesh.History.Stores;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Google.Protobuf;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace FixtureMesh.Benchmarks;

/// <summary>
/// A server on a store with many aircraft, each with a model and a run, as an older release would leave it.
/// </summary>
internal sealed class AgedPlant(WebApplication host, object[] options, DirectoryInfo history) : IAsyncDisposable
{
    public FixtureMeshClient Client { get; } =
        new(new Uri(host.Services.GetRequiredService<Listeners>().AddressOf("LISTEN")!));

    /// <summary>Have the tool use the same store.</summary>
    public object[] Options => options;

    public required Run Seed { get; init; }

    /// <summary>A time just after the start of the 60th run.</summary>
    public required DateTime Early { get; init; }

    public static async Task<AgedPlant> BuildAsync(Bench bench, int aircraft)
    {
        // The history is in memory-backed storage, since millions of commits to a disk would take hours.
        DirectoryInfo history = Directory.CreateDirectory($"/dev/shm/fixturemesh-bench-{Guid.NewGuid():N}");
        (string data, string events) = (bench[$"data-{aircraft}"], $"sqlite:{history.FullName}/history.db");
        object[] options = ["--data", data, "--events", events, "--json"];
        object[] first = ["optimize", Bench.Wing, "--fasteners", 5, "--method", "greedy", "--run-id", "seed"];
        await bench.MeasureAsync(bench.Tool, [.. first, .. options]);
        DateTime early = await FillAsync(data, events, aircraft);

        Usage catalog = await bench.MeasureAsync(bench.Tool, ["models", "--limit", 1, .. options]);
        Usage ledger = await bench.MeasureAsync(bench.Tool, ["checkpoint", .. options]);
        Usage index = await bench.MeasureAsync(bench.Tool, ["runs", "--label", "serial=7", .. options]);
        Console.WriteLine($"Taking in {aircraft:N0} aircraft, once: the catalog {catalog.Seconds:F0} s, the ledger "
            + $"{ledger.Seconds:F0} s, the index {index.Seconds:F0} s\n");

        WebApplication host = Embedded.EmbeddedServices.BuildHost(Settings.FromEnvironment(
            [new("DATA", data), new("EVENTS", events), new("LISTEN", "http://127.0.0.1:0"),
                new("LOG_LEVEL", "error")]));
        await host.StartAsync();
        var runs = new RunService.RunServiceClient(host.Services.GetRequiredService<Peers>().Local);
        return new(host, options, history)
        {
            Seed = (await runs.GetRunAsync(new() { RunId = "seed" })).Run,
            Early =
            early
        };
    }

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        await host.StopAsync();
        await host.DisposeAsync();
        history.Delete(recursive: true);
    }

    /// <summary>
    /// Each run is a copy of the seed's first and last events, so it is listed like any, but does not verify.
    /// </summary>
    private static async Task<DateTime> FillAsync(string data, string events, int aircraft)
    {
        await using IEventStore store = EventStores.Open(events);
        using var log = new RunLog(store, TimeProvider.System);
        RunSnapshot seed = (await log.FindAsync("seed", default))!;
        var manifest =
            ModelManifest.Parser.ParseFrom(File.ReadAllBytes($"{data}/models/manifests/{seed.Started.Spec.ModelId}"));
        byte[] gaps = File.ReadAllBytes($"{data}/models/arrays/{manifest.Joint.GapArrayIds[0]}");
        DateTime early = default;
        for (int number = 0; number < aircraft; number++)
        {
            BitConverter.TryWriteBytes(gaps, 1 + 1e-7 * number);
            (manifest.Joint.Samples[0], manifest.Joint.GapArrayIds[0]) =
                ($"MSN {number}", Store($"{data}/models/arrays", gaps));
            RunStarted started = seed.Started.Clone();
            started.Spec.ModelId = Store($"{data}/models/manifests", manifest.ToByteArray());
            (started.Spec.Labels["serial"], started.Spec.Labels["station"]) = ($"{number}", $"{number % 2}");
            RunSnapshot run = await log.CreateAsync($"msn-{number}", started, default);
            await log.AppendAsync(run.RunId, run.Head, [seed.Head.Event.Clone()], default);
            early = number == 60 ? DateTime.UtcNow : early;
        }

        return early;
    }

    private static string Store(string folder, byte[] content)
    {
        string id = Hashes.Of(content);
        File.WriteAllBytes(Path.Combine(folder, id), content);
        return id;
    }
}
