using System.Net;
using System.Text;
using System.Text.Json;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Tests.InProcess.Services;

public sealed class RefusalTests : IAsyncLifetime
{
    private ServedMesh _mesh = null!;
    private string _modelId = "";

    public async ValueTask InitializeAsync()
    {
        _mesh = await ServedMesh.StartAsync();
        _modelId = await _mesh.StoreAsync(TestJoint.Random(1));
    }

    public ValueTask DisposeAsync() => _mesh.DisposeAsync();

    [Fact]
    public async Task StartRun_WithAFieldThatResemblesARealOne_IsRefusedByNameAndStartsNothing()
    {
        (string InSpec, string Beside, string Field, string Meant)[] cases =
        [
            ("'forbiden': ['H1']", "'runId': 'a'", "spec.forbiden", "spec.forbidden"),
            ("'Forbidden': ['H1']", "'runId': 'a'", "spec.Forbidden", "spec.forbidden"),
            ("'forbiddenHoles': ['H1']", "'runId': 'a'", "spec.forbiddenHoles", "spec.forbidden"),
            ("'spacing': 30", "'runId': 'a'", "spec.spacing", "spec.minSpacing"),
            ("'min-spacing': 30", "'runId': 'a'", "spec.min-spacing", "spec.minSpacing"),
            ("'timeLimit': 3", "'runId': 'a'", "spec.timeLimit", "spec.timeLimitSeconds"),
            ("'tolerance': 0.1", "'runId': 'a'", "spec.tolerance", "spec.criterion.tolerance"),
            ("'criterion': {'tolerence': 1}", "'runId': 'a'", "spec.criterion.tolerence", "spec.criterion.tolerance"),
            ("'seed': 2", "'forbidden': ['H1']", "forbidden", "spec.forbidden"),
            ("'seed': 2", "'forbiden': ['H1']", "forbiden", "spec.forbidden"),
            ("'seed': 2", "'spec.forbidden': ['H1']", "spec.forbidden", "spec.forbidden"),
            ("'toleranceInMm': 1", "'runId': 'a'", "spec.toleranceInMm", "spec.criterion.tolerance"),
            ("'maxForce': 1", "'runId': 'a'", "spec.maxForce", "spec.criterion.maxContactForce"),
            ("'thrustN': 1", "'runId': 'a'", "spec.thrustN", "spec.criterion.drillThrust"),
            ("'forbiden_hole_list': []", "'runId': 'a'", "spec.forbiden_hole_list", "spec.forbidden"),
            ("'forbiddenholes': []", "'runId': 'a'", "spec.forbiddenholes", "spec.forbidden"),
            ("'forbids': []", "'runId': 'a'", "spec.forbids", "spec.forbidden"),
            ("'requiredFasteners': []", "'runId': 'a'", "spec.requiredFasteners", "spec.required"),
            ("'fastenerCount': 2", "'runId': 'a'", "spec.fastenerCount", "spec.fasteners"),
            ("'minimumHoleSpacing': 3", "'runId': 'a'", "spec.minimumHoleSpacing", "spec.minSpacing"),
            ("'seed': 2", "'samples': [{'scan': []}]", "samples[0].scan", "samples[0].scans"),
        ];

        foreach ((string inSpec, string beside, string field, string meant) in cases)
        {
            HttpResponseMessage reply = await StartAsync(inSpec, beside);

            Assert.Equal((field, HttpStatusCode.BadRequest), (field, reply.StatusCode));
            Assert.Equal(
                $"{field}: is not a field (did you mean '{meant}'?)", (await reply.JsonAsync()).Text("message"));
        }

        HttpResponseMessage number = await StartAsync("'labels': {'serial': 1042}", "'runId': 'a'");
        Assert.Equal("spec.labels: each value must be text, in quotes", (await number.JsonAsync()).Text("message"));
        Assert.Empty((await _mesh.Client.Runs.ListRunsAsync(new())).Runs);
    }

    [Fact]
    public async Task StartRun_WithFieldsOfTheCallersOwn_StartsAndWarnsOfEach()
    {
        string[] own =
        [
            "comment", "station", "stage", "status", "order", "operator", "id", "name", "type", "startedBy",
            "requestedBy", "fastenerType", "modelName", "timestamp", "source", "note", "größe", "speed", "feed",
            "requiredBy", "sampleId", "time", "contact", "count", "started", "serialNumber", "holes",
        ];
        string inSpec = string.Join(", ", own.Select(name => $"'{name}': {{'forbiden': 1}}"));

        HttpResponseMessage reply = await StartAsync(inSpec + ", 'min_spacing': 1", "'correlationId': 7");

        JsonElement started = await reply.JsonAsync();
        Assert.True(reply.IsSuccessStatusCode, $"{started}");
        Assert.Equal(1, started.GetProperty("run").GetProperty("spec").Number("minSpacing"));
        string warning = Assert.Single(started.Texts("warnings"));
        Assert.All(own.Select(name => "spec." + name).Append("correlationId"), name => Assert.Contains(name, warning));
        Assert.Equal(warning, Uri.UnescapeDataString(reply.Headers.GetValues("fixturemesh-warning").Single()));
    }

    [Fact]
    public async Task ListRuns_WithAnUnknownParameter_IsRefusedOrWarnedOfAsAFieldIs()
    {
        HttpResponseMessage misspelt = await _mesh.Http.GetAsync("/v1/runs?querry=wing");
        HttpResponseMessage extra = await _mesh.Http.GetAsync("/v1/runs?page_size=1&pageToken=&nocache=1");

        Assert.Equal("querry: is not a field (did you mean 'query'?)", (await misspelt.JsonAsync()).Text("message"));
        Assert.Equal(HttpStatusCode.OK, extra.StatusCode);
        Assert.EndsWith(": nocache", extra.Headers.GetValues("fixturemesh-warning").Single());
    }

    [Theory]
    [InlineData("/v1/runs?labels.serial=1042", null)]
    [InlineData("/v1/runs?labels[serial]=1042", null)]
    [InlineData("/v1/runs?since.second=1", null)]
    [InlineData("/v1/runs/r/verify", "{'publicKey': 'x'}")]
    [InlineData("/v1/runs/r/verify", "{'options': {'pubKey': 'x'}}")]
    [InlineData("/v1/runs/r/verify", "{'options': {'publicKeyPem': 'x'}}")]
    [InlineData("/v1/runs/r/verify", "{'options': {'head': 'x'}}")]
    public async Task Call_ThatWouldLoseAFilterOrACheck_IsRefused(string route, string? body)
    {
        HttpResponseMessage reply = await (body is null ? _mesh.Http.GetAsync(route) : PostAsync(route, body));

        Assert.Contains("is not a field", (await reply.JsonAsync()).Text("message"));
    }

    [Theory]
    [InlineData("H")]
    [InlineData("孔 ")]
    [InlineData("😀")]
    public async Task Refusal_ThatEchoesALongValue_KeepsItsFieldAndCauseWithinEightKilobytes(string piece)
    {
        var spec = new RunSpec { ModelId = _modelId, Fasteners = 2, Forbidden = { "unknown" } };
        string brief = (await Assert.ThrowsAsync<RpcException>(() => _mesh.Client.StartAsync(spec))).Status.Detail;
        spec.Forbidden[0] = string.Concat(Enumerable.Repeat(piece, 40_000));

        await Calls.RefusedAsync(StatusCode.InvalidArgument, "spec.forbidden", () => _mesh.Client.StartAsync(spec));

        RpcException refusal = await Assert.ThrowsAsync<RpcException>(() => _mesh.Client.StartAsync(spec));
        Assert.StartsWith(brief.Split("unknown")[0] + piece, refusal.Status.Detail);
        Assert.EndsWith(brief.Split("unknown")[1], refusal.Status.Detail);
        int details = refusal.Trailers.GetValueBytes("grpc-status-details-bin")!.Length * 4 / 3;
        Assert.InRange(Uri.EscapeDataString(refusal.Status.Detail).Length + details, 1, 7500);
    }

    private Task<HttpResponseMessage> StartAsync(string inSpec, string beside) =>
        PostAsync("/v1/runs", $"{{{beside}, 'spec': {{'modelId': '{_modelId}', 'fasteners': 2, {inSpec}}}}}");

    private Task<HttpResponseMessage> PostAsync(string route, string body) =>
        _mesh.Http.PostAsync(route, new StringContent(body.Replace('\'', '"'), Encoding.UTF8, "application/json"));
}
