using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Health.V1;
using Grpc.Net.Client;
using Grpc.Reflection.V1Alpha;

namespace FixtureMesh.Tests.EndToEnd.Services;

public class ExecutableTests
{
    [Fact]
    public async Task ThreeExecutables_OnLoopback_AreHealthyDescribeThemselvesAndFinishARun()
    {
        using var data = new Scratch();
        string[] addresses = [.. Enumerable.Range(0, 3).Select(_ => $"http://127.0.0.1:{Child.FreePort()}")];
        Child Start(string name, int index) => new(Child.Built("FixtureMesh." + name), [], new Dictionary<string, string>
        {
            ["FIXTUREMESH_DATA"] = data[name],
            ["FIXTUREMESH_LISTEN"] = addresses[index],
            ["FIXTUREMESH_MODEL_STORE"] = addresses[0],
            ["FIXTUREMESH_SOLVER"] = addresses[1],
        });
        using Child store = Start("ModelStore", 0), solver = Start("ContactSolver", 1), optimizer = Start("Optimizer", 2);
        await Task.WhenAll(new[] { store, solver, optimizer }.Select(child => child.SaidAsync("Application started")));

        foreach ((string address, string service) in addresses.Zip(["ModelService", "SolverService", "RunService"]))
        {
            using var channel = GrpcChannel.ForAddress(address);
            Assert.Equal(HealthCheckResponse.Types.ServingStatus.Serving, (await new Health.HealthClient(channel).CheckAsync(new HealthCheckRequest())).Status);
            using var reflection = new ServerReflection.ServerReflectionClient(channel).ServerReflectionInfo();
            await reflection.RequestStream.WriteAsync(new ServerReflectionRequest { ListServices = "" });
            await reflection.ResponseStream.MoveNext(default);
            Assert.Contains(reflection.ResponseStream.Current.ListServicesResponse.Service, listed => listed.Name == "fixturemesh.v1." + service);
        }

        using FixtureMeshClient models = new(new Uri(addresses[0])), runs = new(new Uri(addresses[2]));
        Run run = await runs.RunAsync(new RunSpec { ModelId = (await models.UploadAsync(TestJoint.Random(1).ToUpload())).ModelId, Fasteners = 1 });
        Assert.Equal(new Oracle(TestJoint.Random(1)).LeastMaxGap(1), run.Measures.MaxGap, 1e-8);
    }
}
