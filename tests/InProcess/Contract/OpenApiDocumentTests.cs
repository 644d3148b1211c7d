using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using FixtureMesh.Gateway.Uploads;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;
using Microsoft.OpenApi.Reader;

namespace FixtureMesh.Tests.InProcess.Contract;

/// <summary>The document itself, as a server that checks tokens gives it to a caller who has none.</summary>
public sealed class OpenApiDocumentTests : IAsyncLifetime
{
    private ServedMesh _mesh = null!;
    private DescribedApi _api = null!;

    public async ValueTask InitializeAsync()
    {
        _mesh = await ServedMesh.StartAsync(("AUTH_KEY", Cluster.AuthKey));
        _api = await DescribedApi.ReadAsync(_mesh.Http);
    }

    public ValueTask DisposeAsync() => _mesh.DisposeAsync();

    [Fact]
    public void Document_IsValidOpenApi_AndWouldNotBeWithAWrongPathOrReference()
    {
        static string[] FaultsOf(string json)
        {
            OpenApiDiagnostic found = OpenApiDocument.Parse(json, "json").Diagnostic!;
            return [.. found.Errors.Concat(found.Warnings).Select(fault => fault.ToString())];
        }

        string document = _api.Document.ToJsonString();

        Assert.Empty(FaultsOf(document));
        Assert.NotEmpty(FaultsOf(document.Replace("\"/v1/feed\"", "\"v1/feed\"")));
        Assert.NotEmpty(FaultsOf(document.Replace("schemas/Scan\"", "schemas/Scam\"")));
    }

    [Fact]
    public void Routes_AreThoseThatTheServerMaps_AndOpenToTheSameCallers()
    {
        static string Line(string verb, string path, bool isOpen) =>
            $"{verb} {Regex.Replace(path, "{[^}]*}", "*")}{(isOpen ? " with no token" : "")}";

        IEnumerable<string> mapped =
            from endpoint in _mesh.Services.GetRequiredService<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>()
            let path = endpoint.RoutePattern.RawText!
            where path.StartsWith("/v1/", StringComparison.Ordinal)
            from verb in endpoint.Metadata.GetMetadata<HttpMethodMetadata>()!.HttpMethods
            select Line(verb, path, endpoint.Metadata.GetMetadata<IAllowAnonymous>() is not null);
        IEnumerable<string> described = _api.Operations.Values
            .Select(each => Line(each.Verb, each.Path, each.Described["security"] is JsonArray { Count: 0 }));

        Assert.Equal(mapped.Order(), described.Order());
    }

    [Fact]
    public void UploadOfGaps_HasEveryOptionThatItsRouteKnows()
    {
        JsonArray parameters = _api.Operations["UploadMeasurement"].Described["parameters"]!.AsArray();

        Assert.Equal(["modelId", .. UploadOptions.Known], parameters.Select(parameter => $"{parameter!["name"]}"));
    }

    [Fact]
    public void Descriptions_AreTheCommentsOfTheProtos()
    {
        JsonNode schemas = _api.Document["components"]!["schemas"]!;
        string Described(string type, string field) => $"{schemas[type]!["properties"]![field]!["description"]}";

        // This comment has two lines in its proto.
        Assert.Contains("mm, cm, m, um, inch or mil", Described("MeasuredSample", "gapUnit"));
        Assert.EndsWith("At most one of `point`, `node`, `hole`, `place` is set.", Described("GivenReading", "hole"));
        Assert.Contains("`RUN_STATE_QUEUED`: It waits for an optimizer.", $"{schemas["RunState"]!["description"]}");
        Assert.Equal("Lists runs, newest first.", $"{_api.Operations["ListRuns"].Described["description"]}");
    }

    [Theory]
    [InlineData("'run': {'runId': 'r', 'verdict': 'PASS'}", "NoAdditionalPropertiesAllowed: #/run.verdict")]
    [InlineData("'run': {'run_id': 'r'}", "NoAdditionalPropertiesAllowed: #/run.run_id")]
    [InlineData("'run': {'solves': '12'}", "IntegerExpected: #/run.solves")]
    [InlineData("'run': {'state': 3}", "StringExpected: #/run.state")]
    [InlineData("'run': {'state': 'FINISHED'}", "NotInEnumeration: #/run.state")]
    [InlineData("'run': {'startMaxGap': 'wide'}", "NotAnyOf: #/run.startMaxGap")]
    [InlineData("'run': {'startTime': 'noon'}", "DateTimeExpected: #/run.startTime")]
    [InlineData("'run': {'signature': '?'}", "Base64Expected: #/run.signature")]
    [InlineData("'run': {'spec': {'labels': {'serial': 1042}}}", "StringExpected")]
    [InlineData("'run': {'measures': null}", "ObjectExpected: #/run.measures")]
    public void Reply_ThatDepartsFromItsSchema_IsFoundOut(string reply, string fault)
    {
        JsonNode content = _api.ResponseOf("GetRun", HttpStatusCode.OK)["content"]![DescribedApi.Json]!;

        string[] faults = _api.Schemas.FaultsOf(DescribedApi.Fields(reply).ToJsonString(), content);

        Assert.Contains(fault, string.Join('\n', faults));
    }

    [Fact]
    public async Task Refusal_OfAToken_IsAsDescribed()
    {
        (HttpStatusCode withNone, _) = await _api.SendAsync("ListRuns", []);
        _mesh.Http.DefaultRequestHeaders.Authorization = new("Bearer", Cluster.Token("auditor"));
        (HttpStatusCode withWrongRole, _) = await _api.SendAsync("StartRun", []);

        Assert.Equal((HttpStatusCode.Unauthorized, HttpStatusCode.Forbidden), (withNone, withWrongRole));
    }
}
