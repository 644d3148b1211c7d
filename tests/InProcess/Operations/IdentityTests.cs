using FixtureMesh.Hosting.Security;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Tests.InProcess.Operations;

/// <summary>The tokens have the claims that Keycloak's and Entra ID's documents give.</summary>
public sealed class IdentityTests : IAsyncLifetime
{
    private const string Submits = "{'roles': ['uma_authorization', 'submitter']}";
    private const string AppId = "6e74172b-be56-4843-9ff4-e66a39bb12e3";
    private const string OldIssuer = "https://sts.entra.test/tenant/";

    private readonly Scratch _files = new();
    private IdentityProvider _provider = null!;

    public async ValueTask InitializeAsync() => _provider = await IdentityProvider.StartAsync();

    public ValueTask DisposeAsync()
    {
        _files.Dispose();
        return _provider.DisposeAsync();
    }

    [Theory]
    [InlineData("", $"'aud': ['fixturemesh', 'account'], 'resource_access': {{'fixturemesh': {Submits}}}")]
    [InlineData("", $"'aud': 'account', 'azp': 'fixturemesh', 'resource_access': {{'fixturemesh': {Submits}}}")]
    [InlineData("", $"'azp': 'fixturemesh', 'resource_access': {{'fixturemesh': {Submits}}}")]
    [InlineData("realm_access.roles", $"'aud': 'fixturemesh', 'realm_access': {Submits}")]
    [InlineData("roles, resource_access.a.b.roles", $"'aud': 'fixturemesh', 'resource_access': {{'a.b': {Submits}}}")]
    [InlineData("https://plant.test/roles", "'aud': 'fixturemesh', 'https://plant.test/roles': 'submitter'")]
    [InlineData("scope", "'aud': 'fixturemesh', 'scope': 'openid submitter', 'nonce': 'n', 'auth_time': 1700000000")]
    public async Task StartRun_WithAKeycloakToken_RecordsItsUser(string roleClaim, string claims)
    {
        await using ServedMesh mesh = await ServeAsync(("AUTH_ROLE_CLAIM", roleClaim));

        string caller =
            await CallerAsync(mesh, $"'typ': 'Bearer', 'sub': '41', 'preferred_username': 'line-3', {claims}");

        Assert.Equal("line-3 (41)", caller);
    }

    [Theory]
    [InlineData($"'aud': '{AppId}', 'azp': 'mes-app'", "mes-app (41)")]
    [InlineData($"'aud': 'api://{AppId}', 'iss': '{OldIssuer}', 'appid': 'mes-app'", "mes-app (41)")]
    [InlineData(
        $"'aud': '{AppId}', 'iss': '{OldIssuer}', 'appid': 'page', 'upn': 'qa@plant.test'", "qa@plant.test (41)")]
    public async Task StartRun_WithAnEntraTokenOfEitherVersion_RecordsItsUserOrApplication(string claims, string caller)
    {
        await using ServedMesh mesh = await ServeAsync(("AUTH_AUDIENCE", AppId), ("AUTH_ISSUER", OldIssuer));

        Assert.Equal(caller, await CallerAsync(mesh, $"'sub': '41', 'roles': ['submitter'], {claims}"));
    }

    [Theory]
    [InlineData("AUTH_CLIENT_ID", "fixturemesh")]
    [InlineData("AUTH_TOKEN_TYPE", "at+jwt")]
    public async Task Call_WithAnIdTokenOfOnlyTheRequiredClaims_IsRefusedOnceASettingTellsItApart(
        string setting, string value)
    {
        await using ServedMesh mesh = await ServeAsync((setting, value));
        const string Claims = "'sub': '41', 'aud': 'fixturemesh', 'roles': ['submitter']";
        using FixtureMeshClient allowed = Connect(mesh.Address, _provider.Token(Claims, "at+jwt"));

        RpcException refusal = await Assert.ThrowsAsync<RpcException>(() => CallerAsync(mesh, Claims));

        Assert.Contains("not an access token", refusal.Status.Detail);
        Assert.Empty((await allowed.Runs.ListRunsAsync(new())).Runs);
    }

    [Fact]
    public async Task Run_WithTheProviderFrozen_NeverAsksItAndOnlyItsOwnTokensAreUnavailable()
    {
        _provider.IsFrozen = true;
        await using ServedMesh mesh = await ServeAsync(("AUTH_KEY", Cluster.AuthKey));
        using FixtureMeshClient byKey = Connect(mesh.Address, Cluster.Token(Access.Submitter));
        using FixtureMeshClient byProvider =
            Connect(mesh.Address, _provider.Token("'sub': '41', 'aud': 'fixturemesh', 'roles': ['auditor']"));
        async Task<Exception?> ListAsync() =>
            await Record.ExceptionAsync(async () => await byProvider.Runs.ListRunsAsync(new()));

        Model model = await byKey.UploadAsync(TestJoint.Random(1).ToUpload()).WaitAsync(TimeSpan.FromSeconds(40));
        Run run = await byKey.RunAsync(new RunSpec { ModelId = model.ModelId, Fasteners = 2 });
        Assert.Equal((RunState.Finished, 0), (run.State, _provider.Requests));

        RpcException down = Assert.IsType<RpcException>(await ListAsync());
        Assert.Equal(StatusCode.Unavailable, down.StatusCode);
        Assert.StartsWith($"the identity provider at {_provider.Address} is down", down.Status.Detail);

        _provider.IsFrozen = false;
        await Eventually.TrueAsync(async () => await ListAsync() is null);
        _provider.IsFrozen = true;
        Assert.Null(await ListAsync());
    }

    [Fact]
    public async Task Call_AfterTheProviderHasReplacedItsKey_IsTakenAtOnceWithTheNewOneAndNoLongerWithTheOld()
    {
        await using ServedMesh mesh = await ServeAsync(("AUTH_AUDIENCE", "mes, fixturemesh"));
        const string Claims = $"'sub': '41', 'aud': 'fixturemesh', 'resource_access': {{'fixturemesh': {Submits}}}";
        using FixtureMeshClient old = Connect(mesh.Address, _provider.Token(Claims));
        await old.Runs.ListRunsAsync(new());

        _provider.ReplaceKey();

        Assert.Equal("41", await CallerAsync(mesh, Claims));
        RpcException refusal = await Assert.ThrowsAsync<RpcException>(async () => await old.Runs.ListRunsAsync(new()));
        Assert.Equal(StatusCode.Unauthenticated, refusal.StatusCode);
    }

    [Fact]
    public async Task Call_WithAProviderWhoseCertificateIsNotTrusted_IsUnavailable()
    {
        await using ServedMesh mesh = await ServeAsync(("TLS_CA", Certificates.WriteTo(_files).Certificate));

        RpcException failure = await Assert.ThrowsAsync<RpcException>(() =>
            CallerAsync(mesh, "'sub': '41', 'aud': 'fixturemesh', 'roles': ['submitter']"));

        Assert.Equal(StatusCode.Unavailable, failure.StatusCode);
        Assert.Contains("certificate", failure.Status.Detail);
    }

    private static FixtureMeshClient Connect(string address, string token) =>
        new(new Uri(address), new ClientOptions { Token = _ => new(token) });

    private Task<ServedMesh> ServeAsync(params (string, string)[] settings) =>
        ServedMesh.StartAsync([("AUTH_AUTHORITY", _provider.Address), ("TLS_CA", _provider.RootFile), .. settings]);

    private async Task<string> CallerAsync(ServedMesh mesh, string claims)
    {
        using FixtureMeshClient client = Connect(mesh.Address, _provider.Token(claims));
        Model model = await client.UploadAsync(TestJoint.Random(1).ToUpload());
        return (await client.StartAsync(new RunSpec { ModelId = model.ModelId, Fasteners = 1 })).Caller;
    }
}
