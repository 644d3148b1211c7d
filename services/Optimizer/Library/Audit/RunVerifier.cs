using FixtureMesh.History.Inspections;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.V1;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>What an archive holds beside its events. Each part is filled in as it is read.</summary>
internal sealed class ArchiveContents
{
    /// <summary>Is known by the time of the first event.</summary>
    public string? ModelId { get; set; }

    /// <summary>Are known once the events have ended.</summary>
    public List<ReadOnlyMemory<byte>> Inspections { get; } = [];
}

/// <summary>Checks histories, each in a <see cref="Verification"/> of its own.</summary>
internal sealed class RunVerifier(ModelReader models, SolverPool pool, InspectionLog inspections)
{
    /// <param name="runId">The run that the events must belong to, if that is known.</param>
    /// <param name="offered">Null unless the events come from an archive.</param>
    public Task<Verdict> VerifyAsync(
        IAsyncEnumerable<ReadOnlyMemory<byte>> events, string? runId, ArchiveContents? offered,
        VerifyOptions options, CancellationToken cancellation) =>
        new Verification(models, pool, inspections, runId, offered, options, cancellation).RunAsync(events);
}
