using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.ModelStore.Listing;
using FixtureMesh.ModelStore.Measuring;
using FixtureMesh.ModelStore.Preparation;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.ModelStore.Witnessing;
using Grpc.Core;

namespace FixtureMesh.ModelStore;

/// <summary>Takes, checks, reduces and serves joints, addressed by the hash of their content.</summary>
public sealed class ModelStoreService : IMeshService
{
    public string Name => Peers.ModelStoreName;

    public int Port => Peers.ModelStorePort;

    public void Register(IServiceCollection services, Settings settings)
    {
        services
            .AddSingleton(new ModelFolder(Path.Combine(settings.Data, "models"), settings.Files))
            .AddSingleton<ModelCatalog>()
            .AddSingleton<ModelLister>()
            .AddSingleton<Likeness>()
            .AddSingleton<EarlierModels>()
            .AddSingleton<Reductions>()
            .AddSingleton<MatrixChecks>()
            .AddSingleton<JointPreparer>()
            .AddSingleton<GapIntake>()
            .AddSingleton<PartSurveyor>()
            .AddSingleton<ModelApi>()
            .AddSingleton<WitnessApi>();
        if (settings.IsServer)
            services.AddHostedService(provider => provider.GetRequiredService<ModelLister>());
    }

    public void Map(WebApplication app)
    {
        app.MapGrpcService<ModelApi>();
        app.MapGrpcService<WitnessApi>();
    }

    public Status? StatusOf(Exception failure) => failure is StorageException storage ? new Status(storage.Code, storage.Message) : null;
}
