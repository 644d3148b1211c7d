namespace FixtureMesh.Benchmarks;

internal static class Program
{
    private static readonly OrderedDictionary<string, Func<Bench, Task>> Suites = new()
    {
        ["solver"] = SolverBenchmarks.SolverAsync,
        ["kernels"] = SolverBenchmarks.KernelsAsync,
        ["scale"] = ScaleBenchmarks.ScaleAsync,
        ["full-scale"] = ScaleBenchmarks.FullScaleAsync,
        ["seeds"] = SearchBenchmarks.SeedsAsync,
        ["barrel"] = ShapeBenchmarks.BarrelAsync,
        ["shop"] = ShopBenchmarks.ShopAsync,
        ["plans"] = PlanBenchmarks.PlansAsync,
        ["protection"] = ProtectionBenchmarks.ProtectionAsync,
        ["uncertainty"] = UncertaintyBenchmarks.UncertaintyAsync,
        ["commands"] = CommandBenchmarks.CommandsAsync,
        ["recording"] = HistoryBenchmarks.RecordingAsync,
        ["long-history"] = HistoryBenchmarks.LongHistoryAsync,
        ["ten-years"] = RecordBenchmarks.TenYearsAsync,
        ["store-check"] = RecordBenchmarks.StoreCheckAsync,
        ["load"] = ServiceBenchmarks.LoadAsync,
        ["shift"] = LineBenchmarks.ShiftAsync,
        ["steady"] = LineBenchmarks.SteadyAsync,
        ["pods"] = ServiceBenchmarks.PodsAsync,
    };

    private static async Task<int> Main(string[] args)
    {
        if (args is not [string tool, .. string[] names] || !names.All(Suites.ContainsKey))
        {
            await Console.Error.WriteLineAsync($"usage: benchmarks/run.sh [{string.Join(" | ", Suites.Keys)}]...");
            return 2;
        }

        foreach (string name in names.Length > 0 ? names : [.. Suites.Keys])
        {
            Console.WriteLine($"\n## {name}\n");
            using var bench = new Bench(tool);
            await Suites[name](bench);
        }

        return 0;
    }
}
