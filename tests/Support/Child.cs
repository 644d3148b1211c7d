using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace FixtureMesh.Tests.Support;

/// <summary>A process that a test started. It is ended when disposed of, or at the test's time limit.</summary>
internal sealed class Child : IDisposable
{
    /// <summary>`./test.sh` precompiles the executables, which spares each start most of its time.</summary>
    private static readonly string? Precompiled = Environment.GetEnvironmentVariable("FIXTUREMESH_TEST_EXECUTABLES");

    private static int _portsGiven;

    private readonly Process _process;
    private readonly StringBuilder _out = new(), _error = new();
    private readonly CancellationTokenRegistration _onTimeLimit;

    public Child(string program, IEnumerable<object> words, IEnumerable<KeyValuePair<string, string>>? environment = null, string? folder = null)
    {
        Layers.Require(Layer.EndToEnd, "start a process");
        var start = new ProcessStartInfo(program, words.Select(word => word.ToString()!))
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder ?? Path.GetTempPath(),
        };
        foreach ((string name, string value) in environment ?? [])
            start.Environment[name] = value;
        _process = Process.Start(start)!;
        _process.OutputDataReceived += (_, line) => Append(_out, line.Data);
        _process.ErrorDataReceived += (_, line) => Append(_error, line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
        _onTimeLimit = TestContext.Current.CancellationToken.Register(Kill);
    }

    public static string Executables => Precompiled ?? AppContext.BaseDirectory;

    public static string ToolPath => Built("fixturemesh");

    public string Out => Read(_out);

    public string Error => Read(_error);

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public static string Built(string executable) => Path.Combine(Executables, executable);

    public static async Task<ToolResult> RunAsync(
        string program, IEnumerable<object> words, IEnumerable<KeyValuePair<string, string>>? environment = null, string? folder = null)
    {
        using var child = new Child(program, words, environment, folder);
        return await child.EndAsync();
    }

    /// <summary>Builds a copy of the source. One node is cheapest, as other tests keep the other cores busy.</summary>
    public static async Task BuildAsync(string folder, params object[] words)
    {
        Dictionary<string, string> environment = new()
        {
            ["MSBUILDDISABLENODEREUSE"] = "1",
            ["DOTNET_TieredPGO"] = "0",
            ["RunAnalyzers"] = "false",
        };
        (await RunAsync("dotnet", [.. words, "-maxCpuCount:1"], environment, folder)).Succeeded();
    }

    /// <summary>A loopback port below the range that outgoing connections take theirs from. The next one is not given out either.</summary>
    public static int FreePort()
    {
        while (true)
        {
            int port = 20_000 + 2 * ((Environment.ProcessId * 97 + Interlocked.Increment(ref _portsGiven)) % 6000);
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, port);
                listener.Start();
                return port;
            }
            catch (SocketException)
            {
                // Taken: try the next.
            }
        }
    }

    public async Task<ToolResult> EndAsync()
    {
        await _process.WaitForExitAsync();
        return new ToolResult(_process.ExitCode, Out, Error);
    }

    /// <summary>Waits until the process has printed a phrase.</summary>
    public async Task<Child> SaidAsync(string phrase)
    {
        await Eventually.TrueAsync(() => Task.FromResult((Out + Error).Contains(phrase, StringComparison.Ordinal) || HasExited));
        Assert.False(HasExited, Out + Error);
        return this;
    }

    public async Task SignalAsync(string signal) => (await RunAsync("bash", ["-c", $"kill -{signal} {_process.Id}"])).Succeeded();

    public void Kill()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
    }

    public void Dispose()
    {
        _onTimeLimit.Dispose();
        Kill();
        _process.Dispose();
    }

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
            text.Append(line is null ? "" : line + "\n");
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
            return text.ToString();
    }
}

internal static class Eventually
{
    /// <summary>Polls a condition. The time limit only keeps a broken test from hanging.</summary>
    public static async Task TrueAsync(Func<Task<bool>> condition)
    {
        for (var waited = Stopwatch.StartNew(); !await condition(); await Task.Delay(20))
            Assert.True(waited.Elapsed < TimeSpan.FromSeconds(90), "the condition never came true");
    }
}
