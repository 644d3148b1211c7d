using System.Net;
using System.Text;
using FixtureMesh.V1;
using Grpc.Core;
using Grpc.Net.Client;

namespace FixtureMesh.Tests.EndToEnd.Line;

/// <summary>Services whose runtime is given little memory.</summary>
public class SmallHeapTests
{
    private const string SmallHeap = "DOTNET_GCHeapHardLimit=0x10000000";

    [Fact]
    public async Task Batch_OfMillionsOfMoves_IsRefusedByAnOptimizerThatCouldNotHoldThem()
    {
        using var cluster = new Cluster();
        (string address, string http) = (Cluster.NewAddress(), Cluster.NewAddress());
        await cluster.StartAsync(
            [SmallHeap, Child.Built("FixtureMesh.Optimizer")],
            cluster.EnvironmentOf("Optimizer", address, ("HTTP_LISTEN", http)));
        string bearer = "Bearer " + Cluster.Token("submitter");
        using var channel = GrpcChannel.ForAddress(address);
        Marshaller<byte[]> raw = Marshallers.Create(bytes => bytes, bytes => bytes);
        var method =
            new Method<byte[], byte[]>(MethodType.Unary, SolverService.Descriptor.FullName, "ScoreBatch", raw, raw);
        byte[] moves = new byte[2 * 15_000_000];
        for (int at = 0; at < moves.Length; at += 2)
            moves[at] = ScoreBatchRequest.MovesFieldNumber << 3 | 2;
        using var web = new HttpClient { DefaultRequestHeaders = { { "Authorization", bearer } } };
        string json = $$"""{"moves": [{{string.Join(',', Enumerable.Repeat("{}", 5_000_000))}}]}""";

        foreach (string encoding in new[] { "identity", "gzip" })
        {
            var headers = new Metadata { { "authorization", bearer }, { "grpc-internal-encoding-request", encoding } };
            await Calls.RefusedAsync(StatusCode.InvalidArgument, "moves", () =>
                channel.CreateCallInvoker()
                    .AsyncUnaryCall(method, null, new CallOptions(headers), moves)
                    .ResponseAsync);
        }

        using var content = new StringContent(json, Encoding.UTF8, "application/json");
        using HttpResponseMessage answer = await web.PostAsync(new Uri($"{http}/v1/models/x/scores"), content);
        Assert.Equal(HttpStatusCode.BadRequest, answer.StatusCode);
        Assert.Contains("moves: must hold at most 20,000 items", await answer.Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task Request_ThatCanNeverFit_IsRefusedWithTheMemoryThatItNeeds()
    {
        using var cluster = new Cluster();
        string address = Cluster.NewAddress();
        await cluster.StartAsync(
            [SmallHeap, Child.Built("FixtureMesh.ModelStore")], cluster.EnvironmentOf("ModelStore", address));
        var client = cluster.Client(address);
        string modelId = (await client.UploadAsync(TestJoint.Random(1).ToUpload())).ModelId;
        double[] zeros = new double[1_000_000];
        var sample = new GapSample { Scans = { new Scan { X = { zeros }, Y = { zeros }, Gaps = { zeros } } } };

        RpcException refusal = await Assert.ThrowsAsync<RpcException>(() =>
            client.Models.ReplaceGapsAsync(new() { ModelId = modelId, Samples = { sample } }).ResponseAsync);

        Assert.Equal(StatusCode.FailedPrecondition, refusal.StatusCode);
        Assert.Matches(@"it needs \d+ MB of memory, and the service has 256 MB", refusal.Status.Detail);
    }

    [Fact]
    public async Task Solver_OnASmallHeap_RunsTwoLargeJointsInTurnAndRefusesALargerOneWithItsNeed()
    {
        using var cluster = new Cluster();
        (string store, string solver) = (Cluster.NewAddress(), Cluster.NewAddress());
        string optimizer = Cluster.NewAddress();
        (cluster.Shared["MODEL_STORE"], cluster.Shared["SOLVER"]) = (store, solver);
        await cluster.StartAsync("ModelStore", store);
        await cluster.StartAsync(
            ["DOTNET_GCHeapHardLimit=0x8000000", Child.Built("FixtureMesh.ContactSolver")],
            cluster.EnvironmentOf("ContactSolver", solver));
        await cluster.StartAsync("Optimizer", optimizer);
        var client = cluster.Client(optimizer);
        async Task<Run> RunAsync(int nodes)
        {
            string modelId = (await client.UploadAsync(Springs(nodes))).ModelId;
            return await client.RunAsync(new RunSpec { ModelId = modelId, Fasteners = 3, MaxSolves = 300 });
        }

        Run[] runs = await Task.WhenAll(RunAsync(3050), RunAsync(3051));
        Run tooLarge = await RunAsync(4200);

        Assert.All(runs, run => Assert.Equal((RunState.Finished, ""), (run.State, run.Error)));
        Assert.Matches(@"it needs \d+ MB of memory, and the service has 128 MB", tooLarge.Error);
    }

    /// <summary>A joint of unconnected springs, which is large and takes no time to make.</summary>
    private static Sdk.JointUpload Springs(int nodes)
    {
        var upload = new Sdk.JointUpload { Joint = { Name = "springs", FastenerForce = 100, Samples = { "s" } } };
        double[] compliance = new double[nodes * nodes];
        for (int node = 0; node < nodes; node++)
        {
            compliance[node * (nodes + 1)] = 1e-3;
            upload.Joint.Nodes.Add(new Node { Id = $"{node}", X = node });
        }

        string matrix = upload.AddArray(compliance);
        upload.Joint.Holes.AddRange(Enumerable.Range(0, 20).Select(node => new Hole { Id = $"H{node}", Node = node }));
        upload.Joint.Parts.Add(new Part { Name = "top", ComplianceArrayId = matrix });
        upload.Joint.Parts.Add(new Part { Name = "bottom", ComplianceArrayId = matrix });
        upload.Joint.GapArrayIds.Add(upload.AddArray(Enumerable.Repeat(1.0, nodes).ToArray()));
        return upload;
    }
}
