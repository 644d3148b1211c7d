using System.Text.RegularExpressions;
using FixtureMesh.History.Stores;
using FixtureMesh.Tests.InProcess.History;

namespace FixtureMesh.Tests.EndToEnd.History;

/// <summary>PgBouncer in transaction mode, with fewer connections to the server than it has clients.</summary>
public sealed class Bouncer : IAsyncLifetime
{
    private readonly Postgres _server = new();
    private readonly Scratch _folder = new();
    private Child? _process;

    public int Port { get; } = Child.FreePort();

    public async ValueTask InitializeAsync()
    {
        await _server.InitializeAsync();
        string settings = _folder.Write("pgbouncer.ini", $"""
            [databases]
            postgres = host=127.0.0.1 port={_server.Port}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {Port}
            unix_socket_dir =
            auth_type = scram-sha-256
            auth_file = {_folder.Write("users", $"\"fixturemesh\" \"{Postgres.Password}\"\n")}
            pool_mode = transaction
            default_pool_size = 2
            """);
        await Postgres.HandOverAsync(_folder.Root);
        string program = File.Exists("/usr/sbin/pgbouncer") ? "/usr/sbin/pgbouncer" : "pgbouncer";
        _process = await new Child("env", Postgres.Unprivileged(program, settings)).SaidAsync("process up");
    }

    public async ValueTask DisposeAsync()
    {
        _process?.Dispose();
        await _server.DisposeAsync();
        _folder.Dispose();
    }
}

public sealed class PgBouncerStoreTests(Bouncer bouncer) : EventStoreContract, IClassFixture<Bouncer>
{
    protected override string ConnectionString => Postgres.UrlOf(bouncer.Port);
}

/// <summary>PostgreSQL as a database team runs it.</summary>
public sealed class ManagedPostgresTests(Postgres server) : IClassFixture<Postgres>
{
    [Fact]
    public async Task Append_WithAStandbyListedFirst_GoesToThePrimaryAndFollowsAFailover()
    {
        await using var primary = new Postgres();
        await primary.InitializeAsync();
        await using Postgres standby = await primary.AddStandbyAsync();
        string both = Postgres.UrlOf(standby.Port, primary.Port);
        await using IEventStore store = EventStores.Open(both);
        await using IEventStore asked = EventStores.Open(both + "?target_session_attrs=read-write");
        await using IEventStore reader =
            EventStores.Open(Postgres.UrlOf(primary.Port, standby.Port) + "?target_session_attrs=standby");
        await using IEventStore alone = EventStores.Open(standby.Url + "?target_session_attrs=primary");

        Assert.True(await AppendAsync(store, 0) && await AppendAsync(asked, 1));
        const string Replicated = "SELECT count(to_regclass('fixturemesh.format'))";
        await Eventually.TrueAsync(async () => await Postgres.ExecuteAsync(standby.Url, Replicated) is 1L);
        await reader.WaitAsync("s", 1, default);
        Exception[] refused = await Task.WhenAll(FailureOf(AppendAsync(reader, 2)), FailureOf(AppendAsync(alone, 2)));
        Assert.Contains("read-only", refused[0].Message);
        Assert.Contains("no host is primary", refused[1].Message);

        await primary.CrashAsync();
        await standby.PromoteAsync();

        Assert.True(await AppendAsync(store, 2));
        Assert.Equal(3, (await asked.ReadAsync("s", 0, 9, default)).Count);
    }

    [Fact]
    public async Task Append_ByTheOwnerOfAnEmptySchema_NeedsNoRightOnTheDatabase()
    {
        await using IEventStore store =
            EventStores.Open(await DatabaseAsync("owned", "CREATE SCHEMA fixturemesh AUTHORIZATION owned"));

        Assert.True(await AppendAsync(store, 0));
    }

    [Fact]
    public async Task Append_WithASettingThatNpgsqlAllowsOnlyForOneHost_Works()
    {
        await using IEventStore store = EventStores.Open(server.Url + "?multiplexing=true");

        Assert.True(await AppendAsync(store, 0));
    }

    [Fact]
    public async Task Run_OnTheTablesThatTheManualGives_NeedsOnlyToReadAndInsert()
    {
        string url = await DatabaseAsync("made", TablesOfTheManual("made"));
        await using TestMesh mesh = await TestMesh.StartAsync(null, ("EVENTS", url));

        V1.Run run =
            await mesh.Client.RunAsync(new() { ModelId = await mesh.StoreAsync(TestJoint.Random(1)), Fasteners = 2 });

        Assert.True((await mesh.Client.VerifyAsync(run.RunId)).Valid);
    }

    [Theory]
    [InlineData("keyless", "ALTER TABLE fixturemesh.events DROP CONSTRAINT events_pkey", "primary key")]
    [InlineData("blank", "DELETE FROM fixturemesh.format", "holds no version")]
    [InlineData("bare", "DROP SCHEMA fixturemesh CASCADE", "docs/operations.md")]
    public async Task Append_OnTablesThatWereMadeWrongly_SaysWhatIsMissing(string name, string mistake, string cause)
    {
        await using IEventStore store = EventStores.Open(await DatabaseAsync(name, TablesOfTheManual(name) + mistake));

        EventStoreException failure = await Assert.ThrowsAsync<EventStoreException>(() => AppendAsync(store, 0));

        Assert.Contains(cause, failure.Message);
        Assert.False(failure.IsTransient);
    }

    private static async Task<Exception> FailureOf(Task call) =>
        await Assert.ThrowsAsync<EventStoreException>(() => call);

    private static Task<bool> AppendAsync(IEventStore store, long position) =>
        store.AppendAsync("s", position, [new NewEvent("Test", [1])], default);

    private static string TablesOfTheManual(string account) =>
        Regex.Match(File.ReadAllText(Repository.At("docs/operations.md")), "```sql\n(.*?)```", RegexOptions.Singleline)
            .Groups[1].Value.Replace("ACCOUNT", account);

    /// <summary>Makes a database and an account of one name, and returns that account's connection string.</summary>
    private async Task<string> DatabaseAsync(string name, string sql)
    {
        await Postgres.ExecuteAsync(server.Url, $"CREATE ROLE {name} LOGIN PASSWORD 'pw'");
        await Postgres.ExecuteAsync(server.Url, $"CREATE DATABASE {name}");
        await Postgres.ExecuteAsync($"{server.Url}?database={name}", sql);
        return $"postgresql://{name}:pw@127.0.0.1:{server.Port}/{name}";
    }
}
