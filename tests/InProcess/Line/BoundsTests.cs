using FixtureMesh.ContactSolver.Caching;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.V1;
using Google.Protobuf.Reflection;

namespace FixtureMesh.Tests.InProcess.Line;

public class BoundsTests
{
    [Fact]
    public void EveryListInARequest_HasALimit()
    {
        static IEnumerable<FieldDescriptor> FieldsIn(MessageDescriptor type) => type.Fields.InDeclarationOrder()
            .SelectMany(field =>
                (field.FieldType == FieldType.Message ? FieldsIn(field.MessageType) : []).Append(field));
        FieldDescriptor[] lists = [.. ApiServices.All.SelectMany(service => service.Methods)
            .Where(method => !method.IsClientStreaming)
            .SelectMany(method => FieldsIn(method.InputType))
            .Where(field => field.IsRepeated)];

        Assert.NotEmpty(lists);
        Assert.Empty(lists.Where(list => ListLimits.Of(list) is null).Select(list => list.FullName));
    }

    [Fact]
    public void EveryServiceInTheProtos_HasItsRequestsSized()
    {
        IEnumerable<ServiceDescriptor> compiled = typeof(Joint).Assembly.GetTypes()
            .Select(type => type.GetProperty("Descriptor")?.GetValue(null))
            .OfType<ServiceDescriptor>();

        Assert.Equal(compiled.ToHashSet(), [.. ApiServices.All]);
    }

    [Fact]
    public async Task MemoryGate_HoldsLargeWorkUntilThereIsRoom_ButNeverSmallWork()
    {
        var gate = new MemoryGate(1000);
        IDisposable first = await gate.ReserveAsync(600, CancellationToken.None);

        Task<IDisposable> second = gate.ReserveAsync(2000, CancellationToken.None);

        Assert.True(gate.ReserveAsync(10, CancellationToken.None).IsCompletedSuccessfully);
        Assert.False(second.IsCompleted);
        first.Dispose();
        using IDisposable alone = await second.WaitAsync(TimeSpan.FromMinutes(1));
        Assert.True(gate.ReserveAsync(150, CancellationToken.None).IsCompletedSuccessfully);
        Assert.False(gate.ReserveAsync(150, new CancellationToken(true)).IsCompletedSuccessfully);
    }

    [Fact]
    public async Task TwoRuns_ThatDoNotFitTogether_BothFinishInTurn()
    {
        await using TestMesh mesh = await TestMesh.StartAsync(null, ("MEMORY_MB", 1));
        List<string> models = [];
        foreach (int seed in new[] { 1, 2 })
            models.Add(await mesh.StoreAsync(TestJoint.Random(seed, nodes: 400)));

        Run[] runs = await Task.WhenAll(models.Select(modelId =>
            mesh.Client.RunAsync(new RunSpec { ModelId = modelId, Fasteners = 4, MaxSolves = 100 })));

        Assert.All(runs, run => Assert.Equal(RunState.Finished, run.State));
        Assert.Equal((1, 1), mesh.Service<ModelCache>().Count);
    }

    [Fact]
    public async Task TwoClouds_WhoseMatricesFitTogetherButNotTheirGaps_BothLoad()
    {
        await using TestMesh mesh = await TestMesh.StartAsync(null, ("MEMORY_MB", 24), ("THREADS", 1));
        List<LoadModelRequest> requests = [];
        foreach (int seed in new[] { 1, 2 })
            requests.Add(new() { ModelId = await mesh.StoreAsync(TestJoint.Random(seed, nodes: 300, samples: 6000)) });

        await Task.WhenAll(requests.Select(request => mesh.Client.Solver.LoadModelAsync(request).ResponseAsync))
            .WaitAsync(TimeSpan.FromSeconds(30));

        Assert.Equal((1, 1), mesh.Service<ModelCache>().Count);
    }
}
