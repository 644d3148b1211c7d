using System.Diagnostics;
using System.Text.Json;

namespace FixtureMesh.Benchmarks;

/// <param name="Output">Standard output, if it was kept.</param>
internal sealed record Usage(double Seconds, double ProcessorSeconds, double PeakMegabytes, string Output)
{
    public JsonElement Json => JsonElement.Parse(Output);
}

/// <summary>A scratch folder, and the published tool to measure.</summary>
internal sealed class Bench(string tool) : IDisposable
{
    public const string Wing = "examples/wing-410/joint.json";

    private readonly DirectoryInfo _scratch = Directory.CreateTempSubdirectory("fixturemesh-bench-");

    public string this[string name] => Path.Combine(_scratch.FullName, name);

    public string Tool => tool;

    public static double Median(IEnumerable<double> values) => Percentile(values, 50);

    public static double Percentile(IEnumerable<double> values, double percent)
    {
        double[] sorted = [.. values.Order()];
        return sorted[(int)Math.Ceiling(percent / 100 * sorted.Length) - 1];
    }

    public static void Row(params object[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static void Headings(params string[] headings)
    {
        Row(headings);
        Row([.. headings.Select(_ => "---")]);
    }

    public Task<Usage> ToolAsync(params object[] words) => MeasureAsync(tool, [.. words, "--json", "--data", this["data"]]);

    /// <summary>Runs a program under GNU time.</summary>
    public async Task<Usage> MeasureAsync(string program, object[] words, bool keepsOutput = true)
    {
        var start = new ProcessStartInfo("/usr/bin/time", ["-f", "%e %U %S %M", "-o", this["usage"], program, .. words.Select(word => $"{word}")])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using Process process = Process.Start(start)!;
        Task<string> error = process.StandardError.ReadToEndAsync();
        string output = keepsOutput ? await process.StandardOutput.ReadToEndAsync() : "";
        await process.StandardOutput.BaseStream.CopyToAsync(Stream.Null);
        await process.WaitForExitAsync();
        if (process.ExitCode != 0)
            throw new InvalidOperationException($"{program} {words[0]} exited {process.ExitCode}: {await error}");
        double[] figures = [.. (await File.ReadAllTextAsync(this["usage"])).Split(' ').Select(double.Parse)];
        return new Usage(figures[0], figures[1] + figures[2], figures[3] / 1024, output);
    }

    public void Dispose() => _scratch.Delete(recursive: true);
}
