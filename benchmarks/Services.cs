using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace FixtureMesh.Benchmarks;

/// <summary>The three executables on loopback.</summary>
internal sealed class Services : IDisposable
{
    private readonly List<Process> _processes = [];

    private Services()
    {
    }

    public Uri Address { get; } = NewAddress();

    public Process Optimizer => _processes[^1];

    public IEnumerable<Process> Solvers => _processes[1..^1];

    public Process ModelStore => _processes[0];

    public static async Task<Services> StartAsync(Bench bench, int solvers, int threads = 1)
    {
        var services = new Services();
        Uri store = NewAddress();
        Uri[] pods = [.. Enumerable.Range(0, solvers).Select(_ => NewAddress())];
        foreach ((string name, Uri address) in pods.Select(pod => ("ContactSolver", pod)).Prepend(("ModelStore", store)).Append(("Optimizer", services.Address)))
        {
            var start = new ProcessStartInfo(Path.Combine(Path.GetDirectoryName(bench.Tool)!, "FixtureMesh." + name)) { RedirectStandardError = true };
            start.Environment["FIXTUREMESH_LISTEN"] = $"{address}";
            start.Environment["FIXTUREMESH_DATA"] = bench[name];
            start.Environment["FIXTUREMESH_THREADS"] = $"{threads}";
            (start.Environment["FIXTUREMESH_MODEL_STORE"], start.Environment["FIXTUREMESH_SOLVER"]) = ($"{store}", string.Join<Uri>(",", pods));
            Process process = Process.Start(start)!;
            services._processes.Add(process);
            while (await process.StandardError.ReadLineAsync() is string line && !line.Contains("Application started", StringComparison.Ordinal))
                continue;
            _ = process.StandardError.BaseStream.CopyToAsync(Stream.Null);
        }

        return services;
    }

    public void Dispose() => _processes.ForEach(process =>
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    });

    private static Uri NewAddress()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return new Uri($"http://{listener.LocalEndpoint}");
    }
}
