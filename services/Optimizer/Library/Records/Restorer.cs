using FixtureMesh.History.Ledgers;
using FixtureMesh.History.Runs;
using FixtureMesh.Optimizer.Listing;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.V1;
using FixtureMesh.Wording.Records;

namespace FixtureMesh.Optimizer.Records;

/// <summary>
/// Records a restore. A run that the backup caught under way is ended, since its real end is not known.
/// </summary>
internal sealed class Restorer(Ledger ledger, RunLog runs, RunIndex index)
{
    /// <param name="listedRuns">
    /// The length of the list of runs before the sign was looked for. Later runs are new.
    /// </param>
    public async Task<Restore> RecordAsync(
        Restore restore, Witness? lost, long listedRuns, CancellationToken cancellation)
    {
        restore.Time = runs.Now();
        restore.LostCheckpoint = lost?.Checkpoint ?? "";
        if (lost is not null && lost.LedgerId != await ledger.IdAsync(cancellation))
            restore.LostLedgerId = lost.LedgerId;
        await foreach ((_, string runId) in index.UnfinishedAsync(listedRuns, cancellation))
        {
            if (await CutAsync(runId, restore, cancellation))
                restore.CutRuns.Add(runId);
        }

        async Task<LedgerEntry?> DecideAsync()
        {
            if (restore.Evidence.Length > 0 && await IsRecordedAsync(restore.Evidence, cancellation))
                return null;
            restore.KeptCheckpoint = $"{(await ledger.HeadAsync(cancellation))?.Checkpoint}";
            return new LedgerEntry { Caller = restore.Caller, Restored = restore };
        }

        await ledger.AppendAsync(DecideAsync, cancellation);
        return restore;
    }

    private async Task<bool> IsRecordedAsync(string evidence, CancellationToken cancellation) =>
        (await ledger.Decisions.RestoresAsync(cancellation)).Exists(each => each.Entry.Restored.Evidence == evidence);

    private async Task<bool> CutAsync(string runId, Restore restore, CancellationToken cancellation)
    {
        while (await runs.DescribeAsync(runId, cancellation) is { Run: { HasEnded: false } run })
        {
            RunEvent last = Endings.Failed(RecordText.CutBy(restore));
            last.Progress = run.Head.Event.Progress?.Clone() ?? new();
            if (await runs.AppendAsync(runId, run.Head, [last], cancellation) is not null)
                return true;
        }

        return false;
    }
}
