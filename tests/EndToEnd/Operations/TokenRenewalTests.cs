using System.Text.Json;
using System.Text.RegularExpressions;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.EndToEnd.Operations;

/// <summary>The tool on a server whose provider is npm's oidc-provider, with tokens that last a second.</summary>
public sealed class TokenRenewalTests : IAsyncLifetime
{
    private readonly int _port = Child.FreePort();
    private readonly Dictionary<string, string> _settings = [];
    private Child _peer = null!;
    private ServedMesh _mesh = null!;
    private FixtureMeshClient _other = null!;

    private string Provider => $"http://127.0.0.1:{_port}";

    public async ValueTask InitializeAsync()
    {
        object[] words = [Repository.At("tests/EndToEnd/Web/oidc-peer.mjs"), _port, "http://127.0.0.1/", 1];
        _peer = await new Child("node", words).SaidAsync("ready");
        _mesh = await ServedMesh.StartAsync(
            ("AUTH_AUTHORITY", Provider), ("AUTH_CLIENT_ID", "page"), ("AUTH_KEY", Cluster.AuthKey), ("THREADS", "1"));
        _other = new(new Uri(_mesh.Address), new() { Token = _ => new(Cluster.Token(Access.Submitter)) });
        _settings["FIXTUREMESH_LOGINS"] = _mesh.Files["logins"];
    }

    public async ValueTask DisposeAsync()
    {
        _other.Dispose();
        _peer.Dispose();
        await _mesh.DisposeAsync();
    }

    [Fact]
    public async Task Optimize_WithClientCredentials_RenewsItsTokenAndCanStillBeInterrupted()
    {
        (_settings["FIXTUREMESH_CLIENT_AUTHORITY"], _settings["FIXTUREMESH_CLIENT_ID"]) = (Provider, "mes");
        _settings["FIXTUREMESH_CLIENT_SECRET"] = "wrong";
        Assert.Contains("refused the client mes: invalid_client", (await RunAsync("runs")).Error);
        _settings["FIXTUREMESH_CLIENT_SECRET"] = "a secret + only ever used by tests";
        using Child search = await StartLongSearchAsync();
        await Task.Delay(TimeSpan.FromSeconds(1));
        int granted = Grants("client_credentials");

        await search.SignalAsync("INT");

        Assert.Equal("cancelled", (await search.EndAsync()).Json.Text("stopReason"));
        await Eventually.TrueAsync(() => Task.FromResult(Grants("client_credentials") > granted));
        Assert.Equal("mes", (await _other.GetAsync("long")).Caller);
    }

    [Fact]
    public async Task Optimize_WhenItsTokenHasExpiredByTheEnd_ShowsTheVerdictAndHowToGoOn()
    {
        WriteToken(hours: 1);
        using Child search = await StartLongSearchAsync();
        WriteToken(hours: -1);

        await _other.Runs.CancelRunAsync(new CancelRunRequest { RunId = "long" });

        ToolResult result = await search.EndAsync();
        Assert.Equal((1, "FAIL"), (result.Code, JsonElement.Parse(result.Out).Text("verdict")));
        Assert.Matches("error: .*expired.*--run-id long", result.Error);
    }

    [Fact]
    public async Task Optimize_WhenItsCancelIsRefused_SaysThatTheRunGoesOn()
    {
        WriteToken(hours: 1);
        using Child search = await StartLongSearchAsync();
        WriteToken(hours: -1);

        await search.SignalAsync("INT");

        ToolResult result = await search.EndAsync();
        Assert.Equal((1, RunState.Running), (result.Code, (await _other.GetAsync("long")).State));
        Assert.Matches("error: run long could not be cancelled.*expired.*fixturemesh cancel long", result.Error);
    }

    [Fact]
    public async Task Login_ByTheDeviceFlow_ServesLaterCommandsUntilItIsForgotten()
    {
        Assert.Contains("fixturemesh login", (await RunAsync("runs")).Error);
        Assert.Contains("access_denied", (await LogInAsync("nobody")).Error);

        Assert.Equal("inspector", (await LogInAsync("inspector")).Json.Text("caller"));

        // The provider takes each refresh token only once, and ends the login if one comes twice.
        await Task.Delay(TimeSpan.FromSeconds(1));
        Assert.All(await Task.WhenAll(RunAsync("runs"), RunAsync("runs")), listed => listed.Succeeded());
        (await RunAsync("runs")).Succeeded();
        Assert.True(Grants("refresh_token") > 0);
        string stored = Directory.GetFiles(_mesh.Files["logins"], "*.json").Single();
        Assert.Equal("600\n", (await Child.RunAsync("stat", ["-c", "%a", stored])).Out);
        (await RunAsync("login", "--forget")).Succeeded();
        Assert.Equal(1, (await RunAsync("runs")).Code);
    }

    private int Grants(string kind) => Regex.Count(_peer.Out, $"granted {kind}");

    private void WriteToken(double hours) =>
        _settings["FIXTUREMESH_TOKEN_FILE"] = _mesh.Files.Write("token", Cluster.Token(Access.Submitter, hours) + "\n");

    // A shell starts background jobs with the interrupt ignored, and children inherit that.
    private Child Start(params object[] words) =>
        new("env", ["--default-signal=INT", Child.ToolPath, .. words, "--server", _mesh.Address, "--json"], _settings);

    private async Task<ToolResult> RunAsync(params object[] words)
    {
        using Child tool = Start(words);
        return await tool.EndAsync();
    }

    private async Task<ToolResult> LogInAsync(string account)
    {
        using Child login = await Start("login").SaidAsync("the code ");
        using HttpClient browser = ServedMesh.NewHttp(Provider);
        string code = Regex.Match(login.Error, "the code ([A-Z-]+)").Groups[1].Value;
        (await browser.GetAsync($"/confirm?code={code}&account={account}")).EnsureSuccessStatusCode();
        return await login.EndAsync();
    }

    private async Task<Child> StartLongSearchAsync()
    {
        string joint = TestJoint.Random(3, nodes: 600, holes: 300, samples: 40).WriteTo(_mesh.Files);
        Child search = Start(
            "optimize", joint, "--fasteners", 60, "--tolerance", 1e-4, "--time-limit", 200, "--run-id", "long");
        await search.SaidAsync("Run long is on the server");

        // Its first line of progress shows that it is watching.
        await search.SaidAsync(" solves");
        return search;
    }
}
