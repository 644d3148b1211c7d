using System.Diagnostics;
using System.Threading.Channels;
using FixtureMesh.History.Runs;
using FixtureMesh.History.Stores;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Telemetry;
using FixtureMesh.Optimizer.DrillPlans;
using FixtureMesh.Optimizer.Findings;
using FixtureMesh.Optimizer.Records;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Runs;

/// <summary>
/// Claims a run and drives it. Every append expects the head that this optimizer wrote last, so once another has claimed
/// the run, nothing more from this one can enter the history.
/// </summary>
internal sealed class RunExecutor(
    RunLog log, RunSignals signals, ModelReader models, SolverPool pool, Retries retries, RunOptions options,
    HistoryGate gate, Clerk clerk, TimeProvider time, ILogger<RunExecutor> logger)
{
    private static readonly TimeSpan SignalInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>Returns when the run has ended, has another owner, or has been released because <paramref name="stopping"/> fired.</summary>
    public async Task ExecuteAsync(RunSnapshot run, CancellationToken stopping)
    {
        await gate.RequireWritableAsync(stopping);
        await clerk.EnterAsync(run, stopping);
        var claim = new RunEvent { Claimed = new RunClaimed { Owner = options.Owner, ProductVersion = Product.Version }, Progress = run.Head.Event.Progress };
        if (await log.AppendAsync(run.RunId, run.Head, [claim], stopping) is not ChainedEvent claimed)
            return;

        using Activity? span = Instruments.Traces.StartActivity("run")?.SetTag("fixturemesh.run_id", run.RunId);
        logger.RunClaimed(run.RunId, claimed.Event.Sequence);
        if (log.WithholdsSignature(run.Head))
            logger.RunUnsigned(run.RunId);
        await using var journal = new RunJournal(log, claimed);
        try
        {
            RunEvent? last = await SuperviseAsync(run, journal, stopping);
            await journal.FlushAsync();
            if (last is null)
            {
                await signals.ReleaseAsync(run.RunId, journal.Head, CancellationToken.None);
                logger.RunReleased(run.RunId);
                return;
            }

            AddTotals(last, journal.Head.Event);
            ChainedEvent end = await log.AppendAsync(run.RunId, journal.Head, [last], CancellationToken.None)
                ?? throw new OwnershipLostException();
            logger.RunFinished(run.RunId, last.Finished.StopReason);
            Instruments.RunsEnded.Add(1, KeyValuePair.Create("reason", (object?)ReasonOf(last.Finished)));
            await EnterEndAsync(run with { Head = end });
        }
        catch (OwnershipLostException)
        {
            logger.RunLost(run.RunId);
        }
    }

    /// <summary>The run has ended whether or not this succeeds. The next sweep makes up for a failure.</summary>
    private async Task EnterEndAsync(RunSnapshot ended)
    {
        try
        {
            await clerk.EnterAsync(ended, CancellationToken.None);
        }
        catch (Exception failure) when (failure is EventStoreException or UnreadableHistoryException)
        {
            logger.LedgerBehind(failure.Message);
        }
    }

    /// <summary>The work since the latest event counts too: an iteration that was given up, and the findings.</summary>
    private void AddTotals(RunEvent last, RunEvent head)
    {
        last.Time = log.Now();
        last.Progress ??= head.Progress?.Clone() ?? new();
        double since = Math.Max(0, (last.Time - head.Time).ToTimeSpan().TotalSeconds);
        last.Progress.ElapsedSeconds = (head.Progress?.ElapsedSeconds ?? 0) + since;
    }

    /// <summary>Runs the search, and beside it keeps the lease and looks for a request to cancel. Null means that the run is to be resumed later.</summary>
    private async Task<RunEvent?> SuperviseAsync(RunSnapshot run, RunJournal journal, CancellationToken stopping)
    {
        using var halt = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        string? cancelledBy = await signals.CancelledByAsync(run.RunId, CancellationToken.None);
        Task<RunEvent?> search = cancelledBy is null
            ? Task.Run(() => SearchAsync(run.Started.Spec, journal, halt.Token), CancellationToken.None)
            : Task.FromResult<RunEvent?>(null);
        try
        {
            (ChainedEvent Head, long Time) lastSign = (journal.Head, time.GetTimestamp());
            while (cancelledBy is null && !journal.Writing.IsCompleted && await Task.WhenAny(search, Task.Delay(SignalInterval, time, CancellationToken.None)) != search)
            {
                cancelledBy = await signals.CancelledByAsync(run.RunId, CancellationToken.None);
                bool isSilent = journal.Head == lastSign.Head;
                if (isSilent && time.GetElapsedTime(lastSign.Time) < options.Lease / 3)
                    continue;
                if (isSilent)
                    await signals.BeatAsync(run.RunId, CancellationToken.None);
                lastSign = (journal.Head, time.GetTimestamp());
            }
        }
        finally
        {
            await halt.CancelAsync();
            await ((Task)search).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        return await search ?? (cancelledBy is null ? null : Endings.Cancelled(cancelledBy));
    }

    private async Task<RunEvent> SearchForLayoutAsync(
        RunSpec spec, Joint joint, RemoteScorer scorer, RunJournal journal, CancellationToken halt)
    {
        SearchRequest request = RunSpecs.ToRequest(spec, joint);
        SearchMethod method = SearchMethods.ByName[spec.Method];
        var runner = new SearchRunner(method, SearchMethods.Version, scorer, journal, time);
        SearchResult result = await runner.RunAsync(request, halt);
        BestLayout best = result.Progress.Best!;
        if (request.Criterion.Limits.ViolationAt(best.Merit) is { } violation)
            return Endings.OverALimit((request.Criterion.Limits.ViolationIn(best.Measures) ?? violation).Limit, result);
        var study = new Study(request, joint, best.Layout, best.Measures, scorer, halt)
        {
            InspectionPoints = spec.InspectionPoints,
        };
        return Endings.Finished(result, await AllFindings.MakeAsync(study), request.Target);
    }

    private async Task<RunEvent?> SearchAsync(RunSpec spec, RunJournal journal, CancellationToken halt)
    {
        try
        {
            Joint joint = await retries.OutlastAsync(token => models.GetSoundJointAsync(spec.ModelId, token), halt);
            string owner = WorkOwners.OfRun(journal.Head.Event.RunId);
            var scorer = new RemoteScorer(pool, owner, spec.ModelId, joint) { OutlastsOutages = true };
            await scorer.LoadAsync(spec.Criterion, halt);
            if (spec.DrillPlan is null)
                return await SearchForLayoutAsync(spec, joint, scorer, journal, halt);
            var solver = new RemotePlanSolver(scorer, pool, spec.ModelId);
            return await new PlanRun(journal, joint).SearchAsync(spec, solver, time, halt);
        }
        catch (Exception failure) when (halt.IsCancellationRequested || failure is ChannelClosedException)
        {
            return null;
        }
        catch (Exception failure) when (failure is not EventStoreException && !Retries.IsPassing(failure))
        {
            // An outage is left to pass, and the run is resumed after it. Anything else would only happen again.
            logger.RunFailed(failure, journal.Head.Event.RunId);
            return Endings.Failed(failure is RpcException call ? call.Status.Detail : failure.Message);
        }
    }

    /// <summary>Of the runs that fail, only one that exceeds a limit has an outcome.</summary>
    private static string ReasonOf(RunFinished end) =>
        end is { StopReason: V1.StopReason.Failed, Outcome: not V1.Outcome.Unspecified }
            ? "over-limit"
            : Names.Of(end.StopReason);
}
