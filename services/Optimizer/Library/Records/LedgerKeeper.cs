using System.Diagnostics.Metrics;
using FixtureMesh.History.Ledgers;
using FixtureMesh.History.Runs;
using FixtureMesh.History.Stores;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Telemetry;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Records;

/// <summary>Has the model store note the ledger's growth. In a server it also keeps the ledger complete.</summary>
internal sealed class LedgerKeeper(
    Ledger ledger, HistoryGate gate, Sweeper sweeper, Witnesses witnesses, Settings settings,
    ILogger<LedgerKeeper> logger) : BackgroundService
{
    private static readonly TimeSpan SweepInterval = TimeSpan.FromSeconds(2), NoteInterval = TimeSpan.FromSeconds(0.5);

    private readonly SemaphoreSlim _grown = new(0);
    private SealedEntry? _noted;
    private string? _lastTrouble;
    private volatile bool _isBehind;

    public override void Dispose()
    {
        ledger.Grown -= Wake;
        _grown.Dispose();
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // A gauge on the shared meter would keep this host in memory for the life of the process.
        using var gauges = new Meter(Instruments.Source);
        gauges.CreateObservableGauge(
            "fixturemesh.ledger.behind", () => _isBehind ? 1 : 0, description: "1 while the ledger cannot be kept");
        ledger.Grown += Wake;
        await Task.WhenAll(
            NoteAsync(stoppingToken), settings.IsServer ? SweepAsync(stoppingToken) : Task.CompletedTask);
    }

    private static async Task PauseAsync(Task wait) =>
        await wait.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private void Wake() => _grown.Release();

    /// <summary>The last round comes after the signal to stop, so that a command's last entry is noted too.</summary>
    private async Task NoteAsync(CancellationToken stopping)
    {
        for (bool isLastRound = false; !isLastRound; await PauseAsync(Task.Delay(NoteInterval, stopping)))
        {
            if (ledger.LastWritten == _noted)
                await PauseAsync(_grown.WaitAsync(stopping));
            while (_grown.Wait(0, CancellationToken.None))
                continue;

            isLastRound = stopping.IsCancellationRequested;
            SealedEntry? written = ledger.LastWritten;
            if (written != _noted && await TryAsync(() => witnesses.AdvanceAsync(CancellationToken.None)))
                _noted = written;
        }
    }

    private async Task SweepAsync(CancellationToken stopping)
    {
        async Task SweepOnceAsync()
        {
            await gate.RequireDecidableAsync(stopping);
            await sweeper.SweepAsync(TimeSpan.Zero, stopping);
            await gate.LookAgainAsync(stopping);
        }

        for (; !stopping.IsCancellationRequested; await PauseAsync(Task.Delay(SweepInterval, stopping)))
            _isBehind = !await TryAsync(SweepOnceAsync);
    }

    /// <summary>A trouble that lasts is logged once.</summary>
    private async Task<bool> TryAsync(Func<Task> work)
    {
        try
        {
            await work();
            return true;
        }
        catch (Exception failure) when (failure is EventStoreException or RpcException or UnreadableHistoryException)
        {
            string trouble = (failure as RpcException)?.Status.Detail ?? failure.Message;
            if (trouble != _lastTrouble)
                logger.LedgerBehind(_lastTrouble = trouble);
            return false;
        }
        catch (OperationCanceledException)
        {
            return false;
        }
    }
}
