using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Solving;

/// <summary>The optimizer's calls to the model store, with retries.</summary>
internal sealed class ModelReader(Peers peers, Retries retries)
{
    public async Task<Joint> GetJointAsync(string modelId, CancellationToken cancellation) => (await GetModelAsync(modelId, cancellation)).Joint;

    /// <summary>For a new run, which must not be made on a corrupt matrix.</summary>
    public async Task<Joint> GetSoundJointAsync(string modelId, CancellationToken cancellation)
    {
        GetModelResponse model = await GetModelAsync(modelId, cancellation);
        model.MatrixChecks.RequireSound();
        return model.Joint;
    }

    /// <summary>Checks the manifest and every array against their hashes here, instead of trusting the store or a solver's cache.</summary>
    public async Task<GetModelResponse> GetIntactModelAsync(string modelId, CancellationToken cancellation)
    {
        GetModelResponse model = await GetModelAsync(modelId, cancellation);
        if (Hashes.Of(model.Manifest.Span) != modelId)
            throw new RpcException(new Status(StatusCode.DataLoss, $"the stored model {modelId} does not match its hash"));
        model.MatrixChecks.RequireSound();
        model.Joint = ModelManifest.Parser.ParseFrom(model.Manifest).Joint;
        foreach ((string id, int rowLength, _) in model.Joint.StoredArrays())
            await peers.Models.ReadRowsAsync(id, rowLength, (_, _) => { }, cancellation);
        return model;
    }

    private async Task<GetModelResponse> GetModelAsync(string modelId, CancellationToken cancellation)
    {
        try
        {
            return await retries.RunAsync(
                token => peers.Models.GetModelAsync(new GetModelRequest { ModelId = modelId }, deadline: DateTime.UtcNow.AddSeconds(30), cancellationToken: token).ResponseAsync, cancellation);
        }
        catch (RpcException failure) when (failure.StatusCode == StatusCode.NotFound)
        {
            throw Refusal.NotFound("spec.model_id", $"there is no model {modelId}");
        }
    }
}
