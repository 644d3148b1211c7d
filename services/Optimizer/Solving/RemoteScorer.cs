using FixtureMesh.Hosting.Wire;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;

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
}
