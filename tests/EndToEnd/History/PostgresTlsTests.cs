using FixtureMesh.History.Stores;

namespace FixtureMesh.Tests.EndToEnd.History;

public sealed class PostgresTlsTests(Postgres server) : IClassFixture<Postgres>
{
    [Fact]
    public async Task Connect_WithEachModeAndRoot_SucceedsExactlyWherePsqlDoes()
    {
        using var folder = new Scratch();
        string[] roots = [await server.UseTlsAsync(), Certificates.WriteTo(folder).Certificate, folder["absent.crt"]];
        string[] modes = ["disable", "prefer", "require", "verify-ca", "verify-full"];
        List<(string Url, bool Connects)> byPsql = [], byUs = [];

        foreach (string url in modes.SelectMany(_ => roots, (mode, root) => $"?sslmode={mode}&sslrootcert={root}"))
        {
            ToolResult psql = await Child.RunAsync("psql", [server.Url + url, "-Xwc", "SELECT 1"]);
            byPsql.Add((url, psql.Code == 0));
            byUs.Add((url, await FailureAsync(server.Url + url) is null));
        }

        Assert.Equal(byPsql, byUs);
        Assert.Contains("certificate", await FailureAsync($"{server.Url}?sslmode=require&sslrootcert={roots[1]}"));
        Assert.Contains("certificate", await FailureAsync($"{server.Url}?sslrootcert=system"));
    }

    [Fact]
    public async Task Connect_WithAModeAndAWrongRootFromTheEnvironment_IsRefusedWithItsCause()
    {
        using var folder = new Scratch();
        await server.UseTlsAsync();

        ToolResult result = await Child.RunAsync(
            Path.Combine(Child.Executables, "fixturemesh"),
            ["runs", "--events", server.Url, "--data", folder["data"]],
            [new("PGSSLMODE", "verify-ca"), new("PGSSLROOTCERT", Certificates.WriteTo(folder).Certificate)]);

        Assert.NotEqual(0, result.Code);
        Assert.Contains("sslrootcert", result.Error);
    }

    private static async Task<string?> FailureAsync(string url)
    {
        await using IEventStore store = EventStores.Open(url, patience: TimeSpan.Zero);
        Exception? failure = await Record.ExceptionAsync(() => store.ReadLastAsync("s", default));
        return failure is null ? null : Assert.IsType<EventStoreException>(failure).Message;
    }
}
