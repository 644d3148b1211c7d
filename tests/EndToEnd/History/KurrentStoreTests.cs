using System.Security.Cryptography.X509Certificates;
using FixtureMesh.History.Stores;
using FixtureMesh.History.Stores.Kurrent;
using FixtureMesh.Tests.InProcess.History;

namespace FixtureMesh.Tests.EndToEnd.History;

public sealed class KurrentPeer : IAsyncLifetime
{
    private readonly Scratch _folder = new();
    private Child? _process;

    public int[] Ports { get; } = [Child.FreePort(), Child.FreePort(), Child.FreePort()];

    public string Url(string hosts, string password = "p@ss wörd") => $"esdb://auditor:{password}@{hosts}?tlsCaFile={_folder["tls.crt"]}";

    /// <summary>The root of users' certificates. Without one, users give a password.</summary>
    internal string UserRoot { get; init; } = "-";

    internal bool NamesItsAddress { get; init; } = true;

    internal string Root => _folder["tls.crt"];

    public async ValueTask InitializeAsync()
    {
        (string certificate, string key) = Certificates.WriteTo(_folder, NamesItsAddress);
        object[] words =
            [Repository.At("tests/EndToEnd/History/kurrent-peer.mjs"), certificate, key, UserRoot,
                .. Ports.Cast<object>()];
        _process = await new Child("node", words).SaidAsync("ready");
    }

    public ValueTask DisposeAsync()
    {
        _process?.Dispose();
        _folder.Dispose();
        return ValueTask.CompletedTask;
    }
}

/// <summary>Set FIXTUREMESH_TEST_KURRENTDB to a connection string to run the contract against a real server. The faults always use the peer.</summary>
public sealed class KurrentStoreTests(KurrentPeer peer) : EventStoreContract, IClassFixture<KurrentPeer>
{
    protected override string ConnectionString => Environment.GetEnvironmentVariable("FIXTUREMESH_TEST_KURRENTDB") ?? Cluster;

    private string Cluster => peer.Url(string.Join(",", peer.Ports.Select(port => $"127.0.0.1:{port}")));

    private string OneNode => $"127.0.0.1:{peer.Ports[0]}";

    [Theory]
    [InlineData("lost-reply")]
    [InlineData("election")]
    public async Task Append_ThroughOneNodeOfATroubledCluster_StoresEachEventOnce(string fault)
    {
        await using IEventStore store = EventStores.Open(peer.Url(OneNode));

        for (int position = 0; position < 4; position++)
            Assert.True(await store.AppendAsync(fault, position, Events(position), default));

        Assert.Equal([0, 1, 2, 3], await ValuesAsync(store, fault));
    }

    [Fact]
    public async Task Discover_WithADeadSeed_FindsTheLeaderWithoutARedirect()
    {
        await using var unretried = new KurrentEventStore(new KurrentSettings(peer.Url($"127.0.0.1:{Child.FreePort()},{OneNode}").Replace("esdb", "kurrentdb+discover")));

        Assert.True(await unretried.AppendAsync(Stream, 0, Events(1), default));
    }

    [Fact]
    public async Task Call_ThatTheServerOrTlsRefuses_SaysWhy()
    {
        static async Task<string> FailureAsync(string url, int bytes = 1)
        {
            await using var store = new KurrentEventStore(new KurrentSettings(url));
            return (await Assert.ThrowsAsync<EventStoreException>(() =>
                store.AppendAsync("low-limit", 0, [new NewEvent("Test", new byte[bytes])], default))).Message;
        }

        Assert.Contains("MaxAppendSize", await FailureAsync(Cluster, 2000));
        Assert.Contains("password was refused", await FailureAsync(peer.Url(OneNode, "other")));
        Assert.Contains("certificate", await FailureAsync($"esdb://{OneNode}"));
    }

    [Fact]
    public async Task Append_WithAUsersCertificateAndARootInDer_ReachesALeaderThatGossipNamesByItsAddress()
    {
        using var folder = new Scratch();
        (string user, string key) = Certificates.WriteTo(folder);
        await using var strict = new KurrentPeer { UserRoot = user, NamesItsAddress = false };
        await strict.InitializeAsync();
        string root = folder.Write("ca.der", X509CertificateLoader.LoadCertificateFromFile(strict.Root).RawData);
        async Task<string?> FailureAsync(string host, string keys)
        {
            var settings =
                new KurrentSettings($"kurrentdb+discover://{host}:{strict.Ports[0]}?maxDiscoverAttempts=1&{keys}");
            await using var store = new KurrentEventStore(settings);
            return (await Record.ExceptionAsync(() => store.ReadLastAsync(Stream, default)))?.Message;
        }

        string asUser = $"userCertFile={user}&userKeyFile={key}";
        Assert.Null(await FailureAsync("localhost", $"tlsCAFile={root}&{asUser}"));
        Assert.Null(await FailureAsync("127.0.0.1", $"tlsVerifyCert=false&{asUser}"));
        Assert.NotNull(await FailureAsync("localhost", $"tlsCaFile={root}"));
        Assert.Contains("names neither", await FailureAsync("127.0.0.1", $"tlsCaFile={root}&{asUser}"));
        Assert.Contains("not from the CA", await FailureAsync("localhost", $"tlsCaFile={user}&{asUser}"));
        Assert.False(new KurrentSettings("esdb://localhost?tls=false&tlsCaFile=absent.pem").UsesTls);
    }

    [Theory]
    [InlineData("esdb://user:hush@localhost?tsl=false", "unknown key 'tsl'")]
    [InlineData("esdb://user:hush@localhost?tls=false&TLS=true", "given once")]
    [InlineData("esdb://user:hush@localhost?tls=maybe", "true or false")]
    [InlineData("postgresql://user:hush@localhost/db?colour=red", "the key 'colour'")]
    [InlineData("postgresql:Host=localhost;Password=hush;Colour=red", "the key 'colour'")]
    [InlineData("postgresql://user@localhost/db?sslmode=hush", "value of 'sslmode'")]
    [InlineData("postgresql://user:hush@localhost/db?sslmode=require&sslrootcert=system", "verify-full")]
    [InlineData("mysql://user:hush@localhost", "must start with")]
    public void Open_ABadConnectionString_ExplainsWithoutThePassword(string text, string cause)
    {
        string message = Assert.Throws<FormatException>(() => EventStores.Open(text)).Message;

        Assert.Contains(cause, message);
        Assert.DoesNotContain("hush", message);
    }
}
