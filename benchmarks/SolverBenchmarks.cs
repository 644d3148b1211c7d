using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Benchmarks;

internal static class SolverBenchmarks
{
    /// <summary>Processor time per solve through the whole tool, beside two other solvers on the same layouts.</summary>
    public static async Task SolverAsync(Bench bench)
    {
        Bench.Headings("Joint", "Fasteners", "FixtureMesh, µs", "C baseline, µs", "SciPy NNLS, µs", "Times the baseline", "Largest difference, mm");
        foreach ((string path, int fasteners, int count) in new[]
        {
            (Bench.Wing, 5, 200_000), (await PlateJoints.WriteAsync(bench, 1210, 1), 15, 20_000), (await PlateJoints.WriteAsync(bench, 4010, 1), 50, 4000),
        })
        {
            (Joint joint, double[] gaps) = await ExportAsync(bench, path);
            (int[][] layouts, int skipped) = ([.. OneMoveLayouts(joint.Holes.Count, fasteners).Take(count)], count / 10);
            List<Usage> runs = [];
            foreach (int size in new[] { 1, skipped, count })
            {
                await File.WriteAllLinesAsync(
                    bench["layouts.txt"], layouts[..size].Select(layout => string.Join(',', layout.Select(hole => joint.Holes[hole].Id))));
                runs.Add(await bench.ToolAsync("solve", path, "--layouts", bench["layouts.txt"], "--threads", 1));
            }

            double ours = 1e6 * (runs[2].ProcessorSeconds - runs[1].ProcessorSeconds) / (count - skipped);
            await File.WriteAllTextAsync(bench["problem.json"], JsonSerializer.Serialize(new { gaps, layouts = layouts[..(count / 4)], holeNodes = joint.Holes.Select(hole => hole.Node) }));
            JsonElement others = (await bench.MeasureAsync("env", ["OMP_NUM_THREADS=1", "/usr/bin/python3", "benchmarks/reference_solvers.py", bench[""]])).Json;
            double[] found = [.. runs[2].Json.GetProperty("results").EnumerateArray().Select(result => result.GetProperty("maxGap").GetDouble())];
            double difference = others.EnumerateObject()
                .SelectMany(other => other.Value.GetProperty("maxGaps").EnumerateArray().Select((gap, i) => Math.Abs(gap.GetDouble() - found[i]))).Max();
            double? Time(string solver) => others.TryGetProperty(solver, out JsonElement timed) ? timed.GetProperty("microseconds").GetDouble() : null;
            Bench.Row(joint.Name, fasteners, $"{ours:N0}", $"{Time("baseline"):N0}", $"{Time("scipy"):N0}", $"{Time("baseline") / ours:F1}", $"{difference:0e0}");
        }
    }

    /// <summary>The reason for the project's own dense kernels.</summary>
    public static Task KernelsAsync(Bench bench)
    {
        Bench.Headings("Cholesky, rows", "FixtureMesh, ms", "MathNet.Numerics, ms");
        foreach (int size in new[] { 400, 1600 })
        {
            Matrix<double> dense = Matrix<double>.Build.Dense(size, size, (row, column) => Math.Exp(-0.1 * Math.Abs(row - column)));
            var own = new SquareMatrix(size);
            Bench.Row(size, Milliseconds(() =>
            {
                for (int row = 0; row < size; row++)
                    dense.AsColumnMajorArray().AsSpan(row * size, size).CopyTo(own.Row(row));
                Cholesky.Factor(own, leastPivot: 0);
            }), Milliseconds(() => dense.Cholesky()));
        }

        return Task.CompletedTask;
    }

    private static string Milliseconds(Action work) => $"{Bench.Median(Enumerable.Range(0, 5).Select(_ =>
    {
        var watch = Stopwatch.StartNew();
        work();
        return watch.Elapsed.TotalMilliseconds;
    })):F1}";

    /// <summary>Layouts as a search meets them: a nearly even base, with each of its fasteners tried in 20 other holes.</summary>
    private static IEnumerable<int[]> OneMoveLayouts(int holes, int fasteners)
    {
        var random = new SeededRandom(7);
        while (true)
        {
            int[] start = [.. Enumerable.Range(0, fasteners).Select(i => (int)((i + 0.5) * holes / fasteners) + random.Below(9) - 4)];
            for (int moved = 0; moved < fasteners; moved++)
            {
                foreach (int hole in random.Shuffled(Enumerable.Range(0, holes).Except(start)).Take(20))
                    yield return [.. start[..moved], hole, .. start[(moved + 1)..]];
            }
        }
    }

    /// <summary>Writes the sum of the parts' compliances to compliance.bin.</summary>
    private static async Task<(Joint Joint, double[] Gaps)> ExportAsync(Bench bench, string path)
    {
        using Services services = await Services.StartAsync(bench, solvers: 1);
        using var client = new FixtureMeshClient(services.Address);
        Joint joint = (await client.Models.GetModelAsync(new GetModelRequest { ModelId = (await client.UploadAsync(JointReader.Read(path).Upload)).ModelId })).Joint;
        int nodes = joint.Nodes.Count;
        double[] sum = new double[nodes * nodes], gaps = [];
        foreach (Part part in joint.Parts)
            await client.Models.ReadRowsAsync(part.ComplianceArrayId, nodes, (row, values) => Add(values, sum.AsSpan(row * nodes, nodes)), default);
        await client.Models.ReadRowsAsync(joint.GapArrayIds[0], nodes, (_, values) => gaps = [.. values], default);
        File.WriteAllBytes(bench["compliance.bin"], MemoryMarshal.AsBytes(sum.AsSpan()));
        return (joint, gaps);
    }

    private static void Add(double[] values, Span<double> sum)
    {
        for (int i = 0; i < values.Length; i++)
            sum[i] += values[i];
    }
}
