using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Solving;

/// <summary>The optimizer's calls to the model store, with retries.</summary>
internal sealed class ModelReader(Peers peers, Retries retries)
{
    private const string OfARun = "spec.model_id";
    private const int LeastSharedRows = 20;

    /// <summary>Refuses a model with a corrupt matrix.</summary>
    /// <param name="field">The field of the request that names the model.</param>
    public async Task<Joint> GetSoundJointAsync(string modelId, CancellationToken cancellation, string field = OfARun)
    {
        GetModelResponse model = await GetModelAsync(modelId, field, cancellation);
        model.MatrixChecks.RequireSound();
        return model.Joint;
    }

    /// <summary>For a caller that solves nothing on it.</summary>
    public async Task<Joint> GetJointAsync(string modelId, CancellationToken cancellation, string field = OfARun) =>
        (await GetModelAsync(modelId, field, cancellation)).Joint;

    /// <summary>Checks the manifest and every array against their hashes here, instead of trusting the store or a solver's cache.</summary>
    /// <param name="intact">The large arrays that have been checked. Aircraft share those.</param>
    public async Task<GetModelResponse> GetIntactModelAsync(
        string modelId, HashSet<string> intact, CancellationToken cancellation)
    {
        GetModelResponse model = await GetModelAsync(modelId, OfARun, cancellation);
        if (Hashes.Of(model.Manifest.Span) != modelId)
            throw new RpcException(new Status(StatusCode.DataLoss, $"the stored model {modelId} does not match its hash"));
        model.MatrixChecks.RequireSound();
        model.Joint = ModelManifest.Parser.ParseFrom(model.Manifest).Joint;
        bool IsNew((string Id, int, long) array) => !intact.Contains(array.Id);
        foreach ((string id, int rowLength, long values) in model.Joint.StoredArrays().Where(IsNew))
        {
            await peers.Models.ReadRowsAsync(id, rowLength, (_, _) => { }, cancellation);
            if (values / rowLength >= LeastSharedRows)
                intact.Add(id);
        }

        return model;
    }

    /// <summary>Returns the id of the model with these gaps.</summary>
    public async Task<string> ReplaceGapsAsync(ReplaceGapsRequest request, CancellationToken cancellation)
    {
        ReplaceGapsResponse replaced = await CallAsync(
            request.ModelId,
            OfARun,
            token => peers.Models.ReplaceGapsAsync(request, cancellationToken: token),
            cancellation);
        return replaced.Model.ModelId;
    }

    /// <summary>Whether two models differ at most by rounding, and in the records of their gaps' origin.</summary>
    public async Task<bool> AreAlikeAsync(string modelId, string otherId, CancellationToken cancellation)
    {
        if (modelId == otherId)
            return true;
        var request = new GetModelRequest { ModelId = modelId, CompareModelId = otherId };
        GetModelResponse compared = await CallAsync(
            modelId, OfARun, token => peers.Models.GetModelAsync(request, cancellationToken: token), cancellation);
        return compared.IsAlike;
    }

    public async Task<T> ReadAsync<T>(
        Func<ModelService.ModelServiceClient, CancellationToken, Task<T>> read, CancellationToken cancellation) =>
        await retries.RunAsync(token => read(peers.Models, token), cancellation);

    private Task<GetModelResponse> GetModelAsync(
        string modelId, string field, CancellationToken cancellation) => CallAsync(
        modelId,
        field,
        token => peers.Models.GetModelAsync(
            new() { ModelId = modelId }, deadline: DateTime.UtcNow.AddSeconds(30), cancellationToken: token),
        cancellation);

    private async Task<T> CallAsync<T>(
        string modelId, string field, Func<CancellationToken, AsyncUnaryCall<T>> call, CancellationToken cancellation)
    {
        try
        {
            return await retries.RunAsync(token => call(token).ResponseAsync, cancellation);
        }
        catch (RpcException failure) when (failure.StatusCode == StatusCode.NotFound)
        {
            throw Refusal.NotFound(field, $"there is no model {modelId}");
        }
        catch (RpcException failure) when (failure.GetRpcStatus() is { } status)
        {
            throw status.ToRpcException();
        }
    }
}
