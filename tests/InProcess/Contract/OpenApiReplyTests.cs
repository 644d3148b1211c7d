using System.Net;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using FixtureMesh.Gateway.Routes;
using static FixtureMesh.Tests.InProcess.Contract.DescribedApi;

namespace FixtureMesh.Tests.InProcess.Contract;

/// <summary>Real replies on a small joint. <see cref="DescribedApi"/> holds each to its schema.</summary>
public sealed class OpenApiReplyTests : IAsyncLifetime
{
    private const string Run = "'runId': 'r'", Layout = "'layout': {'holes': [0, 1]}";
    private const string Drilling = "'criterion': {'objective': 'OBJECTIVE_DRILLING_GAP', 'drillThrust': 100}";
    private const string Steps = "'steps': {'actions': ['PLAN_ACTION_FASTEN', 'PLAN_ACTION_DRILL'], 'holes': [0, 2]}";
    private const string Plan = $"'task': {{{Drilling}, {Steps}, 'pilots': [0, 1]}}";
    private const string Errors = "'uncertainty': {'gapUncertainty': 0.02, 'correlationLength': 100}";
    private const string Draws = $"'draws': {{{Errors}, 'samples': 1}}";
    private const string Reading = "{'place': {'nodes': [0], 'weights': [1]}, 'gap': 0.1, 'uncertainty': 0.01}";
    private const string Observed = $"'observed': [{{'holes': [0, 1], 'readings': [{Reading}]}}]";

    private static readonly (string Id, string Fields)[] CallsOnTheModel =
    [
        ("SurveyModel", ""), ("CheckModel", ""), ("GetDrawing", ""), ("LoadModel", ""), ("GetModelRecord", ""),
        ("ListModels", "'pageSize': 1"),
        ("PlaceShims", "'madeShims': [{'nodes': [0], 'thicknesses': [0.1]}]"),
        ("JudgeLayout", $"'layout': ['H001', 'H012'], 'adviseShims': true, {Errors}"),
        ("ScoreBatch", "'base': {'holes': [0, 1]}, 'moves': [{'add': [2]}], 'criterion': {'maxContactForce': 1}"),
        ("ScanRange", "'range': {'holes': [0, 1, 2], 'choose': 2, 'count': 3}"),
        ("SearchPatches", "'base': {'holes': [0, 1]}, 'patches': [{'holes': [0, 1, 2]}], 'maxSolves': 10"),
        ("MapLayout", Layout), ("MeasureSamples", Layout), ("SolveLayout", Layout), ("SolveStrain", Layout),
        ("SolvePartForces", Layout),
        ("DrillLayout", $"{Layout}, {Drilling}"),
        ("FindShims", $"{Layout}, 'criterion': {{'checkForce': 50}}"),
        ("SolveSequence", "'sequence': [0, 1]"),
        ("SolveDraws", $"{Layout}, {Draws}, 'count': 2"),
        ("ChooseGaugePlaces", $"{Layout}, {Draws}, 'hardDraws': [0], 'count': 1"),
        ("WeighReadings", $"'draws': {{{Errors}, 'samples': 1, {Observed}}}"),
        ("WalkPlan", $"{Steps}, {Drilling}"),
        ("ExtendPlan", $"{Plan}, 'width': 1"), ("ImprovePlan", $"{Plan}, 'rounds': 1"), ("ArrangePlan", Plan),
    ];

    /// <summary>Each may need what those before it have stored.</summary>
    private static readonly (string Id, string Fields)[] CallsAfterTheRun =
    [
        ("GetRun", $"{Run}, 'locateWorst': true"), ("CancelRun", Run), ("ReadHistory", $"{Run}, 'fromSequence': 0"),
        ("ReplayRun", Run), ("ListImprovements", Run), ("TraceHole", Run), ("ExplainRun", Run), ("VerifyRun", Run),
        ("ExportRun", $"{Run}, 'format': 'EXPORT_FORMAT_ARCHIVE'"), ("CheckRetirement", Run),
        ("DownloadRunFile", $"{Run}, 'name': 'sheet.pdf', 'paper': 'letter'"),
        ("ApproveTemplate", $"{Run}, 'name': 'lap', 'reason': 'a trial'"),
        ("GetTemplate", "'name': 'lap'"), ("ListTemplates", "'jointName': 'dmig'"),
        ("WithdrawTemplate", "'name': 'lap', 'reason': 'the trial is over'"),
        ("Inspect", $"{Run}, 'readings': [{{'point': 1, 'gap': 0.1}}, {{'place': {{'x': 40, 'y': 30}}, 'gap': 3}}]"),
        ("GetInspection", "'inspectionId': 'r.i1'"), ("ListInspections", Run),
        ("ListRuns", "'since': '2020-01-01T00:00:00Z', 'labels': ['serial=1']"),
        ("GetTrends", "'jointName': 'dmig'"), ("DownloadTrends", "'jointName': 'dmig', 'plans': false"),
        ("RecordRestore", "'reason': 'a trial'"), ("ReadFeed", ""), ("GetCheckpoint", ""), ("VerifyStore", ""),
        ("ListJoints", ""), ("ListMethods", ""), ("ListExamples", ""), ("GetSignIn", ""), ("GetCaller", ""),
        ("GetOpenApi", ""),
    ];

    private ServedMesh _mesh = null!;
    private DescribedApi _api = null!;
    private string _model = "";

    public async ValueTask InitializeAsync()
    {
        _mesh = await ServedMesh.StartAsync();
        _api = await ReadAsync(_mesh.Http);
        _model = $"'modelId': '{(await _api.CallAsync("UploadJoint", "'example': 'dmig'"))["modelId"]}'";
    }

    public ValueTask DisposeAsync() => _mesh.DisposeAsync();

    [Fact]
    public async Task EveryRoute_AnswersAsDescribed()
    {
        await StoreModelsAsync();
        await FinishAsync($"'fasteners': 3, 'criterion': {{'tolerance': 0.5}}, 'inspectionPoints': 2, {Errors}");
        foreach ((string id, string fields) in CallsAfterTheRun)
            await _api.CallAsync(id, fields);
        await _api.CallAsync("WatchFeed", lines: 1);
        foreach ((string id, string fields) in CallsOnTheModel)
            await _api.CallAsync(id, $"{_model}, {fields}".TrimEnd(',', ' '));

        Assert.Empty(_api.Operations.Keys.Except(_api.Answered));
    }

    [Fact]
    public async Task Run_OfADrillPlan_IsAsDescribed()
    {
        Assert.NotNull((await FinishAsync($"'drillPlan': {{'pilots': ['H001', 'H012']}}, {Drilling}"))["drillPlan"]);

        await _api.CallAsync("ReadHistory", Run);
    }

    [Fact]
    public async Task EveryFile_OfARunWithShims_HasAMediaTypeThatIsDescribed()
    {
        await FinishAsync("'fasteners': 3, 'criterion': {'objective': 'OBJECTIVE_SHIM_SHARE', 'checkForce': 50}");

        foreach (string name in RunFiles.ByName.Keys)
            await _api.CallAsync("DownloadRunFile", $"{Run}, 'name': '{name}'");
    }

    [Fact]
    public async Task Numbers_ThatJsonCannotHoldPlainly_AreAsDescribed()
    {
        const long Seed = (1L << 62) + 1;
        const string NoSolves = "'patches': [{'holes': [2, 3], 'change': -1}], 'maxSolves': 1";

        JsonNode run = await _api.CallAsync("CheckRun", $"'spec': {{{_model}, 'fasteners': 2, 'seed': {Seed}}}");
        JsonNode search = await _api.CallAsync("SearchPatches", $"{_model}, 'base': {{'holes': [0, 1]}}, {NoSolves}");

        Assert.Equal(Seed, (long)run["spec"]!["seed"]!);
        Assert.Equal("Infinity", (string?)search["peaks"]![0]);
    }

    [Fact]
    public async Task Refusals_OfEachKindOfRoute_AreAsDescribed()
    {
        await _api.CallAsync("StartRun", $"{Run}, 'spec': {{{_model}, 'fasteners': 1}}");
        (string Id, string Fields, HttpContent? Files, HttpStatusCode Status)[] calls =
        [
            ("StartRun", $"'spec': {{{_model}, 'fasteners': 99}}", null, HttpStatusCode.BadRequest),
            ("StartRun", $"{Run}, 'spec': {{{_model}, 'fasteners': 2}}", null, HttpStatusCode.Conflict),
            ("GetRun", "'runId': 'other'", null, HttpStatusCode.NotFound),
            ("WatchRun", "'runId': 'other'", null, HttpStatusCode.NotFound),
            ("DownloadRunFile", "'runId': 'other', 'name': 'sheet.pdf'", null, HttpStatusCode.NotFound),
            ("UploadArray", "", Bytes([1, 2, 3]), HttpStatusCode.BadRequest),
            ("UploadJoint", "'example': 'other'", null, HttpStatusCode.BadRequest),
            ("UploadJoint", "", Form("joint.json", "{}"), HttpStatusCode.BadRequest),
            ("UploadMeasurement", $"{_model}, 'validateOnly': true", Form("a.csv", "a,b\n1,2"),
                HttpStatusCode.BadRequest),
            ("UploadShimTable", _model, Form("a.csv", "a,b\n1,2"), HttpStatusCode.BadRequest),
        ];

        foreach ((string id, string fields, HttpContent? files, HttpStatusCode status) in calls)
            Assert.Equal((id, status), (id, (await _api.SendAsync(id, Fields(fields), files)).Status));
    }

    [Fact]
    public async Task Stream_ThatFailsAfterItsFirstLine_EndsWithARefusal()
    {
        (string indefinite, string gaps) = (await UploadAsync(1, 2, 2, 1), await UploadAsync(0.5, 0.5));
        JsonObject request = Fields($$"""
            'joint': {
              'name': 'pair', 'nodes': [{'id': 'a'}, {'id': 'b', 'x': 20}], 'holes': [{'id': 'H1'}],
              'parts': [{'name': 'skin', 'stiffnessArrayId': '{{indefinite}}'}, {'name': 'frame', 'rigid': true}],
              'samples': ['first'], 'gapArrayIds': ['{{gaps}}'], 'fastenerForce': 100
            }
            """);

        (HttpStatusCode status, List<JsonNode> lines) = await _api.SendAsync("CreateModel", request);

        Assert.Equal(HttpStatusCode.OK, status);
        Assert.Contains("not positive definite", (string?)lines[^1]["message"]);
    }

    private static ByteArrayContent Bytes(byte[] bytes) =>
        new(bytes) { Headers = { ContentType = new("application/octet-stream") } };

    private async Task<string> UploadAsync(params double[] values)
    {
        byte[] bytes = MemoryMarshal.AsBytes(values.AsSpan()).ToArray();
        return $"{(await _api.CallAsync("UploadArray", files: Bytes(bytes)))["arrayId"]}";
    }

    private async Task StoreModelsAsync()
    {
        const string Table = "x,y,gap\n0,0,1.1\n150,0,1.2\n300,0,1.3\n0,75,1.2\n150,75,1.3\n300,75,1.4";
        const string Places = "'x': [0, 150, 300, 0, 150, 300, 70], 'y': [0, 0, 0, 75, 75, 75, 30]";
        const string Scan = $"{{{Places}, 'gaps': [1.1, 1.2, 1.3, 1.2, 1.3, 1.4, 'NaN']}}";
        string array = await UploadAsync(1, 2);
        await _api.CallAsync("DownloadArray", $"'arrayId': '{array}'");
        await _api.CallAsync("FindMissingArrays", $"'arrayIds': ['{array}', '{new string('0', 64)}']");
        JsonNode stored = await _api.CallAsync("GetModel", _model);
        await _api.CallAsync("CreateModel", new JsonObject { ["joint"] = stored["joint"]!.DeepClone() });
        await _api.CallAsync("ReplaceGaps", $"{_model}, 'samples': [{{'name': 'MSN 1', 'scans': [{Scan}]}}]");
        await _api.CallAsync("UploadMeasurement", $"{_model}, 'gapUnit': 'mm'", Form("gaps.csv", Table));
        await _api.CallAsync("UploadMeasurement", $"{_model}, 'validateOnly': true", Form("gaps.csv", Table));
        await _api.CallAsync("UploadShimTable", _model, Form("shims.csv", "node,thickness\n1001,0.1"));
    }

    private async Task<JsonNode> FinishAsync(string target)
    {
        string spec = $"'strictSpec': {{{_model}, {target}, 'labels': {{'serial': '1'}}}}";
        await _api.CallAsync("CheckRun", spec);
        await _api.CallAsync("StartRun", $"{Run}, {spec}");
        return (await _api.CallAsync("WatchRun", Run))["run"]!;
    }
}
