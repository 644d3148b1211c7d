using FixtureMesh.History.Stores.Postgres;
using Npgsql;

namespace FixtureMesh.Tests.Support;

/// <summary>A throwaway PostgreSQL cluster on a loopback port.</summary>
public sealed class Postgres : IAsyncLifetime
{
    public const string Password = "s3cret@word";

    private readonly Scratch _folder = new();

    public int Port { get; } = Child.FreePort();

    public string Url => UrlOf(Port);

    public static string UrlOf(params int[] ports) => $"postgresql://fixturemesh:{Uri.EscapeDataString(Password)}@"
        + $"{string.Join(",", ports.Select(port => $"127.0.0.1:{port}"))}/postgres";

    /// <summary>The server and PgBouncer refuse to run as root.</summary>
    public static object[] Unprivileged(params object[] line) => Environment.IsPrivilegedProcess
        ? ["setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups", .. line]
        : line;

    public static async Task HandOverAsync(string folder)
    {
        if (Environment.IsPrivilegedProcess)
            (await Child.RunAsync("chown", ["-R", "postgres", folder])).Succeeded();
    }

    public static async Task<object?> ExecuteAsync(string url, string sql)
    {
        await using var source = NpgsqlDataSource.Create(PostgresAddress.Parse(url));
        return await source.CreateCommand(sql).ExecuteScalarAsync();
    }

    public async ValueTask InitializeAsync()
    {
        string password = _folder.Write("password", Password);
        await HandOverAsync(_folder.Root);
        await RunAsync("initdb", "-U", "fixturemesh", "--pwfile", password, "-A", "scram-sha-256", "--no-sync");
        await StartAsync();
    }

    /// <summary>Starts a hot standby that streams from this server.</summary>
    public async Task<Postgres> AddStandbyAsync()
    {
        var standby = new Postgres();
        await HandOverAsync(standby._folder.Root);
        await standby.RunAsync("pg_basebackup", "-d", Url, "--write-recovery-conf", "--checkpoint=fast", "--no-sync");
        await standby.StartAsync();
        return standby;
    }

    public Task StartAsync() => RunAsync(
        "pg_ctl", "start", "-w", "-l", _folder["log"], "-o",
        $"-p {Port} -c listen_addresses=127.0.0.1 -c unix_socket_directories='' -c synchronous_commit=off");

    /// <summary>Restarts the server with a self-signed certificate, and returns that certificate's file.</summary>
    public async Task<string> UseTlsAsync()
    {
        (string certificate, string key) = Certificates.WriteTo(_folder, namesItsAddress: false);
        (await Child.RunAsync("chmod", ["600", key])).Succeeded();
        await HandOverAsync(_folder.Root);
        await File.AppendAllTextAsync(
            _folder["cluster/postgresql.conf"], $"ssl = on\nssl_cert_file = '{certificate}'\nssl_key_file = '{key}'\n");
        await CrashAsync();
        await StartAsync();
        return certificate;
    }

    public Task PromoteAsync() => RunAsync("pg_ctl", "promote", "-w");

    /// <summary>Stops the server as a crash would: with no checkpoint, and no goodbye to its clients.</summary>
    public Task CrashAsync() => RunAsync("pg_ctl", "stop", "-w", "-m", "immediate");

    /// <summary>Signals the server, and then the processes that it has started.</summary>
    public async Task SignalAsync(string signal)
    {
        string server = File.ReadLines(_folder["cluster/postmaster.pid"]).First();
        string script = $"kill -{signal} {server} && kill -{signal} $(cat /proc/{server}/task/*/children)";
        await Child.RunAsync("bash", ["-c", script]);
    }

    public async ValueTask DisposeAsync()
    {
        if (File.Exists(_folder["cluster/postmaster.pid"]))
            await CrashAsync();
        _folder.Dispose();
    }

    private async Task RunAsync(string tool, params object[] words)
    {
        const string Debian = "/usr/lib/postgresql";
        string program = Directory.Exists(Debian) ? Directory.GetFiles(Debian, tool, SearchOption.AllDirectories).Order().Last() : tool;
        (await Child.RunAsync("env", Unprivileged([program, "-D", _folder["cluster"], .. words]))).Succeeded();
    }
}
