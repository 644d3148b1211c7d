using FixtureMesh.History.Ledgers;
using FixtureMesh.History.Runs;
using FixtureMesh.History.Stores;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Records;

/// <summary>
/// Keeps a history that has lost its end from passing for whole. It might lack an inspection that failed, so it is not
/// read until the loss is recorded. A store that is merely a copy may be read, and its first writer records that.
/// </summary>
internal sealed class HistoryGate(
    Ledger ledger, RunLog runs, Witnesses witnesses, Restorer restorer, Sweeper sweeper, Retries retries,
    Settings settings, TimeProvider time) : IDisposable
{
    private static readonly TimeSpan OutagePause = TimeSpan.FromSeconds(5), SweepPatience = TimeSpan.FromSeconds(2);

    private readonly SemaphoreSlim _preparing = new(1);
    private volatile bool _isReadable;

    /// <summary>Set once the store is ready to be written, with the last entry that was then known.</summary>
    private volatile Ready? _ready;
    private long? _failedAt;

    /// <summary>While the model store is down, the history is read unchecked.</summary>
    /// <exception cref="RpcException">DATA_LOSS.</exception>
    public async Task RequireReadableAsync(CancellationToken cancellation)
    {
        if (_isReadable || (_failedAt is long failedAt && time.GetElapsedTime(failedAt) < OutagePause))
            return;
        try
        {
            RequireNoLoss(await witnesses.FindSignAsync(cancellation));
            _isReadable = true;
        }
        catch (RpcException outage) when (outage.StatusCode != StatusCode.DataLoss)
        {
            _failedAt = time.GetTimestamp();
        }
    }

    /// <summary>Begins the ledger if there is none, and returns its id.</summary>
    public async Task<string> RequireWritableAsync(CancellationToken cancellation)
    {
        if (_ready is Ready ready && await StillHoldsAsync(ready, cancellation))
            return ready.LedgerId;

        _isReadable = false;
        long listedRuns = await runs.CountListedAsync(cancellation);
        RestoreSign? sign = await retries.RunAsync(witnesses.FindSignAsync, cancellation);
        return await PrepareAsync(() => RecordUnaskedAsync(sign, listedRuns, cancellation), cancellation);
    }

    /// <summary>
    /// For what is recorded in the ledger alone. One unsigned entry would fail every later check with the key.
    /// </summary>
    public async Task RequireItsKeyAsync(CancellationToken cancellation)
    {
        const string Cause = "this store's ledger is signed, so this needs its key; set FIXTUREMESH_SIGNING_KEY";
        if (await ledger.LacksItsKeyAsync(cancellation))
            throw new RpcException(new Status(StatusCode.FailedPrecondition, Cause));
    }

    /// <summary>For an approval, a withdrawal, or a run's retiring or import.</summary>
    public async Task RequireDecidableAsync(CancellationToken cancellation)
    {
        await RequireItsKeyAsync(cancellation);
        await RequireWritableAsync(cancellation);
    }

    /// <summary>
    /// Enters what the ledger lacks, for a reader. A copy, or a store that cannot be written, is read as it is.
    /// </summary>
    public async Task CatchUpAsync(CancellationToken cancellation)
    {
        try
        {
            if (await runs.CountListedAsync(cancellation) == 0 || await ledger.LacksItsKeyAsync(cancellation))
                return;
            if (_ready is null && !settings.IsServer && await witnesses.FindSignAsync(cancellation) is not null)
                return;
            await RequireWritableAsync(cancellation);
            await sweeper.SweepAsync(settings.IsServer ? SweepPatience : Timeout.InfiniteTimeSpan, cancellation);
        }
        catch (Exception failure) when (failure is EventStoreException { IsTransient: false }
            || Retries.IsPassing(failure))
        {
            // What is missing is entered later, and so comes later in the feed.
        }
    }

    /// <summary>A server looks again now and then, since its database may be restored under it.</summary>
    public async Task LookAgainAsync(CancellationToken cancellation)
    {
        if (await witnesses.FindSignAsync(cancellation) is not null)
            (_isReadable, _ready) = (false, null);
    }

    public async Task<Restore> RecordRestoreAsync(Restore asked, CancellationToken cancellation)
    {
        await RequireItsKeyAsync(cancellation);
        long listedRuns = await runs.CountListedAsync(cancellation);
        RestoreSign? sign = await retries.RunAsync(witnesses.FindSignAsync, cancellation);
        asked.Evidence = sign?.Evidence ?? "";
        await PrepareAsync(() => RecordAsync(asked, sign, listedRuns, cancellation), cancellation);
        return asked;
    }

    public void Dispose() => _preparing.Dispose();

    private static void RequireNoLoss(RestoreSign? sign)
    {
        if (sign?.Loss is string loss)
            throw new RpcException(new Status(StatusCode.DataLoss, loss));
    }

    private Task<bool> StillHoldsAsync(Ready ready, CancellationToken cancellation) => ledger.HoldsAsync(
        ledger.LastWritten == ready.WrittenBefore ? ready.Head : ledger.LastWritten!.Checkpoint, cancellation);

    private async Task<string> PrepareAsync(Func<Task> recordRestores, CancellationToken cancellation)
    {
        await _preparing.WaitAsync(cancellation);
        try
        {
            await recordRestores();
            bool hasEarlierRuns = await OpenAsync(cancellation) is { EarlierRuns: > 0 };
            sweeper.Forget();

            // A server does this in the background.
            if (hasEarlierRuns && !settings.IsServer)
                await sweeper.SweepAsync(Timeout.InfiniteTimeSpan, cancellation);
            SealedEntry? written = ledger.LastWritten;
            var ready = new Ready(
                await ledger.IdAsync(cancellation), (await ledger.HeadAsync(cancellation))!.Checkpoint, written);
            (_isReadable, _ready) = (true, ready);
            return ready.LedgerId;
        }
        finally
        {
            _preparing.Release();
        }
    }

    /// <summary>Records the restore that the setting RESTORED names, or else that the store is a copy.</summary>
    private async Task RecordUnaskedAsync(RestoreSign? sign, long listedRuns, CancellationToken cancellation)
    {
        if (settings.Text("RESTORED") is string reason && !await IsNamedAsync(reason, cancellation))
        {
            var named = new Restore { Reason = reason, Evidence = sign?.Evidence ?? $"the setting {reason}" };
            await RecordAsync(named, sign, listedRuns, cancellation);
            return;
        }

        RequireNoLoss(sign);
        if (sign is not null)
        {
            var found = new Restore { Reason = "the store's files are a copy", Evidence = sign.Evidence };
            await RecordAsync(found, sign, listedRuns, cancellation);
        }
    }

    private async Task<bool> IsNamedAsync(string reason, CancellationToken cancellation) =>
        (await ledger.Decisions.RestoresAsync(cancellation)).Exists(each => each.Entry.Restored.Reason == reason);

    private async Task RecordAsync(Restore restore, RestoreSign? sign, long listedRuns, CancellationToken cancellation)
    {
        await OpenAsync(cancellation);
        await restorer.RecordAsync(restore, sign?.Lost, listedRuns, cancellation);
    }

    /// <summary>Null if the ledger had begun already.</summary>
    private async Task<LedgerOpened?> OpenAsync(CancellationToken cancellation)
    {
        async Task<LedgerEntry?> DecideAsync()
        {
            if (await ledger.HeadAsync(cancellation) is not null)
                return null;
            var opened = new LedgerOpened
            {
                ProductVersion = Product.Version,
                EarlierRuns = await runs.CountListedAsync(cancellation),
                Nonce = $"{Guid.NewGuid():N}",
            };
            return new LedgerEntry { Opened = opened };
        }

        return (await ledger.AppendAsync(DecideAsync, cancellation))?.Entry.Opened;
    }

    private sealed record Ready(string LedgerId, Checkpoint Head, SealedEntry? WrittenBefore);
}
