using FixtureMesh.Hosting.Wire;
using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Solving;

/// <summary>Scores a search's batches on the solver service.</summary>
internal sealed class RemoteScorer(MeshCalls mesh, string modelId) : ILayoutScorer
{
    public async Task<Score[]> ScoreAsync(Batch batch, CancellationToken cancellation)
    {
        var request = new V1.ScoreBatchRequest
        {
            ModelId = modelId,
            Base = batch.Base.ToWire(),
            Moves = { batch.Moves.Select(move => move.ToWire()) },
            Criterion = batch.Criterion.ToWire(),
            Samples = { batch.Samples },
            Guided = batch.IsGuided,
        };
        if (double.IsFinite(batch.Cutoff))
            request.Cutoff = batch.Cutoff;
        V1.ScoreBatchResponse response = await mesh.CallSolverAsync((solver, options) => solver.ScoreBatchAsync(request, options).ResponseAsync, cancellation);
        return [.. response.Scores.Select(score => score.ToScore())];
    }

    public async Task<RangeResult> ScanAsync(RangeScan scan, CancellationToken cancellation)
    {
        var request = new V1.ScanRangeRequest
        {
            ModelId = modelId,
            Base = scan.Base.ToWire(),
            Range = scan.Range.ToWire(),
            Criterion = scan.Criterion.ToWire(),
            Samples = { scan.Samples },
            Cutoff = scan.Cutoff,
        };
        V1.ScanRangeResponse response = await mesh.CallSolverAsync((solver, options) => solver.ScanRangeAsync(request, options).ResponseAsync, cancellation);
        return new RangeResult(response.Best is null ? null : (response.Best.ToMove(), response.Score.ToScore()), response.Solves);
    }

    public Task<double[]> WorstGapsAsync(Layout layout, IReadOnlyList<int> samples, CancellationToken cancellation) => mesh.CallSolverAsync(async (solver, options) =>
    {
        using var call = solver.SolveLayout(new V1.SolveLayoutRequest { ModelId = modelId, Layout = layout.ToWire(), Samples = { samples } }, options);
        double[]? worst = null;
        await foreach (V1.SolveLayoutResponse field in call.ResponseStream.ReadAllAsync(options.CancellationToken))
            worst = [.. worst?.Zip(field.Gaps, Math.Max) ?? field.Gaps];
        return worst!;
    }, cancellation);
}
