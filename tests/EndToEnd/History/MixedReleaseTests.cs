using System.Net;
using System.Net.Http.Json;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Sdk;
using FixtureMesh.Tests.InProcess.Records;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Tests.EndToEnd.History;

/// <summary>A cluster in the middle of an upgrade, with some of its services from release 1.1.</summary>
public sealed class MixedReleaseTests : IDisposable
{
    private const string Store = "ModelStore", Solver = "ContactSolver", Optimizer = "Optimizer";

    private readonly Cluster _cluster = new();
    private readonly Dictionary<string, string> _addresses =
        new[] { Store, Solver, Optimizer }.ToDictionary(service => service, _ => Cluster.NewAddress());

    public MixedReleaseTests()
    {
        (_cluster.Shared["MODEL_STORE"], _cluster.Shared["SOLVER"]) = (_addresses[Store], _addresses[Solver]);
        _cluster.Shared["OUTAGE_SECONDS"] = "1";
    }

    public void Dispose() => _cluster.Dispose();

    [Theory]
    [InlineData(Store)]
    [InlineData(Solver)]
    [InlineData(Optimizer)]
    [InlineData(Optimizer, Solver)]
    [InlineData(Optimizer, Store)]
    [InlineData(Solver, Store)]
    public async Task Scores_InEachMixWithTheLastRelease_AreUnavailableUntilAllIsUpgraded(params string[] old)
    {
        Child[] others = await Task.WhenAll(_addresses.Keys.Except(old).Select(StartNewAsync));
        Child[] released = await Task.WhenAll(old.Select(StartOldAsync));
        FixtureMeshClient client = _cluster.Client(_addresses[Optimizer]);
        async Task ScoreAsync()
        {
            Model model = await client.UploadAsync(TestJoint.Random(1).ToUpload());
            await client.Solver.ScoreBatchAsync(new() { ModelId = model.ModelId, Moves = { new Move() } });
        }

        await Eventually.TrueAsync(async () =>
        {
            RpcException wait = await Assert.ThrowsAsync<RpcException>(ScoreAsync);
            Assert.Equal(StatusCode.Unavailable, wait.StatusCode);
            return wait.Status.Detail.Contains(
                old is [Optimizer, Store] ? "no solver can be reached" : "older release");
        });

        Array.ForEach(released, service => service.Kill());
        await Task.WhenAll(old.Select(StartNewAsync));
        await Eventually.TrueAsync(async () => await Record.ExceptionAsync(ScoreAsync) is null);
        Assert.DoesNotContain(others, service => service.HasExited);
    }

    [Fact]
    public async Task OldOptimizerAndSolver_OnANewStoreWithNoTokens_RunOnlyTheJointsThatTheyUnderstand()
    {
        Array.ForEach(["AUTH_KEY", "SERVICE_KEY"], key => _cluster.Shared.Remove(key));
        await Task.WhenAll(StartNewAsync(Store), StartOldAsync(Solver), StartOldAsync(Optimizer));
        FixtureMeshClient client = _cluster.Client(_addresses[Optimizer]);
        JointUpload plain = TestJoint.Random(1).ToUpload();
        async Task<Run> RunAsync(Uncertainty? errors) =>
            await client.RunAsync(new() { ModelId = await StoreUncheckedAsync(client, errors, true), Fasteners = 1 });

        Assert.Equal(RunState.Finished, (await RunAsync(null)).State);
        RpcException wait = await Assert.ThrowsAsync<RpcException>(() => RunAsync(new() { ForceScatter = 0.1 }));
        Assert.Equal(StatusCode.Unavailable, wait.StatusCode);

        string modelId = (await client.UploadAsync(plain)).ModelId;
        GapSample next = TestJoint.SampleInMm("next", plain.Joint.Nodes.Select(_ => 1.0));
        next.Measured.MeasuredWith.Add("H1");
        var fastened = new StartRunRequest { Spec = new() { ModelId = modelId, Fasteners = 2 }, Samples = { next } };
        wait = await Assert.ThrowsAsync<RpcException>(() => client.Runs.StartRunAsync(fastened).ResponseAsync);
        Assert.Equal(StatusCode.Unavailable, wait.StatusCode);

        var unsure = new RunSpec { ModelId = modelId, Fasteners = 1, Uncertainty = new() { ForceScatter = 0.1 } };
        wait = await Assert.ThrowsAsync<RpcException>(() => client.StartAsync(unsure));
        Assert.Equal(StatusCode.InvalidArgument, wait.StatusCode);

        // A program of the last release may call the store itself.
        var bare = new GapSample { Name = "bare", Gaps = { next.Measured.Gaps } };
        ReplaceGapsResponse replaced = await _cluster.Client(_addresses[Store]).Models
            .ReplaceGapsAsync(new() { ModelId = modelId, Samples = { bare } });
        Assert.Equal(["bare"], replaced.Samples);
    }

    [Fact]
    public async Task OldServer_GivenAUnitOrFastenersInPlaceOrANewLimit_GivesNoResult()
    {
        using var tool = new Tool();
        string released = (await Release.OfAsync(Release.Second)).ToolPath, address = Cluster.NewAddress();
        using Child old =
            await new Child(released, ["serve", "--listen", address, "--data", tool.Data]).SaidAsync("gRPC");
        using var mes = new FixtureMeshClient(new Uri(address));
        JointUpload joint = TestJoint.Random(1).ToUpload();
        var spec = new RunSpec { ModelId = (await mes.UploadAsync(joint)).ModelId, Fasteners = 1 };
        GapSample inches = TestJoint.SampleInMm("next", joint.Joint.Nodes.Select(_ => 0.04));
        inches.Measured.GapUnit = "inch";

        RpcException refusal = await Assert.ThrowsAsync<RpcException>(
            () => mes.Runs.StartRunAsync(new() { Spec = spec, Samples = { inches } }).ResponseAsync);
        Assert.Equal(StatusCode.InvalidArgument, refusal.StatusCode);
        Assert.Empty((await mes.Runs.ListRunsAsync(new())).Runs);

        spec.Criterion = new() { Tolerance = 5, MaxPressure = 1e-9 };
        refusal = await Assert.ThrowsAsync<RpcException>(() => mes.OptimizeAsync(spec));
        Assert.Contains("too old", refusal.Status.Detail);
        joint.Joint.Uncertainty = new() { ForceScatter = 0.1 };
        refusal = await Assert.ThrowsAsync<RpcException>(() => mes.UploadAsync(joint));
        Assert.Contains("too old", refusal.Status.Detail);

        // Without the SDK's own check, the forms that this release requires are refused all the same.
        await Assert.ThrowsAsync<RpcException>(() => mes.StartAsync(spec));
        await Assert.ThrowsAsync<RpcException>(() => StoreUncheckedAsync(mes, joint.Joint.Uncertainty, isStrict: true));
        Assert.Empty((await mes.Runs.ListRunsAsync(new())).Runs);
    }

    [Fact]
    public async Task Gateway_BeforeAnOldOptimizer_LetsItStartNoRun()
    {
        string web = Cluster.NewAddress();
        _cluster.Shared["HTTP_LISTEN"] = "http://127.0.0.1:0";
        await Task.WhenAll(_addresses.Keys.Select(StartOldAsync));
        _cluster.Shared.Clear();
        await _cluster.StartAsync(
            "Gateway", Cluster.NewAddress(), ("HTTP_LISTEN", web), ("OPTIMIZER", _addresses[Optimizer]));
        FixtureMeshClient direct = _cluster.Client(_addresses[Optimizer]);
        string modelId = (await direct.UploadAsync(TestJoint.Random(1).ToUpload())).ModelId;
        using HttpClient page = ServedMesh.NewHttp(web);
        page.DefaultRequestHeaders.Authorization = new("Bearer", Cluster.Token(Access.Submitter));

        HttpResponseMessage reply = await page.PostAsJsonAsync(
            "/v1/runs", new { spec = new { modelId, fasteners = 1, criterion = new { maxStrain = 1e-9 } } });

        Assert.Equal(HttpStatusCode.ServiceUnavailable, reply.StatusCode);
        Assert.Empty((await direct.Runs.ListRunsAsync(new())).Runs);
    }

    [Fact]
    public async Task OldRelease_GivenARunWhoseInspectionFailed_ShowsNoPass()
    {
        Release release = await Release.OfAsync(Release.Second);
        using var plant = new Plant();
        string receipt = (await plant.PassAsync("r")).Text("headHash")!;
        async Task<bool> OldShowsPassAsync() =>
            (await release.RunAsync("runs", "--data", plant.Tool.Data)).Succeeded().Out.Contains("PASS");
        Assert.True(await OldShowsPassAsync());

        await plant.FailInspectionAsync("r");

        Assert.False(await OldShowsPassAsync());
        Assert.True((await plant.Tool.JsonAsync("verify", "r", "--full", "--head", receipt)).Flag("valid"));
        Assert.Empty(await plant.FaultsAsync());
    }

    [Theory]
    [InlineData("request")]
    [InlineData("joint")]
    public async Task Run_WhoseUncertaintyAnOldOptimizerIgnored_HasNoVerdictAfterTheUpgrade(string place)
    {
        using var tool = new Tool();
        string released = (await Release.OfAsync(Release.Second)).ToolPath, address = Cluster.NewAddress();
        using (Child old =
            await new Child(released, ["serve", "--listen", address, "--data", tool.Data]).SaidAsync("gRPC"))
        {
            using var mes = new FixtureMeshClient(new Uri(address));
            var errors = new Uncertainty { ForceScatter = 0.1 };
            var spec = new RunSpec { Fasteners = 1, Criterion = new() { Tolerance = 5 } };
            spec.Uncertainty = place == "request" ? errors : null;
            spec.ModelId = await StoreUncheckedAsync(mes, place == "joint" ? errors : null, isStrict: false);
            await mes.Runs.StartRunAsync(new() { RunId = "r", Spec = spec });
            Assert.True((await mes.ResultAsync("r")).MeetsTarget);
        }

        string shown = $"{await tool.JsonAsync("runs")}{await tool.JsonAsync("feed")}";
        Assert.DoesNotContain("\"PASS\"", shown);
        Assert.Contains("ignored a part", shown);
    }

    [Fact]
    public async Task FitError_OfAJointThatTheLastReleaseStored_IsKnownWhenItIsAskedFor()
    {
        using var tool = new Tool();
        string plate = Repository.At("examples/plate");
        string? modelId =
            (await (await Release.OfAsync(Release.Second)).JsonAsync(tool, "check", plate)).Text("modelId");

        (await tool.RunAsync("optimize", plate, "--fasteners", 1, "--max-solves", 9, "--gap-uncertainty", "fit"))
            .Succeeded();

        Assert.Equal(modelId, (await tool.JsonAsync("check", plate)).Text("modelId"));
    }

    /// <summary>Stores a joint as a program without the SDK would, with no check of the server's release.</summary>
    private static async Task<string> StoreUncheckedAsync(FixtureMeshClient client, Uncertainty? errors, bool isStrict)
    {
        JointUpload upload = TestJoint.Random(1).ToUpload();
        await client.UploadAsync(upload);
        upload.Joint.Uncertainty = errors;
        var request = new CreateModelRequest { Joint = upload.Joint };
        using var call = client.Models.CreateModel(isStrict ? request.ForSending() : request);
        return (await call.ResponseStream.ReadAllAsync().LastAsync()).Model.ModelId;
    }

    private Task<Child> StartNewAsync(string service) => _cluster.StartAsync(service, _addresses[service]);

    private async Task<Child> StartOldAsync(string service) => await _cluster.StartAsync(
        [(await Release.OfAsync(Release.Second)).Executable($"FixtureMesh.{service}")],
        _cluster.EnvironmentOf(service, _addresses[service]));
}
