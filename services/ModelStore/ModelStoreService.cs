using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.ModelStore.Measuring;
using FixtureMesh.ModelStore.Preparation;
using FixtureMesh.ModelStore.Storage;
using Grpc.Core;

namespace FixtureMesh.ModelStore;

/// <summary>Takes, checks, reduces and serves joints, addressed by the hash of their content.</summary>
public sealed class ModelStoreService : IMeshService
{
    public string Name => Peers.ModelStoreName;

    public int Port => Peers.ModelStorePort;

    public void Register(IServiceCollection services, Settings settings) => services
        .AddSingleton(new ModelFolder(Path.Combine(settings.Data, "models")))
        .AddSingleton<Reductions>()
        .AddSingleton<MatrixChecks>()
        .AddSingleton<JointPreparer>()
        .AddSingleton<GapIntake>()
        .AddSingleton<PartSurveyor>()
        .AddSingleton<ModelApi>();

    public void Map(WebApplication app) => app.MapGrpcService<ModelApi>();

    public Status? StatusOf(Exception failure) => failure is StorageException storage ? new Status(storage.Code, storage.Message) : null;
}
