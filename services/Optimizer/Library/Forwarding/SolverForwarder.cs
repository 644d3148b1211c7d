using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.V1;
using Grpc.Core;
using Microsoft.AspNetCore.Authorization;

namespace FixtureMesh.Optimizer.Forwarding;

/// <summary>Passes calls on to the solvers, so that a caller needs only the optimizer's address.</summary>
[Authorize(Access.Read)]
internal sealed class SolverForwarder(SolverPool pool) : SolverService.SolverServiceBase
{
    public override Task<LoadModelResponse> LoadModel(LoadModelRequest request, ServerCallContext context) =>
        PassAsync((solver, options) => solver.LoadModelAsync(request, options).ResponseAsync, context);

    public override Task<ScoreBatchResponse> ScoreBatch(ScoreBatchRequest request, ServerCallContext context) =>
        PassAsync((solver, options) => solver.ScoreBatchAsync(request, options).ResponseAsync, context);

    public override Task<ScanRangeResponse> ScanRange(ScanRangeRequest request, ServerCallContext context) =>
        PassAsync((solver, options) => solver.ScanRangeAsync(request, options).ResponseAsync, context);

    public override Task<SearchPatchesResponse> SearchPatches(SearchPatchesRequest request, ServerCallContext context) =>
        PassAsync((solver, options) => solver.SearchPatchesAsync(request, options).ResponseAsync, context);

    public override Task<MapLayoutResponse> MapLayout(MapLayoutRequest request, ServerCallContext context) =>
        PassAsync((solver, options) => solver.MapLayoutAsync(request, options).ResponseAsync, context);

    public override Task<MeasureSamplesResponse> MeasureSamples(
        MeasureSamplesRequest request, ServerCallContext context) =>
        PassAsync((solver, options) => solver.MeasureSamplesAsync(request, options).ResponseAsync, context);

    public override Task SolveLayout(
        SolveLayoutRequest request, IServerStreamWriter<SolveLayoutResponse> responseStream,
        ServerCallContext context) =>
        PassOnceAsync((solver, options) => solver.SolveLayout(request, options).RelayAsync(responseStream), context);

    public override Task<DrillLayoutResponse> DrillLayout(DrillLayoutRequest request, ServerCallContext context) =>
        PassAsync((solver, options) => solver.DrillLayoutAsync(request, options).ResponseAsync, context);

    public override Task<SolveDrawsResponse> SolveDraws(SolveDrawsRequest request, ServerCallContext context) =>
        PassAsync((solver, options) => solver.SolveDrawsAsync(request, options).ResponseAsync, context);

    public override Task<ChooseGaugePlacesResponse> ChooseGaugePlaces(
        ChooseGaugePlacesRequest request, ServerCallContext context) =>
        PassAsync((solver, options) => solver.ChooseGaugePlacesAsync(request, options).ResponseAsync, context);

    public override Task<WeighReadingsResponse> WeighReadings(
        WeighReadingsRequest request, ServerCallContext context) =>
        PassAsync((solver, options) => solver.WeighReadingsAsync(request, options).ResponseAsync, context);

    public override Task SolveSequence(
        SolveSequenceRequest request, IServerStreamWriter<SolveSequenceResponse> responseStream,
        ServerCallContext context) =>
        PassOnceAsync((solver, options) => solver.SolveSequence(request, options).RelayAsync(responseStream), context);

    public override Task<SolveStrainResponse> SolveStrain(SolveStrainRequest request, ServerCallContext context) =>
        PassAsync((solver, options) => solver.SolveStrainAsync(request, options).ResponseAsync, context);

    public override Task SolvePartForces(
        SolvePartForcesRequest request, IServerStreamWriter<SolvePartForcesResponse> responseStream,
        ServerCallContext context) =>
        PassOnceAsync(
            (solver, options) => solver.SolvePartForces(request, options).RelayAsync(responseStream), context);

    public override Task FindShims(
        FindShimsRequest request, IServerStreamWriter<FindShimsResponse> responseStream, ServerCallContext context) =>
        PassOnceAsync((solver, options) => solver.FindShims(request, options).RelayAsync(responseStream), context);

    public override Task<WalkPlanResponse> WalkPlan(WalkPlanRequest request, ServerCallContext context) =>
        PassAsync((solver, options) => solver.WalkPlanAsync(request, options).ResponseAsync, context);

    public override Task<ExtendPlanResponse> ExtendPlan(ExtendPlanRequest request, ServerCallContext context) =>
        PassAsync((solver, options) => solver.ExtendPlanAsync(request, options).ResponseAsync, context);

    public override Task<ImprovePlanResponse> ImprovePlan(ImprovePlanRequest request, ServerCallContext context) =>
        PassAsync((solver, options) => solver.ImprovePlanAsync(request, options).ResponseAsync, context);

    public override Task<ArrangePlanResponse> ArrangePlan(ArrangePlanRequest request, ServerCallContext context) =>
        PassAsync((solver, options) => solver.ArrangePlanAsync(request, options).ResponseAsync, context);

    /// <summary>A stream that has begun cannot be tried again.</summary>
    private Task<bool> PassOnceAsync(SolverCall<bool> call, ServerCallContext context) =>
        pool.CallOnceAsync(WorkOwners.OfCaller(context), call, context.CancellationToken);

    private Task<T> PassAsync<T>(SolverCall<T> call, ServerCallContext context) =>
        pool.CallAsync(WorkOwners.OfCaller(context), call, context.CancellationToken);
}
