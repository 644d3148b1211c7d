using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.V1;
using Google.Protobuf;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Solving;

/// <summary>The optimizer's calls to the model store and the solvers, with retries.</summary>
internal sealed class MeshCalls(Peers peers, Retries retries)
{
    private readonly SolverService.SolverServiceClient _solver = peers.Solver;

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

    public Task<T> CallSolverAsync<T>(Func<SolverService.SolverServiceClient, CallOptions, Task<T>> call, CancellationToken cancellation) =>
        retries.RunAsync(token => call(_solver, new CallOptions(cancellationToken: token)), cancellation);

    private async Task<GetModelResponse> GetModelAsync(string modelId, CancellationToken cancellation)
    {
        try
        {
            return await retries.RunAsync(
                token => peers.Models.GetModelAsync(new GetModelRequest { ModelId = modelId }, cancellationToken: token).ResponseAsync, cancellation);
        }
        catch (RpcException failure) when (failure.StatusCode == StatusCode.NotFound)
        {
            throw Refusal.NotFound("spec.model_id", $"there is no model {modelId}");
        }
    }
}
