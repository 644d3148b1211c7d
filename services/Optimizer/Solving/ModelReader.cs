using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.V1;
using Google.Protobuf;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Solving;

/// <summary>The optimizer's calls to the model store, with retries.</summary>
internal sealed class ModelReader(Peers peers, Retries retries)
{
    public async Task<Joint> GetJointAsync(string modelId, CancellationToken cancellation) => (await GetModelAsync(modelId, cancellation)).Joint;

    /// <summary>Checks the manifest and every array against their hashes here, instead of trusting the store or a solver's cache.</summary>
    public async Task<Joint> GetIntactJointAsync(string modelId, CancellationToken cancellation)
    {
        ByteString manifest = (await GetModelAsync(modelId, cancellation)).Manifest;
        if (Hashes.Of(manifest.Span) != modelId)
            throw new RpcException(new Status(StatusCode.DataLoss, $"the stored model {modelId} does not match its hash"));
        Joint joint = ModelManifest.Parser.ParseFrom(manifest).Joint;
        foreach ((string id, long _) in joint.StoredArrays())
            await peers.Models.ReadRowsAsync(id, joint.Nodes.Count, (_, _) => { }, cancellation);
        return joint;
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
