namespace FixtureMesh.Tests.Support;

/// <summary>A throwaway PostgreSQL cluster on a loopback port.</summary>
public sealed class Postgres : IAsyncLifetime
{
    public const string Password = "s3cret@word";

    private readonly Scratch _folder = new();
    private readonly int _port = Child.FreePort();

    public string Url => $"postgresql://fixturemesh:{Uri.EscapeDataString(Password)}@127.0.0.1:{_port}/postgres";

    public async ValueTask InitializeAsync()
    {
        _folder.Write("password", Password);

        // The server refuses to run as root.
        if (Environment.IsPrivilegedProcess)
            (await Child.RunAsync("chown", ["-R", "postgres", _folder.Root])).Succeeded();
        await RunAsync("initdb", "-U", "fixturemesh", "--pwfile", _folder["password"], "-A", "scram-sha-256", "--no-sync");
        await StartAsync();
    }

    public Task StartAsync() =>
        RunAsync("pg_ctl", "start", "-w", "-l", _folder["log"], "-o", $"-p {_port} -c listen_addresses=127.0.0.1 -c unix_socket_directories='' -c synchronous_commit=off");

    /// <summary>Stops the server as a crash would: with no checkpoint, and no goodbye to its clients.</summary>
    public Task CrashAsync() => RunAsync("pg_ctl", "stop", "-w", "-m", "immediate");

    public async ValueTask DisposeAsync()
    {
        await CrashAsync();
        _folder.Dispose();
    }

    private async Task RunAsync(string tool, params object[] words)
    {
        const string Debian = "/usr/lib/postgresql";
        string program = Directory.Exists(Debian) ? Directory.GetFiles(Debian, tool, SearchOption.AllDirectories).Order().Last() : tool;
        object[] line = [program, "-D", _folder["cluster"], .. words];
        (await Child.RunAsync("env", Environment.IsPrivilegedProcess ? ["setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups", .. line] : line))
            .Succeeded();
    }
}
