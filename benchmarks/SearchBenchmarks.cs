namespace FixtureMesh.Benchmarks;

/// <summary>How steady the default search is, on joints of varied proportions.</summary>
internal static class SearchBenchmarks
{
    private const int Seeds = 10;

    /// <summary>A run counts as good within this factor of the best that any seed found.</summary>
    private const double Good = 1.01;

    private static readonly (PlateShape Shape, int Samples, int Fasteners)[] Joints =
    [
        (new(3000, 225, 3, 6, 8), 1, 15), (new(3000, 225, 3, 6, 8), 10, 15), (new(2000, 375, 5, 6, 8), 1, 16),
        (new(2000, 375, 5, 5, 6), 8, 14), (new(3000, 375, 5, 6, 8), 4, 24), (new(1000, 525, 7, 5, 6), 1, 12),
        (new(6000, 125, 2, 4, 5), 5, 24), (new(4000, 50, 1, 3, 3), 3, 16), (new(1500, 300, 4, 3, 4), 5, 18),
        (new(1000, 225, 3, 4, 6), 10, 9), (new(5000, 225, 3, 6, 8), 5, 30), (new(2500, 300, 4, 8, 10), 20, 12),
    ];

    public static async Task SeedsAsync(Bench bench)
    {
        Bench.Headings(
            "Length × width, mm", "Rows", "Samples", "Fasteners", "Best gap, mm", "Seeds within 1%", "Worst, %",
            "Median time, s");
        int allGood = 0;
        foreach ((int index, (PlateShape shape, int samples, int fasteners)) in Joints.Index())
        {
            string joint = await PlateJoints.WriteAsync(bench, shape, samples, seed: index + 1);
            List<Usage> runs = [];
            for (int seed = 1; seed <= Seeds; seed++)
                runs.Add(await bench.ToolAsync("optimize", joint, "--fasteners", fasteners, "--seed", seed));

            double[] gaps = [.. runs.Select(run => run.Json.GetProperty("maxGap").GetDouble())];
            int good = gaps.Count(gap => gap <= Good * gaps.Min());
            allGood += good;
            Bench.Row(
                $"{shape.Length:N0} × {shape.Width}", shape.Rows, samples, fasteners, $"{gaps.Min():F4}", good,
                $"{100 * (gaps.Max() / gaps.Min() - 1):F1}", $"{Bench.Median(runs.Select(run => run.Seconds)):F0}");
        }

        Console.WriteLine($"\n{allGood} of {Seeds * Joints.Length} runs are within 1% of their joint's best.");
    }
}
