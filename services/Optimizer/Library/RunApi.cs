using FixtureMesh.History.Ledgers;
using FixtureMesh.History.Runs;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Optimizer.Inspecting;
using FixtureMesh.Optimizer.Listing;
using FixtureMesh.Optimizer.Measuring;
using FixtureMesh.Optimizer.Records;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.Optimizer.Templates;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using FixtureMesh.Wording.Warnings;
using Grpc.Core;
using Microsoft.AspNetCore.Authorization;

namespace FixtureMesh.Optimizer;

[Authorize(Access.Read)]
internal sealed class RunApi(
    RunLog log, RunSignals signals, RunScheduler scheduler, ModelReader models, RunResults results, RunLister lister,
    FollowUps followUps, InspectedRuns inspected, CurrentRuns current, TemplateRuns templates, HistoryGate gate,
    TimeProvider time, IHostApplicationLifetime lifetime) : RunService.RunServiceBase
{
    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(100);

    [Authorize(Access.Write)]
    public override async Task<StartRunResponse> StartRun(StartRunRequest request, ServerCallContext context)
    {
        request.Unwrap(context);
        string runId = request.RunId.Length > 0 ? RunSpecs.CheckId(request.RunId) : $"{time.GetUtcNow():yyyyMMdd-HHmmss}-{Guid.NewGuid().ToString()[..6]}";
        RunSnapshot? earlier = await FindEarlierAsync(runId, context.CancellationToken);
        RunSpec spec = await CompleteAsync(request.Spec, earlier, context.CancellationToken);
        string baseModelId = request.Samples.Count > 0 ? spec.ModelId : "";
        Refusal.Unless(spec.After.Length == 0 || request.Samples.Count == 0, "samples", FollowUps.KeepsItsGaps);
        if (request.Samples.Count > 0)
            spec.ModelId = await models.ReplaceGapsAsync(GapsOf(request), context.CancellationToken);
        RunSnapshot run = earlier ?? await CreateAsync(runId, spec, baseModelId, request.MeasurementWarnings, context);
        if (!await AskTheSameAsync(run.Started.Spec, spec, context.CancellationToken))
            throw Refusal.Of(StatusCode.AlreadyExists, "run_id", $"run {runId} exists with another request or another model; choose a new id");
        scheduler.Want(run, isAskedFor: true);
        IEnumerable<string> warnings = UnknownFields.WarningsOf(context.GetHttpContext());
        return new StartRunResponse { Run = await ViewOfAsync(run, context), Warnings = { warnings } };
    }

    public override async Task<CheckRunResponse> CheckRun(CheckRunRequest request, ServerCallContext context)
    {
        if (request.StrictSpec is not null)
            UnknownFields.RequireNone(context);
        if (request.RunId.Length > 0)
            RunSpecs.CheckId(request.RunId);
        RunSpec? given = request.StrictSpec ?? request.Spec;
        RunSpec spec = await CompleteAsync(given, earlier: null, context.CancellationToken);
        await FitToItsJointAsync(spec, context.CancellationToken);
        return new CheckRunResponse { Spec = spec };
    }

    public override async Task<GetRunResponse> GetRun(GetRunRequest request, ServerCallContext context)
    {
        CancellationToken cancellation = context.CancellationToken;
        RunSnapshot stored = await log.RequireAsync(request.RunId, cancellation);
        Run run = await ViewOfAsync(stored, context);
        if (request.LocateWorst)
            run = await results.WithWorstAsync(run, cancellation);
        if (request.AdviseShims)
            run = await results.WithShimAdviceAsync(run, stored.Head.Event.Progress?.Best, cancellation);
        return new GetRunResponse { Run = run };
    }

    public override Task<ListRunsResponse> ListRuns(ListRunsRequest request, ServerCallContext context) =>
        lister.ListAsync(request, context.CancellationToken);

    public override async Task WatchRun(WatchRunRequest request, IServerStreamWriter<WatchRunResponse> responseStream, ServerCallContext context)
    {
        using CancellationTokenSource following = UntilStopping(context);
        CancellationToken cancellation = following.Token;
        RunSnapshot run = await log.RequireAsync(request.RunId, cancellation);
        await responseStream.WriteAsync(new WatchRunResponse { Run = await ViewOfAsync(run, context) }, cancellation);
        for (long sentAt = time.GetTimestamp(); !run.HasEnded;)
        {
            await await Task.WhenAny(log.WaitForChangeAsync(run, cancellation), scheduler.FailureOf(run.RunId));
            run = await log.RefreshAsync(run, cancellation);

            // The end is sent at once. Anything else waits its turn, unless a newer event comes first.
            if (!run.HasEnded && WatchInterval - time.GetElapsedTime(sentAt) is { Ticks: > 0 } wait && await ChangesWithinAsync(run, wait, cancellation))
                continue;
            await responseStream.WriteAsync(
                new WatchRunResponse { Run = await ViewOfAsync(run, context) }, cancellation);
            sentAt = time.GetTimestamp();
        }
    }

    [Authorize(Access.Write)]
    public override async Task<CancelRunResponse> CancelRun(CancelRunRequest request, ServerCallContext context)
    {
        RunSnapshot run = await log.RequireAsync(request.RunId, context.CancellationToken);
        if (!run.HasEnded)
            await signals.RequestCancelAsync(run.RunId, CallerOf(context), context.CancellationToken);
        scheduler.Want(run);
        return new CancelRunResponse { Run = await ViewOfAsync(run, context) };
    }

    public override async Task ReadHistory(ReadHistoryRequest request, IServerStreamWriter<ReadHistoryResponse> responseStream, ServerCallContext context)
    {
        Refusal.Unless(request.FromSequence >= 0, "from_sequence", "must not be negative");
        Refusal.Unless(request.Limit >= 0, "limit", "must not be negative");
        RunSnapshot run = await log.RequireAsync(request.RunId, context.CancellationToken);
        using CancellationTokenSource following = UntilStopping(context);
        long sent = 0;
        await foreach (ChainedEvent next in log.ReadAsync(run.RunId, request.FromSequence, request.Follow && !run.HasEnded, following.Token))
        {
            await responseStream.WriteAsync(new ReadHistoryResponse { Event = next.Event, Hash = next.Hash }, context.CancellationToken);
            if (++sent == request.Limit)
                break;
        }
    }

    private static ReplaceGapsRequest GapsOf(StartRunRequest request) => new()
    {
        ModelId = request.Spec.ModelId,
        Samples = { request.Samples },
        MeasurementWarnings = { request.MeasurementWarnings },
    };

    private async Task<RunSnapshot?> FindEarlierAsync(string runId, CancellationToken cancellation)
    {
        try
        {
            return await log.FindAsync(runId, cancellation);
        }
        catch (RetiredRunException retired)
        {
            throw Refusal.Of(StatusCode.AlreadyExists, "run_id", retired.Message);
        }
    }

    private async Task<RunSpec> CompleteAsync(RunSpec? given, RunSnapshot? earlier, CancellationToken cancellation)
    {
        RunSpec? withTemplate = await templates.CompleteAsync(given, earlier?.Started.Spec.Template, cancellation);
        return RunSpecs.Complete(await followUps.CompleteAsync(withTemplate, cancellation));
    }

    /// <summary>Completes the request from its joint, or refuses it.</summary>
    private async Task<(Joint Joint, List<string> TemplateDoubts)> FitToItsJointAsync(
        RunSpec spec, CancellationToken cancellation)
    {
        Joint joint = await models.GetSoundJointAsync(spec.ModelId, cancellation);
        List<string> doubts = await templates.CheckAsync(spec, joint, cancellation);
        spec.CompleteFrom(joint);
        RunSpecs.RequireSearchable(spec, joint);
        return (joint, doubts);
    }

    /// <summary>
    /// The same gaps get another model's id if their file was renamed, or an earlier release stored them.
    /// </summary>
    private async Task<bool> AskTheSameAsync(RunSpec earlier, RunSpec spec, CancellationToken cancellation)
    {
        try
        {
            if (!earlier.Equals(spec))
                spec.CompleteFrom(await models.GetJointAsync(spec.ModelId, cancellation));
            return earlier.Equals(new RunSpec(spec) { ModelId = earlier.ModelId })
                && await models.AreAlikeAsync(earlier.ModelId, spec.ModelId, cancellation);
        }
        catch (RpcException failure) when (failure.StatusCode == StatusCode.NotFound)
        {
            return false;
        }
    }

    private async Task<RunSnapshot> CreateAsync(
        string runId, RunSpec spec, string baseModelId, IEnumerable<string> warnings, ServerCallContext context)
    {
        (Joint joint, List<string> templateDoubts) = await FitToItsJointAsync(spec, context.CancellationToken);
        var started = new RunStarted
        {
            Spec = spec,
            BaseModelId = baseModelId,
            Caller = CallerOf(context),
            ProductVersion = Product.Version,
            JointName = joint.Name,
            HoleIds = { joint.Holes.Select(hole => hole.Id) },
            Scans = { joint.Scans },
            MeasurementWarnings = { warnings.Bounded(Limits.MeasurementWarnings) },
            Gaps = joint.GapsUsed(),
            LedgerId = await gate.RequireWritableAsync(context.CancellationToken),
            TemplateDepartures = { await templates.DeparturesOfAsync(spec, context.CancellationToken) },
            RequestWarnings =
            {
                templateDoubts,
                PartWarnings.Of(joint),
                PlanText.LeftOut(spec, joint),
                StrainText.LeftOutOfAPlan(spec, joint),
                await RequestDoubts.FindAsync(models, joint, spec.Required, context),
                await BorrowedGaps.FindAsync(lister, joint, spec, context.CancellationToken),
                await followUps.DoubtsOfAsync(spec, context.CancellationToken),
                await inspected.DoubtsOfAsync(spec, context.CancellationToken),
            },
        };
        return await scheduler.AdmitAsync(() => log.CreateAsync(runId, started, CancellationToken.None))
            ?? throw new RpcException(new Status(StatusCode.ResourceExhausted, "the queue of runs is full; try again later"));
    }

    private async Task<bool> ChangesWithinAsync(RunSnapshot run, TimeSpan wait, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(wait);
        Task change = log.WaitForChangeAsync(run, patience.Token);
        await change.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return change.IsCompletedSuccessfully;
    }

    private Task<Run> ViewOfAsync(RunSnapshot run, ServerCallContext context) =>
        current.AsItStandsAsync(run.ToRun(), context.CancellationToken);

    private static string CallerOf(ServerCallContext context) => Authentication.CallerOf(context.GetHttpContext());

    /// <summary>A stream that follows a run could outlast any drain, so it ends when the server begins to stop, and its caller goes elsewhere.</summary>
    private CancellationTokenSource UntilStopping(ServerCallContext context) =>
        CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken, lifetime.ApplicationStopping);
}
