using System.Net;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Sdk;
using Grpc.Core;
using Microsoft.IdentityModel.Tokens;

namespace FixtureMesh.Tests.EndToEnd.Operations;

public class RefusedTokenTests
{
    private const string Submits = "{'roles': ['uma_authorization', 'submitter']}";

    [Fact]
    public async Task Call_WithARefusedToken_IsToldWhyOverGrpcAndHttpAndIsLogged()
    {
        using var cluster = new Cluster();
        await using IdentityProvider provider = await IdentityProvider.StartAsync();
        (string address, string web) = (Cluster.NewAddress(), Cluster.NewAddress());
        Child optimizer = await cluster.StartAsync(
            "Optimizer", address, ("HTTP_LISTEN", web), ("AUTH_AUTHORITY", provider.Address),
            ("TLS_CA", provider.RootFile));
        await using IdentityProvider stranger = await IdentityProvider.StartAsync(hasOwnKey: true);
        const string Good = "'sub': '41', 'aud': 'fixturemesh', 'roles': ['auditor']";
        string Token(string from, string to) => provider.Token(Good.Replace(from, to));
        (string Token, int Status, string Cause)[] cases =
        [
            (Token("'fixturemesh'", "'account', 'azp': 'mes', 'typ': 'Bearer'"), 401,
                "audience is 'account', not 'fixturemesh'"),
            (Token("'fixturemesh'", "'graph', 'azp': 'fixturemesh'"), 401, "audience is 'graph'"),
            (Token("'41'", "'41', 'typ': 'ID'"), 401, "not an access token"),
            (Token("'41'", "'41', 'nonce': 'n-0S6'"), 401, "not an access token"),
            (Token("'41'", "'41', 'at_hash': 'x', 'scope': 'openid'"), 401, "not an access token"),
            (Token("'41'", "'41', 'auth_time': 1700000000, 'azp': 'fixturemesh'"), 401, "not an access token"),
            (Token("'41'", "'41', 'token_use': 'id'"), 401, "not an access token"),
            (Base64UrlEncoder.Encode("""{"alg":"EdDSA","kid":"ed"}""") + "." + provider.Token(Good).Split('.', 2)[1],
                401, "is signed with EdDSA, which this server cannot check"),
            (Token("'roles': ['auditor']", "'roles': 'no auditor'"), 403, "the token has no auditor"),
            (Token("'41'", "'41', 'exp': 1700000000"), 401, "expired at 2023-11-14 22:13:20 UTC"),
            (Token("'41'", "'41', 'iss': 'https://other.test/\\r\\nä'"), 401, "issuer 'https://other.test/"),
            (stranger.Token($"{Good}, 'iss': '{provider.Address}'"), 401, "signature"),
            (Cluster.Token(Access.Auditor, key: new string('k', 40)), 401, "signature"),
            ("not-a-token", 401, "not a JWT"),
            (Token("'sub'", "'oid'"), 403, "no subject"),
            (Token("'41'", "''"), 403, "no subject"),
            (Token("'auditor'", "'welder'"), 403, "auditor or approver or archivist; the token has welder"),
            (Token("'roles': ['auditor']", $"'realm_access': {Submits}"), 403, "the token has none in roles"),
            (Token("'roles': ['auditor']", $"'resource_access': {{'other': {Submits}}}"), 403, "the token has none"),
        ];

        // A busy machine may not fetch the provider's keys in time at the first attempt.
        using var auditor = new FixtureMeshClient(new Uri(address), new() { Token = _ => new(provider.Token(Good)) });
        await Eventually.TrueAsync(async () =>
            await Record.ExceptionAsync(() => auditor.Runs.ListRunsAsync(new()).ResponseAsync) is null);

        foreach ((string token, int status, string cause) in cases)
        {
            using var client = new FixtureMeshClient(new Uri(address), new ClientOptions { Token = _ => new(token) });
            RpcException refusal =
                await Assert.ThrowsAsync<RpcException>(async () => await client.Runs.ListRunsAsync(new()));
            using HttpClient http = ServedMesh.NewHttp(web);
            http.DefaultRequestHeaders.Authorization = new("Bearer", token);
            HttpResponseMessage reply = await http.GetAsync("/v1/runs");

            Assert.Contains(cause, refusal.Status.Detail);
            Assert.Equal(status == 401 ? StatusCode.Unauthenticated : StatusCode.PermissionDenied, refusal.StatusCode);
            Assert.Equal(((HttpStatusCode)status, refusal.Status.Detail),
                (reply.StatusCode, (await reply.JsonAsync()).Text("message")));
            await optimizer.SaidAsync(cause);
            Assert.DoesNotContain(token, optimizer.Error);
        }

        ToolResult tool = await Child.RunAsync(
            Child.ToolPath, ["runs", "--server", address], [new("FIXTUREMESH_TOKEN", cases[0].Token)]);
        Assert.All(new[] { "FIXTUREMESH_TOKEN", cases[0].Cause }, phrase => Assert.Contains(phrase, tool.Error));
    }
}
