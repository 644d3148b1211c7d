using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using FixtureMesh.History.Ledgers;
using FixtureMesh.History.Runs;
using FixtureMesh.History.Stores;
using FixtureMesh.Hosting.Telemetry;
using FixtureMesh.Optimizer.Listing;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Runs;

/// <summary>
/// Decides which unfinished runs this optimizer drives: queued ones, oldest first, as it has room, and those whose
/// owner has released them or has shown no sign of life for a whole lease. Silence is timed on this process's own
/// clock, so the replicas' clocks need not agree.
/// <para>
/// Nobody knows beforehand which runs are short. So beyond the usual number, as many again start on trial. One that
/// turns out long is released, and resumed when its turn comes.
/// </para>
/// </summary>
internal sealed class RunScheduler(
    RunLog log, RunIndex index, RunSignals signals, RunExecutor executor, RunOptions options, TimeProvider time,
    ILogger<RunScheduler> logger) : BackgroundService
{
    private static readonly TimeSpan SweepInterval = TimeSpan.FromMilliseconds(250);

    /// <summary>A run on trial makes way for a new one after this long, plus the time that it had before.</summary>
    private static readonly TimeSpan LeastTrial = TimeSpan.FromSeconds(3);

    private readonly ConcurrentDictionary<string, Unfinished> _unfinished = [];
    private readonly SemaphoreSlim _wake = new(0);
    private long? _listed;
    private int _admitting;

    public int Running => _unfinished.Values.Count(run => run.IsRunningHere);

    public int Queued => _unfinished.Values.Count(run => !run.IsRunningHere && run.Snapshot?.State == RunState.Queued);

    /// <summary>Creates a run if the queue has room for it, and otherwise returns null.</summary>
    public async Task<RunSnapshot?> AdmitAsync(Func<Task<RunSnapshot>> create)
    {
        try
        {
            if (Interlocked.Increment(ref _admitting) + Queued + Running > options.MaxQueued + options.MaxRunning)
                return null;
            RunSnapshot run = await create();
            Want(run);
            return run;
        }
        finally
        {
            Interlocked.Decrement(ref _admitting);
        }
    }

    /// <summary>Sees to it that a run comes to its end, here or elsewhere.</summary>
    /// <param name="isAskedFor">A command that is asked for a run takes it over at once. An owner that is still alive becomes a watcher.</param>
    public void Want(RunSnapshot run, bool isAskedFor = false)
    {
        if (run.HasEnded)
            return;
        _unfinished.TryAdd(run.RunId, new Unfinished(run.Started.ListPosition) { Snapshot = run, MayTakeAtOnce = isAskedFor && !options.AdoptsRuns });
        _wake.Release();
    }

    /// <summary>Fails if a command cannot go on with the run, as on a full disk. A server keeps trying instead.</summary>
    public Task FailureOf(string runId) => _unfinished.TryGetValue(runId, out Unfinished? run) ? run.Failure.Task : new TaskCompletionSource().Task;

    public override void Dispose()
    {
        _wake.Dispose();
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // A gauge on the shared meter would keep this host in memory for the life of the process.
        using var gauges = new Meter(Instruments.Source);
        gauges.CreateObservableGauge(
            "fixturemesh.runs.queued", () => Queued, "{run}", "Runs that wait for an optimizer");
        gauges.CreateObservableGauge(
            "fixturemesh.runs.running", () => Running, "{run}", "Runs that this optimizer drives");
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                await SweepAsync(stoppingToken);
            }
            catch (Exception failure) when (failure is EventStoreException or OperationCanceledException)
            {
                if (failure is EventStoreException)
                    logger.SweepFailed(failure.Message);
            }

            await ((Task)_wake.WaitAsync(SweepInterval, stoppingToken)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            while (_wake.Wait(0, CancellationToken.None))
                continue;
        }

        await Task.WhenAll(_unfinished.Values.Select(run => run.Execution));
    }

    private async Task SweepAsync(CancellationToken stopping)
    {
        if (options.AdoptsRuns)
            await AdoptAsync(stopping);

        // A lasting place goes to the oldest run, and a trial to the one that has had the least.
        bool isFull = Running >= options.MaxRunning;
        var inTurn = _unfinished.ToArray()
            .OrderBy(pair => (isFull ? pair.Value.Worked : default, pair.Value.ListPosition));
        foreach ((string runId, Unfinished run) in inTurn)
        {
            try
            {
                if (!run.IsRunningHere && !run.Failure.Task.IsCompleted)
                    await ConsiderAsync(runId, run, stopping);
            }
            catch (Exception failure) when (failure is UnreadableHistoryException or RetiredRunException)
            {
                logger.RunInterrupted(runId, failure.Message);
                _unfinished.TryRemove(runId, out _);
            }
        }

        EndTrials();
    }

    /// <summary>At the start, the index spares a look at each run that has ended.</summary>
    private async Task AdoptAsync(CancellationToken stopping)
    {
        if (_listed is null)
        {
            long listed = await log.CountListedAsync(stopping);
            await foreach ((long position, string runId) in index.UnfinishedAsync(listed, stopping))
                _unfinished.TryAdd(runId, new Unfinished(position));
            _listed = listed;
        }

        await foreach ((long position, string runId) in log.ReadListAsync(_listed.Value, stopping))
        {
            _unfinished.TryAdd(runId, new Unfinished(position));
            _listed = position + 1;
        }
    }

    private bool HasRoomFor(Unfinished run) =>
        Running < (run.Worked < options.ShortRun ? 2 : 1) * options.MaxRunning;

    private void EndTrials()
    {
        Unfinished[] onTrial =
            [.. _unfinished.Values.Where(run => run.IsRunningHere).OrderBy(run => run.Since).Skip(options.MaxRunning)];
        int waiting = onTrial.Length < options.MaxRunning ? 0 : Queued;
        foreach (Unfinished run in onTrial)
        {
            TimeSpan session = time.GetElapsedTime(run.Since);
            bool isLong = run.Worked + session >= options.ShortRun;
            bool makesWay = !isLong && waiting > 0 && session > LeastTrial + run.Worked;
            if (makesWay)
                waiting--;
            if (isLong || makesWay)
                run.Pause?.Cancel();
        }
    }

    private async Task ConsiderAsync(string runId, Unfinished run, CancellationToken stopping)
    {
        if (!HasRoomFor(run) && run.LookedAt is long lookedAt && time.GetElapsedTime(lookedAt) < 4 * SweepInterval)
            return;
        run.LookedAt = time.GetTimestamp();
        run.Snapshot = run.Snapshot is null ? await log.FindAsync(runId, stopping) : await log.RefreshAsync(run.Snapshot, stopping);
        if (run.Snapshot is not { HasEnded: false } snapshot)
        {
            // A listed run with no events is about to be stored, unless its creator died between the two writes.
            if (run.Snapshot is not null || run.SilenceAt(-1, time) > 10 * options.Lease)
                _unfinished.TryRemove(runId, out _);
            return;
        }

        (long pulse, bool isReleased) = await signals.ReadLeaseAsync(snapshot, stopping);
        bool isFree = run.SilenceAt(pulse, time) > options.Lease || snapshot.State == RunState.Queued || isReleased || run.MayTakeAtOnce;
        if (isFree && (HasRoomFor(run) || await signals.CancelledByAsync(runId, stopping) is not null))
        {
            run.Pause?.Dispose();
            (run.MayTakeAtOnce, run.Since, run.Pause) = (false, time.GetTimestamp(), new CancellationTokenSource());
            run.Execution = Task.Run(() => DriveAsync(run, snapshot, stopping), CancellationToken.None);
            _ = run.Execution.ContinueWith(_ => _wake.Release(), stopping, TaskContinuationOptions.None, TaskScheduler.Default);
        }
    }

    private async Task DriveAsync(Unfinished run, RunSnapshot snapshot, CancellationToken stopping)
    {
        using var halt = CancellationTokenSource.CreateLinkedTokenSource(stopping, run.Pause!.Token);
        try
        {
            await executor.ExecuteAsync(snapshot, halt.Token);
        }
        catch (Exception failure) when (failure is EventStoreException or RpcException or OperationCanceledException
            or UnreadableHistoryException)
        {
            logger.RunInterrupted(snapshot.RunId, failure.Message);
            if (!options.AdoptsRuns && failure is not EventStoreException { IsTransient: true })
                run.Failure.TrySetException(failure);
            await Task.Delay(SweepInterval, time, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        (run.LookedAt, run.Worked) = (null, run.Worked + time.GetElapsedTime(run.Since));
    }

    private sealed class Unfinished(long listPosition)
    {
        private (long Pulse, long Since)? _lastSign;
        private TimeSpan _workedHere;

        public long ListPosition => listPosition;

        public RunSnapshot? Snapshot { get; set; }

        public bool MayTakeAtOnce { get; set; }

        public long? LookedAt { get; set; }

        /// <summary>When this optimizer last began to drive it.</summary>
        public long Since { get; set; }

        /// <summary>The time that it had before that, here or elsewhere.</summary>
        public TimeSpan Worked
        {
            get => TimeSpan.FromSeconds(
                Math.Max(_workedHere.TotalSeconds, Snapshot?.Head.Event.Progress?.ElapsedSeconds ?? 0));
            set => _workedHere = value;
        }

        public CancellationTokenSource? Pause { get; set; }

        public Task Execution { get; set; } = Task.CompletedTask;

        public TaskCompletionSource Failure { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public bool IsRunningHere => !Execution.IsCompleted;

        /// <summary>How long the run's pulse has stood at this value.</summary>
        public TimeSpan SilenceAt(long pulse, TimeProvider time)
        {
            if (_lastSign?.Pulse != pulse)
                _lastSign = (pulse, time.GetTimestamp());
            return time.GetElapsedTime(_lastSign.Value.Since);
        }
    }
}
