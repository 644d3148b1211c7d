using FixtureMesh.Hosting.Security;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.V1;
using Grpc.Core;
using Microsoft.AspNetCore.Authorization;

namespace FixtureMesh.Optimizer.Gateway;

/// <summary>Passes calls on to the solvers, so that a caller needs only the optimizer's address.</summary>
[Authorize(Access.Read)]
internal sealed class SolverGateway(SolverPool pool) : SolverService.SolverServiceBase
{
    public override Task<ScoreBatchResponse> ScoreBatch(ScoreBatchRequest request, ServerCallContext context) =>
        pool.CallAsync((solver, options) => solver.ScoreBatchAsync(request, options).ResponseAsync, context.CancellationToken);

    public override Task<ScanRangeResponse> ScanRange(ScanRangeRequest request, ServerCallContext context) =>
        pool.CallAsync((solver, options) => solver.ScanRangeAsync(request, options).ResponseAsync, context.CancellationToken);

    public override Task<SearchPatchesResponse> SearchPatches(SearchPatchesRequest request, ServerCallContext context) =>
        pool.CallAsync((solver, options) => solver.SearchPatchesAsync(request, options).ResponseAsync, context.CancellationToken);

    public override Task<MapLayoutResponse> MapLayout(MapLayoutRequest request, ServerCallContext context) =>
        pool.CallAsync((solver, options) => solver.MapLayoutAsync(request, options).ResponseAsync, context.CancellationToken);

    public override Task SolveLayout(SolveLayoutRequest request, IServerStreamWriter<SolveLayoutResponse> responseStream, ServerCallContext context) =>
        pool.CallOnceAsync((solver, options) => solver.SolveLayout(request, options).RelayAsync(responseStream), context.CancellationToken);
}
