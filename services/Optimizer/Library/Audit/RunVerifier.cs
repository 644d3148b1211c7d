using FixtureMesh.Optimizer.Solving;
using FixtureMesh.V1;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>Checks histories, each in a <see cref="Verification"/> of its own.</summary>
internal sealed class RunVerifier(ModelReader models, SolverPool pool)
{
    /// <param name="runId">The run that the events must belong to, if that is known.</param>
    /// <param name="offeredModel">For an archive: the id of the model in it, known by the time of the first event.</param>
    public Task<Verdict> VerifyAsync(
        IAsyncEnumerable<ReadOnlyMemory<byte>> events, string? runId, Func<string?>? offeredModel,
        VerifyOptions options, CancellationToken cancellation) =>
        new Verification(models, pool, runId, offeredModel, options, cancellation).RunAsync(events);
}
