using FixtureMesh.History.Inspections;
using FixtureMesh.History.Ledgers;
using FixtureMesh.History.Runs;
using FixtureMesh.Optimizer.Listing;
using FixtureMesh.V1;

namespace FixtureMesh.Optimizer.Records;

/// <summary>Enters runs and inspections in the ledger, each once, whoever else tries the same.</summary>
internal sealed class Clerk(Ledger ledger)
{
    /// <summary>Enters a run's end, or its start if it has not ended.</summary>
    public Task EnterAsync(RunSnapshot run, CancellationToken cancellation)
    {
        var entered = new RunEntered
        {
            Brief = RunSummaries.Of(run),
            FirstHash = run.First.Hash,
            ListPosition = run.Started.ListPosition,
        };
        if (!run.HasEnded)
            return EnterAsync(run.RunId, new() { Begun = entered }, known => known.Entered is null, cancellation);

        (entered.Brief.HeadHash, entered.Brief.EndTime) = (run.Head.Hash, run.Head.Event.Time);
        return EnterAsync(run.RunId, new() { Ended = entered }, known => known.Ended is null, cancellation);
    }

    /// <summary>Enters a run's end, and then those of its inspections that the ledger lacks.</summary>
    public async Task EnterAsync(
        RunSnapshot? run, IReadOnlyList<SealedInspection> inspections, CancellationToken cancellation)
    {
        if (inspections is not [{ Record.Request.RunId: string runId }, ..])
            return;

        Dossier dossier = await ledger.Index.DossierOfAsync(runId, cancellation);
        if (dossier.Ended is null && run is not null)
            await EnterAsync(run, cancellation);
        foreach (SealedInspection next in inspections.Skip(dossier.Inspections.Count))
        {
            var entry =
                new LedgerEntry { Inspected = new() { InspectionId = next.Record.InspectionId, Hash = next.Hash } };
            await EnterAsync(runId, entry, known => known.Inspections.Count == next.Position, cancellation);
        }
    }

    private Task<SealedEntry?> EnterAsync(
        string runId, LedgerEntry entry, Func<Dossier, bool> isDue, CancellationToken cancellation)
    {
        entry.RunId = runId;
        return ledger.AppendAsync(
            async () => isDue(await ledger.Index.DossierOfAsync(runId, cancellation)) ? entry : null, cancellation);
    }
}
