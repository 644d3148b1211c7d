using FixtureMesh.History.Inspections;
using FixtureMesh.History.Ledgers;
using FixtureMesh.History.Runs;
using FixtureMesh.History.Stores;
using FixtureMesh.V1;
using Google.Protobuf;

namespace FixtureMesh.Optimizer.Records;

/// <summary>
/// Finds what the ledger lacks: the runs of an older release, and whatever an optimizer stored just before it died.
/// It follows the lists of runs and of inspections, whose entries are written first.
/// </summary>
internal sealed class Sweeper(IEventStore store, RunLog runs, InspectionLog inspections, Ledger ledger, Clerk clerk)
    : IDisposable
{
    private const string MarkStream = "ledger-swept";

    /// <summary>The mark is stored after so many entries, so a new process looks at no more than these again.</summary>
    private const int EntriesPerMark = 64;

    /// <summary>A listed record that is still not stored after so many newer ones never will be.</summary>
    private const int Patience = 1000;

    private readonly SemaphoreSlim _turn = new(1);
    private SweepMark? _mark;
    private int _unsaved;

    /// <param name="patience">
    /// How long to wait for a sweep that is under way, before leaving the work to that one.
    /// </param>
    public async Task SweepAsync(TimeSpan patience, CancellationToken cancellation)
    {
        if (!await _turn.WaitAsync(patience, cancellation))
            return;
        try
        {
            // An auditor's tool has no key, and must not put unsigned entries into a signed ledger.
            if (!await ledger.LacksItsKeyAsync(cancellation))
                await SweepAsync(_mark ??= await LoadMarkAsync(cancellation), cancellation);
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>After a restore the lists may be shorter.</summary>
    public void Forget() => _mark = null;

    public void Dispose() => _turn.Dispose();

    private async Task SweepAsync(SweepMark mark, CancellationToken cancellation)
    {
        foreach (AwaitedRecord awaited in mark.Awaited.ToArray())
        {
            if (await SettleAsync(awaited, mark, cancellation))
                mark.Awaited.Remove(awaited);
        }

        await foreach ((long position, string runId) in runs.ReadListAsync(mark.NextRun, cancellation))
        {
            await TakeAsync(new AwaitedRecord { RunId = runId, Position = position }, mark, cancellation);
            mark.NextRun = position + 1;
        }

        await foreach (ListedInspection listed in inspections.ReadListAsync(mark.NextInspection, cancellation))
        {
            var record =
                new AwaitedRecord { RunId = listed.RunId, Inspection = listed.Number, Position = listed.Position };
            await TakeAsync(record, mark, cancellation);
            mark.NextInspection = listed.Position + 1;
        }
    }

    private async Task TakeAsync(AwaitedRecord record, SweepMark mark, CancellationToken cancellation)
    {
        if (++_unsaved % EntriesPerMark == 0)
            await store.AppendLastAsync(MarkStream, new NewEvent("Swept", mark.ToByteArray()), cancellation);
        if (!await SettleAsync(record, mark, cancellation))
            mark.Awaited.Add(record);
    }

    /// <summary>Enters what there is. Returns whether nothing more is to come.</summary>
    private async Task<bool> SettleAsync(AwaitedRecord record, SweepMark mark, CancellationToken cancellation)
    {
        try
        {
            return record.Inspection == 0
                ? await SettleRunAsync(record, cancellation) ?? mark.NextRun > record.Position + Patience
                : await SettleInspectionAsync(record, cancellation) || mark.NextInspection > record.Position + Patience;
        }
        catch (UnreadableHistoryException)
        {
            // It is tried again for a while, in case it is mended. The check of the store names it.
            return (record.Inspection == 0 ? mark.NextRun : mark.NextInspection) > record.Position + Patience;
        }
    }

    /// <summary>Null if the run is not stored.</summary>
    private async Task<bool?> SettleRunAsync(AwaitedRecord record, CancellationToken cancellation)
    {
        Dossier dossier = await ledger.Index.DossierOfAsync(record.RunId, cancellation);
        if (dossier.Ended is not null)
            return true;
        if (await FindAsync(record.RunId, cancellation) is not RunSnapshot run)
            return null;

        if (run.HasEnded || dossier.Entered is null)
            await clerk.EnterAsync(run, cancellation);
        return run.HasEnded;
    }

    private async Task<bool> SettleInspectionAsync(AwaitedRecord record, CancellationToken cancellation)
    {
        if ((await ledger.Index.DossierOfAsync(record.RunId, cancellation)).Inspections.Count >= record.Inspection)
            return true;

        SealedInspection[] stored = await inspections.ReadAsync(record.RunId, cancellation);
        await clerk.EnterAsync(await FindAsync(record.RunId, cancellation), stored, cancellation);
        return stored.Length >= record.Inspection;
    }

    private async Task<RunSnapshot?> FindAsync(string runId, CancellationToken cancellation)
    {
        try
        {
            return await runs.FindAsync(runId, cancellation);
        }
        catch (RetiredRunException)
        {
            return null;
        }
    }

    /// <summary>A mark that cannot be read costs only time.</summary>
    private async Task<SweepMark> LoadMarkAsync(CancellationToken cancellation)
    {
        try
        {
            return SweepMark.Parser.ParseFrom((await store.ReadLastAsync(MarkStream, cancellation))?.Data ?? []);
        }
        catch (InvalidProtocolBufferException)
        {
            return new SweepMark();
        }
    }
}
