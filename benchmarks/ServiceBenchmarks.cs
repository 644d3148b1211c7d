using System.Diagnostics;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Benchmarks;

internal static class ServiceBenchmarks
{
    /// <summary>Twenty clients start ten runs each, every start sent twice at once, as by an MES that retries.</summary>
    public static async Task LoadAsync(Bench bench)
    {
        const int Clients = 20, RunsEach = 10;
        using Services services = await Services.StartAsync(bench, solvers: 2);
        using var checker = new FixtureMeshClient(services.Address);
        object[] store = ["optimize", Bench.Wing, "--fasteners", 1, "--server", services.Address, "--json"];
        Usage first = await bench.MeasureAsync(bench.Tool, store);
        string modelId = first.Json.GetProperty("spec").GetProperty("modelId").GetString()!;
        using var bound = new CancellationTokenSource(TimeSpan.FromMinutes(5));
        var whole = Stopwatch.StartNew();
        var times = (await Task.WhenAll(Enumerable.Range(0, Clients).Select(async caller =>
        {
            using var client = new FixtureMeshClient(services.Address);
            List<(double Start, double Result)> own = [];
            for (int run = 0; run < RunsEach; run++)
            {
                var request = new StartRunRequest { RunId = $"{caller}-{run}", Spec = new RunSpec { ModelId = modelId, Fasteners = 5, Method = "local-variations", Seed = caller * RunsEach + run } };
                var watch = Stopwatch.StartNew();
                await Task.WhenAll(Enumerable.Range(0, 2).Select(_ => client.Runs.StartRunAsync(request, cancellationToken: bound.Token).ResponseAsync));
                double started = watch.Elapsed.TotalMilliseconds;
                await client.WatchAsync(request.RunId, bound.Token).LastAsync(bound.Token);
                own.Add((started, watch.Elapsed.TotalMilliseconds));
            }

            return own;
        }))).SelectMany(own => own).ToList();
        double seconds = whole.Elapsed.TotalSeconds;

        var runs = (await checker.Runs.ListRunsAsync(new ListRunsRequest { PageSize = 1000 })).Runs
            .Where(run => run.Spec.Fasteners > 1).ToList();
        int valid = await runs.ToAsyncEnumerable().CountAsync(async (run, token) =>
            run.State == RunState.Finished
                && (await checker.Audit.VerifyRunAsync(new VerifyRunRequest { RunId = run.RunId }, cancellationToken: token)).Verdict.Valid);
        if (runs.Count != times.Count || runs.DistinctBy(run => run.RunId).Count() != times.Count || valid != times.Count)
            throw new InvalidOperationException($"{times.Count} runs were started, {runs.Count} are listed and {valid} are valid");
        Console.WriteLine($"{valid} runs in {seconds:F1} s, each listed once and valid.");
        Console.WriteLine($"Peak memory: optimizer {Peak(services.Optimizer)}, solvers {string.Join(" and ", services.Solvers.Select(Peak))}, model store {Peak(services.ModelStore)} MB.\n");
        Bench.Headings("Latency, ms", "Median", "95%", "99%");
        Bench.Row(["StartRun", .. new[] { 50, 95, 99 }.Select(percent => $"{Bench.Percentile(times.Select(time => time.Start), percent):F0}")]);
        Bench.Row(["Start to result", .. new[] { 50, 95, 99 }.Select(percent => $"{Bench.Percentile(times.Select(time => time.Result), percent):F0}")]);
    }

    /// <summary>The same search on one solver process and on two, and what each iteration costs the optimizer and the solvers.</summary>
    public static async Task PodsAsync(Bench bench)
    {
        Bench.Headings(
            "Joint", "One pod, s", "Two pods, s", "Speed-up", "Solver ms per iteration", "Optimizer ms per iteration", "Event, KB", "Pods per optimizer core");
        foreach ((string path, int fasteners, int solves) in new[] { (Bench.Wing, 5, 150_000), (await PlateJoints.WriteAsync(bench, 4010, 4), 50, 200_000) })
        {
            List<(double Seconds, double SolverMs, double OptimizerMs, double Kilobytes)> figures = [];
            JointUpload joint = JointReader.Read(path).Upload;
            foreach (int solvers in new[] { 1, 2 })
            {
                using Services services = await Services.StartAsync(bench, solvers);
                using var client = new FixtureMeshClient(services.Address);
                var spec = new RunSpec { ModelId = (await client.UploadAsync(joint)).ModelId, Fasteners = fasteners, MaxSolves = solves };
                await client.OptimizeAsync(new RunSpec(spec) { MaxSolves = solves / 2, Seed = 2 });
                (double solverBefore, double optimizerBefore) = (services.Solvers.Sum(Busy), Busy(services.Optimizer));
                Run run = await client.OptimizeAsync(spec);
                (double solver, double optimizer) = (services.Solvers.Sum(Busy) - solverBefore, Busy(services.Optimizer) - optimizerBefore);
                using var history = client.Runs.ReadHistory(new ReadHistoryRequest { RunId = run.RunId });
                double bytes = (await history.ResponseStream.ReadAllAsync().Select(next => next.Event.CalculateSize()).ToListAsync()).Average();
                figures.Add((run.ElapsedSeconds, solver / run.Iterations, optimizer / run.Iterations, bytes / 1000));
            }

            var two = figures[1];
            Bench.Row(
                joint.Joint.Name, $"{figures[0].Seconds:F1}", $"{two.Seconds:F1}", $"{figures[0].Seconds / two.Seconds:F2}",
                $"{two.SolverMs:F2}", $"{two.OptimizerMs:F2}", $"{two.Kilobytes:F1}", $"{two.SolverMs / two.OptimizerMs:F0}");
        }
    }

    private static double Busy(Process process)
    {
        process.Refresh();
        return process.TotalProcessorTime.TotalMilliseconds;
    }

    private static long Peak(Process process)
    {
        process.Refresh();
        return process.PeakWorkingSet64 >> 20;
    }
}
