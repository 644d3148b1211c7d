using System.IO.Compression;
using System.Net;
using System.Text;
using System.Text.Json;
using FixtureMesh.Formats;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Tests.InProcess.Measuring;

/// <summary>A call, an upload and the tool bring their gaps by one way.</summary>
public sealed class MeasurementCallTests : IAsyncLifetime
{
    private static readonly double[] Places = [.. Enumerable.Range(0, 30).Select(point => 34.0 * point - 5)];

    private ServedMesh _mesh = null!;
    private string _modelId = "";

    public async ValueTask InitializeAsync()
    {
        _mesh = await ServedMesh.StartAsync();
        _modelId = await _mesh.StoreAsync(TestJoint.Random(1));
    }

    public ValueTask DisposeAsync() => _mesh.DisposeAsync();

    [Theory]
    [InlineData(30, 1, "")]
    [InlineData(27, 1, "")]
    [InlineData(4, 1, "too little of the zone")]
    [InlineData(30, 1 / 25.4, "if they are in inch")]
    public async Task OneScan_InACallAnUploadOrTheTool_GetsOneAnswer(int points, double scale, string refusal)
    {
        double[] x = Places[..points], gaps = [.. x.Select(at => scale * (0.6 + 0.2 * Math.Sin(at / 90)))];
        string table = "x,y,Gap\n" + string.Concat(x.Zip(gaps, (at, gap) => $"{at},0,{gap}\n"));
        var samples = new[] { new { name = "Gap", scans = new[] { new { x, y = new double[points], gaps } } } };

        HttpResponseMessage called =
            await PostAsync($"v1/models/{_modelId}/gaps", JsonSerializer.Serialize(new { samples }));
        HttpResponseMessage uploaded = await UploadAsync(Encoding.UTF8.GetBytes(table));
        ToolResult checkedOne = await Tool.RunPlainAsync(
            "check", _modelId, "--gaps", _mesh.Files.Write("scan.csv", table), "--server", _mesh.Address, "--json");

        if (refusal.Length > 0)
        {
            checkedOne.Refused(refusal);
            Assert.Contains(refusal, (await called.JsonAsync()).Text("message"));
            Assert.Contains(refusal, (await uploaded.JsonAsync()).Text("message"));
            return;
        }

        Measurement byCall = await RecordOfAsync((await called.JsonAsync()).GetProperty("model"));
        Measurement byTool = await RecordOfAsync(checkedOne.Json);
        Assert.Equal(byTool, await RecordOfAsync(await uploaded.JsonAsync()));
        Assert.Equal((byTool.GapArrayId, byTool.Points.ArrayId), (byCall.GapArrayId, byCall.Points.ArrayId));
        Assert.Equal(byTool.Warnings, byCall.Warnings);
    }

    [Fact]
    public async Task GapsAtNodes_InInches_NeedTheirUnit()
    {
        var sample = new GapSample { Name = "a", Gaps = { Enumerable.Repeat(0.03, 40) } };
        var request = new ReplaceGapsRequest { ModelId = _modelId, Samples = { sample } };
        Task<ReplaceGapsResponse> SendAsync() => _mesh.Client.Models.ReplaceGapsAsync(request).ResponseAsync;

        await Calls.RefusedAsync(StatusCode.InvalidArgument, "samples[0].gaps", SendAsync);
        sample.Measured = new() { Gaps = { sample.Gaps } };
        await Calls.RefusedAsync(StatusCode.InvalidArgument, "samples[0].measured", SendAsync);
        sample.Gaps.Clear();
        await Calls.RefusedAsync(StatusCode.InvalidArgument, "samples[0].measured.gap_unit", SendAsync);
        sample.Measured.GapUnit = "furlong";
        await Calls.RefusedAsync(StatusCode.InvalidArgument, "samples[0].measured.gap_unit", SendAsync);
        sample.Measured.GapUnit = "inch";
        var judged = new JudgeLayoutRequest { ModelId = (await SendAsync()).Model.ModelId, Criterion = new() };
        Assert.Equal(0.762, (await _mesh.Client.Judge.JudgeLayoutAsync(judged)).Measures.MaxGap, 1e-9);
    }

    [Fact]
    public async Task FastenersInPlace_ThatNotEverySampleNames_AreRefused()
    {
        GapSample[] samples = [.. "ab".Select(name => TestJoint.SampleInMm($"{name}", Enumerable.Repeat(0.5, 40)))];
        var request = new ReplaceGapsRequest { ModelId = _modelId, Samples = { samples }, MeasuredWith = { "H1" } };
        Task<ReplaceGapsResponse> SendAsync() => _mesh.Client.Models.ReplaceGapsAsync(request).ResponseAsync;

        await Calls.RefusedAsync(StatusCode.InvalidArgument, "measured_with", SendAsync);
        request.MeasuredWith.Clear();
        samples[0].Measured.MeasuredWith.Add("H1");
        await Calls.RefusedAsync(StatusCode.InvalidArgument, "samples[1].measured.measured_with", SendAsync);
    }

    [Theory]
    [InlineData("'scans': [{'x': [0], 'y': [0], 'gaps': [1]}]", "samples[].scans")]
    [InlineData("'gaps': [1, 2]", "samples[].gaps")]
    [InlineData("'samples': [{'name': 'a', 'scans': [{'gapUnit': 'inch'}]}]", "samples[].measured.gapUnit")]
    [InlineData("'samples': [{'name': 'a', 'gapUnit': 'inch', 'gaps': [1]}]", "samples[].measured.gapUnit")]
    [InlineData("'samples': [{'name': 'a', 'gaps': [1]}], 'measuredWith': ['H1']", "measured.measuredWith")]
    public async Task Gaps_AtTheWrongDepthOfARequest_AreRefused(string fields, string meant)
    {
        HttpResponseMessage reply =
            await PostAsync("v1/runs", $"{{'spec': {{'modelId': '{_modelId}', 'fasteners': 1}}, {fields}}}");

        Assert.Equal(HttpStatusCode.BadRequest, reply.StatusCode);
        Assert.Contains(meant, (await reply.JsonAsync()).Text("message"));
    }

    [Theory]
    [InlineData("'spec': {MODEL, 'uncertainty': {'forceScatter': 0.1}}", "send it as strict_spec")]
    [InlineData("'spec': {MODEL, 'criterion': {'maxPressure': 1}}", "send it as strict_spec")]
    [InlineData("'spec': {MODEL}, 'strictSpec': {MODEL}", "either this or strict_spec")]
    [InlineData("'strictSpec': {MODEL}, 'survey': {'gaps': [1]}", "survey: is not a field")]
    [InlineData("'strictSpec': {MODEL, 'forbiden': []}", "'strictSpec.forbidden'")]
    [InlineData("'spec': {MODEL}, 'samples': [{'measured': {'inPlace': ['H1']}}]", "inPlace: is not a field")]
    public async Task Request_OfWhichAServerCouldIgnoreAPart_IsRefused(string fields, string cause)
    {
        HttpResponseMessage reply =
            await PostAsync("v1/runs", $"{{{fields.Replace("MODEL", $"'modelId': '{_modelId}', 'fasteners': 1")}}}");

        Assert.Equal(HttpStatusCode.BadRequest, reply.StatusCode);
        Assert.Contains(cause, (await reply.JsonAsync()).Text("message"));
    }

    [Fact]
    public async Task StrictRequest_WithAFieldOfALaterRelease_IsRefused()
    {
        byte[] field1000 = [0xC0, 0x3E, 1];
        var spec = new RunSpec(RunSpec.Parser.ParseFrom(field1000)) { ModelId = _modelId, Fasteners = 1 };

        await Calls.RefusedAsync(
            StatusCode.InvalidArgument,
            "strict_spec",
            () => _mesh.Client.Runs.StartRunAsync(new() { StrictSpec = spec }).ResponseAsync);
    }

    [Fact]
    public async Task Name_ThatARequestHadIgnored_StandsWithTheVerdict()
    {
        await PostAsync(
            "v1/runs", $"{{'runId': 'r', 'spec': {{'modelId': '{_modelId}', 'fasteners': 1}}, 'cloud': [1]}}");
        string gaps = string.Join(',', Enumerable.Repeat(0.5, 40));
        HttpResponseMessage replaced =
            await PostAsync(
                $"v1/models/{_modelId}/gaps", $"{{'samples': [{{'name': 'a', 'gaps': [{gaps}]}}], 'cloud': [1]}}");

        Assessment verdict = (await _mesh.Client.ResultAsync("r")).Assessment;
        Assert.Equal("s1, as stored with the model", verdict.Gaps);
        Assert.EndsWith("were ignored: cloud", Assert.Single(verdict.Warnings));
        Assert.Equal(
            verdict.Warnings, (await RecordOfAsync((await replaced.JsonAsync()).GetProperty("model"))).Warnings);
    }

    [Fact]
    public async Task Upload_TakesTheAnswersToAReadersQuestions_AndRefusesASlipInThem()
    {
        byte[] table =
            Encoding.UTF8.GetBytes("x,y,Gap,Gap OK\n" + string.Concat(Places.Select(x => $"{x},0,0.03,1\n")));

        HttpResponseMessage answered = await UploadAsync(table, "?gapColumn=Gap&gapUnit=inch&name=MSN%207");

        Assert.Equal(["MSN 7"], (await answered.JsonAsync()).Texts("samples"));
        Assert.Contains("could each be the gap", (await (await UploadAsync(table)).JsonAsync()).Text("message"));
        Assert.Contains(
            "did you mean 'gapUnit'", (await (await UploadAsync(table, "?units=inch")).JsonAsync()).Text("message"));
    }

    [Fact]
    public void PackedFile_CountsAtItsUnpackedSize()
    {
        byte[] text = new byte[5_000_000];
        using (var gzip = new GZipStream(File.Create(_mesh.Files["a.gz"]), CompressionLevel.Fastest))
            gzip.Write(text);
        using (ZipArchive zip = ZipFile.Open(_mesh.Files["a.xlsx"], ZipArchiveMode.Create))
        using (Stream sheet = zip.CreateEntry("sheet.xml").Open())
            sheet.Write(text);

        Assert.All(["a.gz", "a.xlsx"], name => Assert.Equal(text.Length, InputFile.UnpackedSizeOf(_mesh.Files[name])));
    }

    [Theory]
    [InlineData("a node that the joint lacks", "gap_tables[0]")]
    [InlineData("a group that it lacks", "gap_tables[0]")]
    [InlineData("too few names", "gap_tables[0].aircraft")]
    [InlineData("an array of another size", "gap_tables[0].points.array_id")]
    [InlineData("no placing", "gap_tables[0].points")]
    public async Task Table_With_IsRefused(string fault, string field)
    {
        double Spoilt(string spoiler, double value, double wrong) => fault == spoiler ? wrong : value;
        double[] values =
        [
            .. Enumerable.Range(0, 80).SelectMany(row => new[]
            {
                Spoilt("a node that the joint lacks", row % 40, row), 0.5, Spoilt("a group that it lacks", row / 40, 2),
            }),
        ];
        var upload = new JointUpload();
        var points = new MeasuredPoints
        {
            ArrayId = upload.AddArray(values),
            Count = (int)Spoilt("an array of another size", 80, 81),
            Placing = fault == "no placing" ? Placing.Unspecified : Placing.Nodes,
            GapColumns = 1,
            Groups = 2,
        };
        upload.GapTables.Add(
            new GapTable { Points = points, Aircraft = { fault == "too few names" ? ["a"] : new[] { "a", "b" } } });

        await Calls.RefusedAsync(
            StatusCode.InvalidArgument, field, () => _mesh.Client.ReplaceGapsAsync(_modelId, upload));
    }

    private Task<HttpResponseMessage> PostAsync(string route, string json) =>
        _mesh.Http.PostAsync(route, new StringContent(json.Replace('\'', '"'), Encoding.UTF8, "application/json"));

    private async Task<HttpResponseMessage> UploadAsync(byte[] table, string query = "")
    {
        using var form = new MultipartFormDataContent { { new ByteArrayContent(table), "gaps", "scan.csv" } };
        return await _mesh.Http.PostAsync($"v1/models/{_modelId}/measurements{query}", form);
    }

    private async Task<Measurement> RecordOfAsync(JsonElement model) =>
        (await _mesh.Client.Models.GetModelAsync(new() { ModelId = model.Text("modelId") }))
            .Joint.Measurements.Single();
}
