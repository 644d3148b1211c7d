using System.Diagnostics;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Benchmarks;

/// <summary>A production line: each aircraft's scan goes in with one call, and the fasteners to add come out.</summary>
internal static class LineBenchmarks
{
    /// <summary>200 aircraft in turn over three joints, while a search for a template takes all that it can.</summary>
    public static async Task ShiftAsync(Bench bench)
    {
        const int Aircraft = 200;
        using Services services = await Services.StartAsync(bench, solvers: 1, threads: 2);
        using var client = new FixtureMeshClient(services.Address);
        List<Station> stations = [];
        foreach (int nodes in new[] { 410, 1210, 4010 })
            stations.Add(await Station.OpenAsync(bench, client, nodes));
        JointUpload cloud = JointReader.Read(await PlateJoints.WriteAsync(bench, 4010, samples: 8)).Upload;
        string cloudId = (await client.UploadAsync(cloud)).ModelId;
        var search = new RunSpec { ModelId = cloudId, Fasteners = 50, TimeLimitSeconds = 3600 };
        await client.Runs.StartRunAsync(new StartRunRequest { RunId = "template", Spec = search });

        for (int aircraft = 0; aircraft < Aircraft; aircraft++)
            await stations[aircraft % stations.Count].ServeAsync(aircraft);

        var cancelling = Stopwatch.StartNew();
        await client.Runs.CancelRunAsync(new CancelRunRequest { RunId = "template" });
        Run template = await client.WatchAsync("template").LastAsync();
        Console.WriteLine($"The template search made {template.Solves:N0} solves in {template.ElapsedSeconds:F0} s, "
            + $"and was {template.State} after {cancelling.Elapsed.TotalSeconds:F1} s.\n");
        Bench.Headings("Nodes", "Aircraft", "Met", "Added, mean", "Median, s", "99%, s");
        stations.ForEach(station => Summarize(station.Nodes, station.Answers));
        Summarize("All", [.. stations.SelectMany(station => station.Answers)]);
        Console.WriteLine();
        Bench.Headings("Memory, MB", "Optimizer", "Solver", "Model store");
        ShowMemory("Peak", services, process => process.PeakWorkingSet64);
    }

    /// <summary>The services' resident memory over a thousand aircraft on one joint.</summary>
    public static async Task SteadyAsync(Bench bench)
    {
        using Services services = await Services.StartAsync(bench, solvers: 1, threads: 2);
        using var client = new FixtureMeshClient(services.Address);
        Station station = await Station.OpenAsync(bench, client, nodes: 1210);
        Bench.Headings("After aircraft", "Optimizer, MB", "Solver, MB", "Model store, MB");
        for (int aircraft = 1; aircraft <= 1000; aircraft++)
        {
            await station.ServeAsync(aircraft);
            if (aircraft is 10 or 100 or 250 or 500 or 1000)
                ShowMemory(aircraft, services, process => process.WorkingSet64);
        }
    }

    private static void Summarize(object name, List<Answer> answers) => Bench.Row(
        name,
        answers.Count,
        answers.Count(answer => answer.IsMet),
        $"{answers.Average(answer => answer.Added):F1}",
        $"{Bench.Median(answers.Select(answer => answer.Seconds)):F2}",
        $"{Bench.Percentile(answers.Select(answer => answer.Seconds), 99):F2}");

    private static void ShowMemory(object name, Services services, Func<Process, long> bytesOf)
    {
        Process[] processes = [services.Optimizer, services.Solvers.Single(), services.ModelStore];
        Array.ForEach(processes, process => process.Refresh());
        Bench.Row([name, .. processes.Select(process => (object)(bytesOf(process) >> 20))]);
    }

    private sealed record Answer(double Seconds, int Added, bool IsMet);

    /// <summary>One joint, with a template that was found for a typical gap.</summary>
    private sealed record Station(FixtureMeshClient Client, int Nodes, double Length, RunSpec Spec)
    {
        private const int NodesPerFastener = 80;

        public List<Answer> Answers { get; } = [];

        public static async Task<Station> OpenAsync(Bench bench, FixtureMeshClient client, int nodes)
        {
            JointUpload joint = JointReader.Read(await PlateJoints.WriteAsync(bench, nodes, samples: 1)).Upload;
            string modelId = (await client.UploadAsync(joint)).ModelId;
            Run template = await client.OptimizeAsync(
                new RunSpec { ModelId = modelId, Fasteners = nodes / NodesPerFastener, MaxSolves = 20_000 });
            var spec = new RunSpec { ModelId = modelId, MinFasteners = true, Required = { template.Layout } };
            spec.Criterion = new Criterion { Tolerance = 0.2 };
            return new Station(client, nodes, joint.Joint.Nodes.Max(node => node.X), spec);
        }

        public async Task ServeAsync(int aircraft)
        {
            var measured = new GapSample { Name = $"aircraft {aircraft}", Scans = { Measure(new Random(aircraft)) } };
            var watch = Stopwatch.StartNew();
            Run run = await Client.OptimizeAircraftAsync(Spec, measured);
            if (run.State != RunState.Finished)
                throw new InvalidOperationException($"aircraft {aircraft} is {run.State}: {run.Error}");
            Answers.Add(new Answer(watch.Elapsed.TotalSeconds, run.Added.Count, run.MeetsTarget));
        }

        /// <summary>Two waves about a gap of 1.2 mm, read at as many scattered points as there are nodes.</summary>
        private Scan Measure(Random random)
        {
            (double first, double second) = (7 * random.NextDouble(), 7 * random.NextDouble());
            var scan = new Scan();
            for (int point = 0; point < Nodes; point++)
            {
                (double x, double y) = (Length * random.NextDouble(), 225 * random.NextDouble());
                scan.X.Add(x);
                scan.Y.Add(y);
                scan.Gaps.Add(1.2 + 0.2 * Math.Sin(x / 170 + first) + 0.1 * Math.Sin(x / 90 + y / 110 + second));
            }

            return scan;
        }
    }
}
