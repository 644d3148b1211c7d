using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Solving;

/// <summary>The optimizer's calls to the model store and the solvers, with retries.</summary>
internal sealed class MeshCalls(Peers peers, Retries retries)
{
    private readonly SolverService.SolverServiceClient _solver = peers.Solver;

    public async Task<Joint> GetJointAsync(string modelId, CancellationToken cancellation)
    {
        try
        {
            return (await retries.RunAsync(
                token => peers.Models.GetModelAsync(new GetModelRequest { ModelId = modelId }, cancellationToken: token).ResponseAsync, cancellation)).Joint;
        }
        catch (RpcException failure) when (failure.StatusCode == StatusCode.NotFound)
        {
            throw Refusal.NotFound("spec.model_id", $"there is no model {modelId}");
        }
    }

    public Task<T> CallSolverAsync<T>(Func<SolverService.SolverServiceClient, CallOptions, Task<T>> call, CancellationToken cancellation) =>
        retries.RunAsync(token => call(_solver, new CallOptions(cancellationToken: token)), cancellation);
}
