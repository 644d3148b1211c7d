using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Core;
using Grpc.Net.Client;
using Grpc.Reflection.V1Alpha;

namespace FixtureMesh.Tests.EndToEnd.Operations;

/// <summary>The gateway inside the optimizer's process, and in one of its own.</summary>
public sealed class GatewayProcessTests : IDisposable
{
    private static readonly TestJoint Joint = TestJoint.Random(1);

    private static readonly string Table =
        "node,gap\n" + string.Concat(Enumerable.Range(1, 40).Select(id => $"{id},0.5\n"));

    private static readonly string[] ReadersAndDrawers = ["CsvHelper.dll", "libSkiaSharp.so"];

    private readonly Cluster _cluster = new();
    private readonly Addresses _optimizer = new(), _gateway = new();

    public void Dispose() => _cluster.Dispose();

    [Fact]
    public async Task ThreeProcesses_ServeEveryRouteAtTheOptimizer()
    {
        Child optimizer = await StartApiAsync();

        await RequireEveryRouteAsync(_optimizer, "r");

        Assert.Equal(ReadersAndDrawers, ReadersAndDrawersIn(optimizer));
    }

    [Fact]
    public async Task FourProcesses_ServeEveryRouteAtBothAddresses_AndTheOptimizerNeitherReadsNorDraws()
    {
        KeyPair key = await KeyPair.MakeAsync(_cluster.Files, "key");
        Child[] started = await Task.WhenAll(
            StartApiAsync(("GATEWAY", _gateway.Grpc), ("SIGNING_KEY", key.Private)), StartGatewayAsync());
        (Child optimizer, Child gateway) = (started[0], started[1]);

        await RequireEveryRouteAsync(_optimizer, "at-the-optimizer");
        await RequireEveryRouteAsync(_gateway, "at-the-gateway");

        Assert.Empty(ReadersAndDrawersIn(optimizer));
        Assert.Equal(ReadersAndDrawers, ReadersAndDrawersIn(gateway));
        Assert.False(Directory.Exists(_cluster.Files["Gateway"]));
    }

    [Fact]
    public async Task Gateway_WhileEitherSideIsDown_NamesItAndRecovers()
    {
        Child gateway = await StartGatewayAsync();
        FixtureMeshClient atGateway = _cluster.Client(_gateway.Grpc), atOptimizer = _cluster.Client(_optimizer.Grpc);
        using HttpClient web = Http(_gateway, Access.Auditor), optimizersWeb = Http(_optimizer, Access.Auditor);
        string optimizerIsDown = $"the optimizer at {new Uri(_optimizer.Grpc).Authority} is down";
        string gatewayIsDown = $"the gateway at {new Uri(_gateway.Grpc).Authority} is down";

        await RequireStatusAsync(StatusCode.Unavailable, optimizerIsDown, () => atGateway.GetAsync("r"));
        foreach (string route in new[] { "/v1/runs/r", "/v1/runs/r/files/sheet.pdf" })
            await RequireAnswerAsync(HttpStatusCode.ServiceUnavailable, optimizerIsDown, web.GetAsync(route));

        await StartApiAsync(("GATEWAY", _gateway.Grpc));
        string model = (await atGateway.UploadAsync(Joint.ToUpload())).ModelId;
        await atGateway.RunAsync(new RunSpec { ModelId = model, Fasteners = 1 }, "r");
        Assert.StartsWith("%PDF", await web.GetStringAsync("/v1/runs/r/files/sheet.pdf"));
        gateway.Kill();

        await RequireAnswerAsync(HttpStatusCode.ServiceUnavailable, gatewayIsDown, optimizersWeb.GetAsync("/"));
        await RequireStatusAsync(
            StatusCode.Unavailable, gatewayIsDown, () => ExportAsync(atOptimizer, "r", ExportFormat.Sheet));
        Assert.NotEmpty(await ExportAsync(atOptimizer, "r", ExportFormat.Archive));
    }

    [Fact]
    public async Task Gateway_BeforeAnOptimizerWithNoAuthentication_LetsInOnlyLocalCallers()
    {
        (_cluster.Shared["AUTH_KEY"], _cluster.Shared["SERVICE_KEY"]) = ("", "");
        await Task.WhenAll(
            _cluster.StartAsync("Optimizer", _optimizer.Grpc, ("GATEWAY", _gateway.Grpc)), StartGatewayAsync());
        using HttpClient local = Http(_gateway, null), foreign = Http(_gateway, null), otherSite = Http(_gateway, null);
        local.DefaultRequestHeaders.Add("Origin", _gateway.Web);
        foreign.DefaultRequestHeaders.Host = "plant.example";
        otherSite.DefaultRequestHeaders.Add("Sec-Fetch-Site", "cross-site");

        // The first is relayed, and the second is the gateway's own.
        foreach (string route in new[] { "/v1/runs/r", "/v1/runs/r/files/sheet.pdf" })
        {
            await RequireAnswerAsync(HttpStatusCode.NotFound, "there is no run r", local.GetAsync(route));
            await RequireAnswerAsync(HttpStatusCode.Forbidden, "has no authentication", foreign.GetAsync(route));
            Assert.Equal(HttpStatusCode.Forbidden, (await otherSite.GetAsync(route)).StatusCode);
        }
    }

    [Fact]
    public async Task Gateway_ThatIsGivenItsOwnAddress_SaysSo()
    {
        await StartGatewayAsync(optimizer: _gateway.Grpc);

        await RequireStatusAsync(
            StatusCode.FailedPrecondition, "in a circle", () => _cluster.Client(_gateway.Grpc).GetAsync("r"));
    }

    [Theory]
    [InlineData("FIXTUREMESH_AUTH_KEY")]
    [InlineData("FIXTUREMESH_SERVICE_KEY")]
    [InlineData("FIXTUREMESH_SIGNING_KEY")]
    public async Task Gateway_GivenAKey_RefusesToStart(string setting)
    {
        ToolResult result = await Child.RunAsync(
            Child.Built("FixtureMesh.Gateway"), [],
            [new(setting, Cluster.AuthKey), new("FIXTUREMESH_LISTEN", _gateway.Grpc)]);

        Assert.Equal(2, result.Code);
        Assert.Contains($"{setting}: must not be set", result.Error);
    }

    private static HttpClient Http(Addresses at, string? role)
    {
        HttpClient http = ServedMesh.NewHttp(at.Web);
        http.DefaultRequestHeaders.Authorization = role is null ? null : new("Bearer", Cluster.Token(role));
        return http;
    }

    private static MultipartFormDataContent Form(string table) =>
        new() { { new StringContent(table), "gaps", "gaps.csv" } };

    private static string[] ReadersAndDrawersIn(Child process)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "only Linux lists the files that a process has loaded");
        return [.. ReadersAndDrawers.Where(File.ReadAllText($"/proc/{process.Id}/maps").Contains)];
    }

    private static async Task<byte[]> ExportAsync(
        FixtureMeshClient client, string runId, ExportFormat format, Paper paper = Paper.A4)
    {
        using var file = new MemoryStream();
        await client.ExportFileAsync(new ExportRunRequest { RunId = runId, Format = format, Paper = paper }, file);
        return file.ToArray();
    }

    private static async Task RequireStatusAsync(StatusCode code, string phrase, Func<Task> call)
    {
        RpcException refusal = await Assert.ThrowsAsync<RpcException>(call);
        Assert.Equal(code, refusal.StatusCode);
        Assert.Contains(phrase, refusal.Status.Detail);
    }

    private static async Task RequireAnswerAsync(HttpStatusCode code, string phrase, Task<HttpResponseMessage> call)
    {
        using HttpResponseMessage answer = await call;
        Assert.Equal(code, answer.StatusCode);
        Assert.Contains(phrase, (await answer.JsonAsync()).Text("message"));
    }

    /// <summary>The uploads are no forms, so their answers show that the token is checked first.</summary>
    private static async Task RequireRolesAsync(Addresses at, string uploads)
    {
        using HttpClient nobody = Http(at, null), auditor = Http(at, Access.Auditor);

        Assert.Contains("<title>FixtureMesh</title>", await nobody.GetStringAsync("/"));
        foreach (string route in new[] { "/v1/methods", "/v1/runs", "/v1/runs/r/files/sheet.pdf" })
        {
            HttpResponseMessage answer = await nobody.GetAsync(route);
            Assert.Equal(HttpStatusCode.Unauthorized, answer.StatusCode);
            Assert.Equal("Bearer", $"{answer.Headers.WwwAuthenticate}");
        }

        await RequireAnswerAsync(HttpStatusCode.Unauthorized, "no bearer token", nobody.PostAsJsonAsync(uploads, 0));
        await RequireAnswerAsync(HttpStatusCode.Forbidden, "role submitter", auditor.PostAsJsonAsync(uploads, 0));
    }

    private static async Task RequireReflectionAsync(Addresses at)
    {
        using var channel = GrpcChannel.ForAddress(at.Grpc);
        using var call = new ServerReflection.ServerReflectionClient(channel)
            .ServerReflectionInfo([new("authorization", "Bearer " + Cluster.Token(Access.Auditor))]);
        await call.RequestStream.WriteAsync(new ServerReflectionRequest { ListServices = "" });
        await call.ResponseStream.MoveNext(default);
        Assert.Contains(
            "fixturemesh.v1.AuditService",
            call.ResponseStream.Current.ListServicesResponse.Service.Select(service => service.Name));
    }

    /// <summary>Returns the optimizer.</summary>
    private async Task<Child> StartApiAsync(params (string Name, string Value)[] settings)
    {
        (string store, string solver) = (Cluster.NewAddress(), Cluster.NewAddress());
        (string, string)[] peers = [("MODEL_STORE", store), ("SOLVER", solver)];
        Child[] started = await Task.WhenAll(
            _cluster.StartAsync("Optimizer", _optimizer.Grpc, [("HTTP_LISTEN", _optimizer.Web), .. peers, .. settings]),
            _cluster.StartAsync("ModelStore", store),
            _cluster.StartAsync("ContactSolver", solver, peers));
        return started[0];
    }

    private Task<Child> StartGatewayAsync(string? optimizer = null) => _cluster.StartAsync(
        "Gateway", _gateway.Grpc, ("HTTP_LISTEN", _gateway.Web), ("OPTIMIZER", optimizer ?? _optimizer.Grpc),
        ("AUTH_KEY", ""), ("SERVICE_KEY", ""));

    private async Task RequireEveryRouteAsync(Addresses at, string runId)
    {
        FixtureMeshClient client = _cluster.Client(at.Grpc);
        using HttpClient submitter = Http(at, Access.Submitter);
        string uploads = $"/v1/models/{(await client.UploadAsync(Joint.ToUpload())).ModelId}/measurements";
        await RequireRolesAsync(at, uploads);
        await RequireReflectionAsync(at);
        Assert.Contains("\"greedy\"", await submitter.GetStringAsync("/v1/methods"));
        Assert.Contains("\"StartRun\"", await submitter.GetStringAsync("/v1/openapi.json"));
        await RequireAnswerAsync(HttpStatusCode.BadRequest, "gaps.csv", submitter.PostAsync(uploads, Form("")));

        // The comments make it larger than a message of the API may be.
        string comments = new StringBuilder().Insert(0, $"# {new string('x', 1 << 10)}\n", 33 << 10).ToString();
        JsonElement stored = await (await submitter.PostAsync(uploads, Form(Table + comments))).JsonAsync();
        Assert.True(stored.TryGetProperty("modelId", out JsonElement modelId), $"{stored}");
        await RequireStreamsAsync(at, runId + "-endless");

        Run run = await client.RunAsync(new RunSpec { ModelId = modelId.GetString(), Fasteners = 1 }, runId);
        Assert.Equal("mes-7", (await client.EventsAsync(runId))[0].Started.Caller);
        await RequireFilesAsync(at, run);
    }

    /// <summary>The run ends only when cancelled, so its first updates cannot wait for the stream's end.</summary>
    private async Task RequireStreamsAsync(Addresses at, string runId)
    {
        FixtureMeshClient client = _cluster.Client(at.Grpc);
        using HttpClient web = Http(at, Access.Submitter);
        string large = (await client.UploadAsync(TestJoint.Random(2, nodes: 120, holes: 60).ToUpload())).ModelId;
        await client.StartAsync(new RunSpec { ModelId = large, Fasteners = 10, TimeLimitSeconds = 3000 }, runId);

        using var call = client.Runs.WatchRun(new WatchRunRequest { RunId = runId });
        using var lines = new StreamReader(await web.GetStreamAsync($"/v1/runs/{runId}/updates"));
        Assert.True(await call.ResponseStream.MoveNext(default));
        Assert.Contains(runId, await lines.ReadLineAsync());
        await RequireAnswerAsync(
            HttpStatusCode.BadRequest, $"run_id: run {runId} has not ended",
            web.GetAsync($"/v1/runs/{runId}/files/sheet.pdf"));
        (await web.PostAsJsonAsync($"/v1/runs/{runId}/cancel", new { })).EnsureSuccessStatusCode();

        Assert.Equal(RunState.Cancelled, (await call.ResponseStream.ReadAllAsync().LastAsync()).Run.State);
        Assert.Contains("RUN_STATE_CANCELLED", await lines.ReadToEndAsync());
    }

    private async Task RequireFilesAsync(Addresses at, Run run)
    {
        FixtureMeshClient auditor = _cluster.Client(at.Grpc, Access.Auditor);
        using HttpClient web = Http(at, Access.Auditor);
        string files = $"/v1/runs/{run.RunId}/files";
        byte[][] sheets =
        [
            await web.GetByteArrayAsync($"{files}/sheet.pdf?paper=letter"),
            await ExportAsync(auditor, run.RunId, ExportFormat.Sheet, Paper.Letter),
        ];
        foreach (byte[] sheet in sheets)
        {
            using var document = UglyToad.PdfPig.PdfDocument.Open(sheet);
            Assert.Equal(8.5 * 72, document.GetPage(1).Width, 0.5);
            Assert.Contains(run.HeadHash, Pdf.Squeezed(document.GetPage(1).Text));
        }

        string report = Encoding.UTF8.GetString(await ExportAsync(auditor, run.RunId, ExportFormat.Report));
        Assert.Contains($"\"runId\":\"{run.RunId}\"", report);
        using var archive = new MemoryStream(await web.GetByteArrayAsync($"{files}/run.archive"));
        Assert.True((await _cluster.Client(at.Grpc).VerifyExportAsync(archive)).Valid);
        await Calls.RefusedAsync(StatusCode.NotFound, "run_id", () => ExportAsync(auditor, "none", ExportFormat.Sheet));
    }

    private sealed class Addresses
    {
        public string Grpc { get; } = Cluster.NewAddress();

        public string Web { get; } = Cluster.NewAddress();
    }
}
