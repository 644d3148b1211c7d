using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.RegularExpressions;
using FixtureMesh.Hosting.Security;
using FixtureMesh.V1;
using Google.Api;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Grpc.Net.Client;

namespace FixtureMesh.Tests.EndToEnd.Operations;

public sealed class SecurityTests : IDisposable
{
    /// <summary>Every other route must be closed to an auditor.</summary>
    private static readonly string[] Reads =
    [
        "FindMissingArrays", "DownloadArray", "GetModel", "ListModels", "ScoreBatch", "ScanRange", "SearchPatches", "MapLayout", "SolveLayout",
        "GetRun", "ListRuns", "WatchRun", "ReadHistory", "ReplayRun", "ListImprovements", "TraceHole", "VerifyRun", "ExportRun",
        "SurveyModel", "LoadModel", "DrillLayout", "SolveDraws", "SolveSequence", "MeasureSamples", "ExplainRun",
        "JudgeLayout", "ChooseGaugePlaces", "WeighReadings", "GetInspection", "ListInspections", "GetModelRecord",
        "CheckRun", "GetCaller", "WalkPlan", "ExtendPlan", "ImprovePlan", "ArrangePlan", "SolveStrain",
        "SolvePartForces", "FindShims", "ListJoints", "GetTemplate", "ListTemplates", "ReadFeed", "WatchFeed",
        "GetCheckpoint", "VerifyStore", "CheckRetirement", "GetTrends", "ServerReflectionInfo",
    ];

    /// <summary>Every other call that writes needs a submitter.</summary>
    private static readonly Dictionary<string, string> OtherWriters = new()
    {
        ["ApproveTemplate"] = Access.Approver,
        ["WithdrawTemplate"] = Access.Approver,
        ["RecordRestore"] = Access.Archivist,
        ["RetireRun"] = Access.Archivist,
        ["ImportRun"] = Access.Archivist,
    };

    /// <summary>Ends a feed that would otherwise wait for good.</summary>
    private const string NoCursor = "x";

    private static readonly Marshaller<byte[]> Raw = new(bytes => bytes, bytes => bytes);

    private readonly Cluster _cluster = new();

    public void Dispose() => _cluster.Dispose();

    private static bool IsFor(string role, string call) =>
        Reads.Contains(call) || role == OtherWriters.GetValueOrDefault(call, Access.Submitter);

    [Fact]
    public async Task EveryRoute_OfEveryService_NeedsAValidTokenWithTheRightRole()
    {
        string optimizer = Cluster.NewAddress(), web = Cluster.NewAddress(), health = Cluster.NewAddress();
        (_cluster.Shared["MODEL_STORE"], _cluster.Shared["SOLVER"]) = (Cluster.NewAddress(), Cluster.NewAddress());
        await Task.WhenAll(
            _cluster.StartAsync("ModelStore", _cluster.Shared["MODEL_STORE"]), _cluster.StartAsync("ContactSolver", _cluster.Shared["SOLVER"]),
            _cluster.StartAsync("Optimizer", optimizer, ("HTTP_LISTEN", web), ("HEALTH_LISTEN", health)));
        string serviceToken = Tokens.ForService(
            FixtureMesh.Hosting.Settings.FromEnvironment([new("SERVICE_KEY", Cluster.ServiceKey)]), "solver", DateTimeOffset.UtcNow.AddHours(1));
        (string Address, ServiceDescriptor Service)[] served =
        [
            (_cluster.Shared["MODEL_STORE"], ModelService.Descriptor), (_cluster.Shared["SOLVER"], SolverService.Descriptor),
            .. ApiServices.All.Except([WitnessService.Descriptor]).Select(service => (optimizer, service)),
            (optimizer, Grpc.Reflection.V1Alpha.ServerReflection.Descriptor),
        ];
        foreach ((string address, MethodDescriptor method) in served.SelectMany(host => host.Service.Methods.Select(method => (host.Address, method))))
        {
            (string? Token, int Status)[] cases =
            [
                (null, 401), (Cluster.Token(Access.Submitter, hours: -1), 401), (Cluster.Token(Access.Submitter, key: Cluster.ServiceKey), 401), (Cluster.Token("welder"), 403),
                .. Access.Roles.Select(role => (Cluster.Token(role), IsFor(role, method.Name) ? 0 : 403)),
                (serviceToken, address == optimizer ? 401 : 0),
            ];

            // Anyone may ask how to sign in.
            foreach ((string? token, int status) in method.Name == "GetSignIn" ? [(null, 0)] : cases)
            {
                Assert.Equal((method.FullName, status), (method.FullName, await CallAsync(address, method, token) switch { StatusCode.Unauthenticated => 401, StatusCode.PermissionDenied => 403, StatusCode.Unimplemented => -1, _ => 0 }));
                HttpRule? rule = method.Name == "UploadArray"
                    ? new HttpRule { Post = "/v1/arrays" }
                    : method.GetOptions()?.GetExtension(AnnotationsExtensions.Http);
                if (address == optimizer && rule is not null)
                    Assert.Equal(
                        (rule.ToString(), status), (rule.ToString(), await SendAsync(web, rule, token) is 401 or 403 ? await SendAsync(web, rule, token) : 0));
            }
        }

        foreach (MethodDescriptor method in WitnessService.Descriptor.Methods)
        {
            string store = _cluster.Shared["MODEL_STORE"];
            Assert.Equal(StatusCode.Unauthenticated, await CallAsync(store, method, Cluster.Token(Access.Archivist)));
            Assert.NotEqual(StatusCode.Unauthenticated, await CallAsync(store, method, serviceToken));
        }

        Assert.Equal(StatusCode.OK, await CallAsync(health, Grpc.Health.V1.Health.Descriptor.FindMethodByName("Check"), null));
        Assert.NotEqual(StatusCode.OK, await CallAsync(health, RunService.Descriptor.FindMethodByName("ListRuns"), Cluster.Token(Access.Submitter)));
    }

    [Fact]
    public async Task Serve_WithoutAuthentication_StaysOnLoopbackAndTurnsAwayOtherSites()
    {
        (await Tool.RunPlainAsync("serve", "--listen", "http://0.0.0.0:0", "--data", _cluster.Files["data"])).Refused("FIXTUREMESH_ALLOW_ANONYMOUS");
        string web = Cluster.NewAddress();
        await _cluster.StartAsync([Child.ToolPath, "serve", "--listen", Cluster.NewAddress(), "--http-listen", web, "--data", _cluster.Files["data"]], []);
        async Task<HttpStatusCode> ListAsync(string header, string value)
        {
            using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
            http.DefaultRequestHeaders.Add(header, value);
            return (await http.GetAsync(web + "/v1/runs")).StatusCode;
        }

        Assert.Equal(HttpStatusCode.OK, await ListAsync("Origin", web));
        Assert.Equal(HttpStatusCode.Forbidden, await ListAsync("Origin", "http://elsewhere.test"));
        Assert.Equal(HttpStatusCode.Forbidden, await ListAsync("Host", "elsewhere.test"));
    }

    [Fact]
    public async Task JsonApi_WithATokenFromTheTool_GoesFromUploadToAVerifiedResult()
    {
        string web = Cluster.NewAddress();
        KeyValuePair<string, string>[] key = [new("FIXTUREMESH_AUTH_KEY", Cluster.AuthKey)];
        await _cluster.StartAsync([Child.ToolPath, "serve", "--listen", Cluster.NewAddress(), "--http-listen", web, "--data", _cluster.Files["data"]], key);
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(web) };
        http.DefaultRequestHeaders.Authorization = new(
            "Bearer", (await Child.RunAsync(Child.ToolPath, ["token", "mes-9", "--role", "submitter"], key)).Succeeded().Out.Trim());
        static async Task<JsonElement> LastLineAsync(Task<HttpResponseMessage> reply) =>
            JsonElement.Parse((await (await reply).Content.ReadAsStringAsync()).TrimEnd().Split('\n')[^1]);
        async Task<string?> UploadAsync(double value) =>
            (await LastLineAsync(http.PostAsync("/v1/arrays", new ByteArrayContent(BitConverter.GetBytes(value))))).Text("arrayId");

        JsonElement created = await LastLineAsync(http.PostAsJsonAsync("/v1/models", new
        {
            joint = new
            {
                nodes = new[] { new { id = "1" } },
                holes = new[] { new { id = "H1", node = 0 } },
                parts = new object[] { new { complianceArrayId = await UploadAsync(0.001) }, new { rigid = true } },
                samples = new[] { "s1" },
                gapArrayIds = new[] { await UploadAsync(1.5) },
                fastenerForce = 1000,
            },
        }));
        await http.PostAsJsonAsync("/v1/runs", new { runId = "json", spec = new { modelId = created.GetProperty("model").Text("modelId"), fasteners = 1 } });
        JsonElement run = (await LastLineAsync(http.GetAsync("/v1/runs/json/updates"))).GetProperty("run");

        Assert.Equal((0.5, "mes-9"), (run.GetProperty("measures").Number("maxGap"), run.Text("caller")));
        Assert.True((await LastLineAsync(http.PostAsJsonAsync("/v1/runs/json/verify", new { options = new { headHash = run.Text("headHash") } }))).GetProperty("verdict").Flag("valid"));
        Assert.StartsWith("spec.model_id", (await LastLineAsync(http.PostAsJsonAsync("/v1/runs", new { spec = new { fasteners = 1 } }))).Text("message"));
    }

    /// <summary>Sends one empty message, which every kind of call accepts on the wire.</summary>
    private static async Task<StatusCode> CallAsync(string address, MethodDescriptor method, string? token)
    {
        using var channel = GrpcChannel.ForAddress(address);
        using var call = channel.CreateCallInvoker().AsyncServerStreamingCall(
            new Method<byte[], byte[]>(MethodType.ServerStreaming, method.Service.FullName, method.Name, Raw, Raw), null,
            new CallOptions(token is null ? [] : new Metadata { { "authorization", "Bearer " + token } }),
            method.Name == "WatchFeed" ? new WatchFeedRequest { After = NoCursor }.ToByteArray() : []);
        return (await Record.ExceptionAsync(async () => await call.ResponseStream.ReadAllAsync().ToListAsync()) as RpcException)?.StatusCode ?? StatusCode.OK;
    }

    private static async Task<int> SendAsync(string address, HttpRule rule, string? token)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        http.DefaultRequestHeaders.Authorization = token is null ? null : new("Bearer", token);
        string url = address + Regex.Replace(rule.Get + rule.Post, "{.*?}", "x");
        url += rule.Get == "/v1/feed/updates" ? $"?after={NoCursor}" : "";
        return (int)(await (rule.HasGet ? http.GetAsync(url) : http.PostAsJsonAsync(url, new { }))).StatusCode;
    }
}
