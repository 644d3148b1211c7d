using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.V1;
using Grpc.Core;
using Microsoft.AspNetCore.Authorization;

namespace FixtureMesh.Optimizer.Forwarding;

/// <summary>Passes calls on to the model store, so that a caller needs only the optimizer's address.</summary>
[Authorize(Access.Read)]
internal sealed class ModelForwarder(Peers peers) : ModelService.ModelServiceBase
{
    [Authorize(Access.Write)]
    public override async Task<UploadArrayResponse> UploadArray(IAsyncStreamReader<UploadArrayRequest> requestStream, ServerCallContext context)
    {
        using var call = peers.Models.UploadArray(cancellationToken: context.CancellationToken);
        return await call.SendAllAsync(requestStream.ReadAllAsync(context.CancellationToken), context.CancellationToken);
    }

    [Authorize(Access.Write)]
    public override Task CreateModel(
        CreateModelRequest request, IServerStreamWriter<CreateModelResponse> responseStream, ServerCallContext context)
    {
        request.Check(context);
        return peers.Models.CreateModel(request, cancellationToken: context.CancellationToken)
            .RelayAsync(responseStream);
    }

    [Authorize(Access.Write)]
    public override Task<ReplaceGapsResponse> ReplaceGaps(ReplaceGapsRequest request, ServerCallContext context)
    {
        request.MeasurementWarnings.AddRange(UnknownFields.DoubtsOf(context));
        return peers.Models.ReplaceGapsAsync(request, cancellationToken: context.CancellationToken).ResponseAsync;
    }

    [Authorize(Access.Write)]
    public override Task<PlaceShimsResponse> PlaceShims(PlaceShimsRequest request, ServerCallContext context)
    {
        UnknownFields.RequireNone(context);
        return peers.Models.PlaceShimsAsync(request, cancellationToken: context.CancellationToken).ResponseAsync;
    }

    public override Task<FindMissingArraysResponse> FindMissingArrays(FindMissingArraysRequest request, ServerCallContext context) =>
        peers.Models.FindMissingArraysAsync(request, cancellationToken: context.CancellationToken).ResponseAsync;

    public override Task DownloadArray(DownloadArrayRequest request, IServerStreamWriter<DownloadArrayResponse> responseStream, ServerCallContext context) =>
        peers.Models.DownloadArray(request, cancellationToken: context.CancellationToken).RelayAsync(responseStream);

    public override Task<GetModelResponse> GetModel(GetModelRequest request, ServerCallContext context) =>
        peers.Models.GetModelAsync(request, cancellationToken: context.CancellationToken).ResponseAsync;

    public override Task<SurveyModelResponse> SurveyModel(SurveyModelRequest request, ServerCallContext context) =>
        peers.Models.SurveyModelAsync(request, cancellationToken: context.CancellationToken).ResponseAsync;

    public override Task<ListModelsResponse> ListModels(ListModelsRequest request, ServerCallContext context) =>
        peers.Models.ListModelsAsync(request, cancellationToken: context.CancellationToken).ResponseAsync;

    public override Task<ListJointsResponse> ListJoints(ListJointsRequest request, ServerCallContext context) =>
        peers.Models.ListJointsAsync(request, cancellationToken: context.CancellationToken).ResponseAsync;
}

internal static class Relay
{
    public static async Task<bool> RelayAsync<T>(this AsyncServerStreamingCall<T> source, IServerStreamWriter<T> target)
    {
        using (source)
        {
            await foreach (T message in source.ResponseStream.ReadAllAsync())
                await target.WriteAsync(message);
        }

        return true;
    }
}
