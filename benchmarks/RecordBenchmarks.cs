using System.Diagnostics;
using FixtureMesh.V1;
using Google.Protobuf.WellKnownTypes;

namespace FixtureMesh.Benchmarks;

internal static class RecordBenchmarks
{
    private const int Young = 100, Repeats = 15;

    /// <summary>
    /// Asks the same of a young store and an old one, in turns. AIRCRAFT gives the old one another size.
    /// </summary>
    public static async Task TenYearsAsync(Bench bench)
    {
        int aircraft = int.Parse(Environment.GetEnvironmentVariable("AIRCRAFT") ?? "730000");
        await using AgedPlant young = await AgedPlant.BuildAsync(bench, Young);
        await using AgedPlant old = await AgedPlant.BuildAsync(bench, aircraft);
        string jointId = (await young.Client.Models.ListJointsAsync(new())).Joints[0].Own.JointId;
        Task ToolAsync(AgedPlant plant, params object[] words) =>
            bench.MeasureAsync(bench.Tool, [.. words, .. plant.Options]);
        static Task RunsAsync(AgedPlant plant, ListRunsRequest request) =>
            plant.Client.Runs.ListRunsAsync(request).ResponseAsync;
        static Task ModelsAsync(AgedPlant plant, ListModelsRequest request) =>
            plant.Client.Models.ListModelsAsync(request).ResponseAsync;
        (string Name, Func<AgedPlant, Task> Work)[] cases =
        [
            ("The next aircraft: its gaps, and its run to the end", NextAircraftAsync),
            ("The joints", plant => plant.Client.Models.ListJointsAsync(new()).ResponseAsync),
            ("A joint's newest 100 models", plant => ModelsAsync(plant, new() { JointId = jointId, PageSize = 100 })),
            ("One aircraft's models", plant => ModelsAsync(plant, new() { JointId = jointId, Aircraft = "MSN 7" })),
            ("50 models by id", plant => ModelsAsync(plant, new())),
            ("The newest 50 runs", plant => RunsAsync(plant, new())),
            ("50 runs of one station", plant => RunsAsync(plant, new() { Labels = { "station=1" } })),
            ("The run of one serial number", plant => RunsAsync(plant, new() { Labels = { "serial=7" } })),
            ("50 of the oldest runs, by date", plant => RunsAsync(plant, new() { Until = plant.Early.ToTimestamp() })),
            ("A word that no run has", plant => RunsAsync(plant, new() { Query = "absent" })),
            ("50 items of the feed", plant => plant.Client.Feed.ReadFeedAsync(new()).ResponseAsync),
            ("Trends of 100 aircraft", plant =>
                plant.Client.Trends.GetTrendsAsync(new() { JointName = "wing-410" }).ResponseAsync),
            ("The command `optimize`", plant =>
                ToolAsync(plant, "optimize", Bench.Wing, "--fasteners", 5, "--method", "greedy")),
            ("The command `runs --label`", plant => ToolAsync(plant, "runs", "--label", "serial=7")),
        ];

        Bench.Headings("Median, ms", $"{Young} aircraft", $"{aircraft:N0} aircraft");
        foreach ((string name, Func<AgedPlant, Task> work) in cases)
        {
            List<(double Young, double Old)> times = [];
            while (times.Count < Repeats)
                times.Add((await MillisecondsAsync(() => work(young)), await MillisecondsAsync(() => work(old))));
            Bench.Row(name, $"{Bench.Median(times.Select(pair => pair.Young)):N0}",
                $"{Bench.Median(times.Select(pair => pair.Old)):N0}");
        }
    }

    /// <summary>Checks a store of real runs, each on an aircraft of its own.</summary>
    public static async Task StoreCheckAsync(Bench bench)
    {
        const int Runs = 500;
        await using AgedPlant plant = await AgedPlant.BuildAsync(bench, 0);
        for (int run = 1; run < Runs; run++)
            await NextAircraftAsync(plant);
        foreach (string[] depth in new string[][] { [], ["--hashes-only"] })
        {
            Usage check = await bench.MeasureAsync(bench.Tool, ["verify", "--all", .. depth, .. plant.Options]);
            Console.WriteLine($"verify --all {string.Concat(depth)}: {check.Seconds:F1} s for {Runs} runs");
        }
    }

    private static async Task NextAircraftAsync(AgedPlant plant)
    {
        const int Nodes = 410;
        var sample = new GapSample
        {
            Name = "next",
            Measured = new()
            {
                GapUnit = "mm",
                Gaps = { Enumerable.Repeat(1 + Random.Shared.NextDouble() / 100, Nodes) },
            },
        };
        await plant.Client.OptimizeAircraftAsync(plant.Seed.Spec, sample);
    }

    private static async Task<double> MillisecondsAsync(Func<Task> work)
    {
        var watch = Stopwatch.StartNew();
        await work();
        return watch.Elapsed.TotalMilliseconds;
    }
}
