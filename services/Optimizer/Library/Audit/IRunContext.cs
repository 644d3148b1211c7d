using FixtureMesh.History.Inspections;
using FixtureMesh.History.Ledgers;
using FixtureMesh.History.Runs;
using FixtureMesh.Optimizer.Inspecting;
using FixtureMesh.Optimizer.Listing;
using FixtureMesh.Optimizer.Templates;
using FixtureMesh.V1;
using FixtureMesh.Wording.Records;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>What stands around the events that are being verified: a store, or the rest of an archive.</summary>
internal interface IRunContext
{
    /// <exception cref="AuditFault">The run was made on another model than the one at hand.</exception>
    void RequireModel(string modelId);

    /// <summary>Checks what the run says of other records, and returns its inspections as they are stored.</summary>
    Task<List<ReadOnlyMemory<byte>>> InspectionsOfAsync(Run run, CancellationToken cancellation);

    /// <summary>Checks that nothing of the run is missing, and returns it with all that has happened since.</summary>
    Task<Run> CompleteAsync(
        RunSnapshot snapshot, Run run, SealedInspection[] inspections, CancellationToken cancellation);
}

/// <summary>What an archive holds beside its events. Each part is filled in as it is read.</summary>
internal sealed class ArchiveContents : IRunContext
{
    /// <summary>Is known by the time of the first event.</summary>
    public string? ModelId { get; set; }

    /// <summary>Are known once the events have ended.</summary>
    public List<ReadOnlyMemory<byte>> Inspections { get; } = [];

    /// <summary>Is given each event before it is checked.</summary>
    public Func<ReadOnlyMemory<byte>, CancellationToken, Task>? TakeEvent { get; init; }

    public void RequireModel(string modelId)
    {
        if (ModelId != modelId)
            throw new AuditFault(0, $"the run was made on model {modelId}, but the archive holds {ModelId ?? "none"}");
    }

    public Task<List<ReadOnlyMemory<byte>>> InspectionsOfAsync(Run run, CancellationToken cancellation) =>
        Task.FromResult(Inspections);

    public Task<Run> CompleteAsync(
        RunSnapshot snapshot, Run run, SealedInspection[] inspections, CancellationToken cancellation) =>
        Task.FromResult(InspectedRuns.AsBuilt(run, InspectedRuns.SummaryOf(inspections.LastOrDefault())));
}

/// <param name="dossier">As it was before the events were read.</param>
internal sealed class StoredRun(Dossier dossier, InspectionLog log, TemplateBook templates, Notices notices)
    : IRunContext
{
    public void RequireModel(string modelId)
    {
        // The model is fetched by this very id.
    }

    public async Task<List<ReadOnlyMemory<byte>>> InspectionsOfAsync(Run run, CancellationToken cancellation)
    {
        await InspectionCheck.RequireFollowedAsync(run.Spec, log, cancellation);
        return await log.ReadStoredAsync(run.RunId, cancellation);
    }

    public async Task<Run> CompleteAsync(
        RunSnapshot snapshot, Run run, SealedInspection[] inspections, CancellationToken cancellation)
    {
        try
        {
            dossier.RequireRun(snapshot.First, snapshot.Head);
            dossier.RequireLastInspection(inspections.ElementAtOrDefault(dossier.Inspections.Count - 1));
        }
        catch (UnreadableHistoryException loss)
        {
            throw new AuditFault(null, loss.Message);
        }

        if (run.Spec.Template is TemplateUse used && !Follows(run, await templates.FindAsync(used, cancellation)))
            throw new AuditFault(0, $"it does not work from an approved template {RecordText.Of(used)}, as it says");

        await notices.AddAsync(run, cancellation);
        LatestInspection? latest = InspectedRuns.SummaryOf(inspections.LastOrDefault());
        return InspectedRuns.AsBuilt(run, latest ?? await InspectedRuns.OvertakingAsync(log, run, cancellation));
    }

    private static bool Follows(Run run, TemplateRevision? revision) => revision is not null
        && !revision.Holes.Except(run.Spec.DrillPlan?.Pilots ?? run.Spec.Required).Any()
        && revision.Sequence.Equals(run.Spec.Template.Sequence)
        && (run.TemplateDepartures.Count > 0 || !revision.EasedIn(run.Spec).Any());
}
