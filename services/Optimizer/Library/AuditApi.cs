using FixtureMesh.History.Runs;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Optimizer.Audit;
using FixtureMesh.Optimizer.DrillPlans;
using FixtureMesh.Optimizer.Explaining;
using FixtureMesh.Optimizer.Listing;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.AspNetCore.Authorization;

namespace FixtureMesh.Optimizer;

[Authorize(Access.Read)]
internal sealed class AuditApi(
    RunLog log, RunVerifier verifier, RunArchiver archiver, ModelReader models, RunResults results,
    CurrentRuns current, IRunDocuments documents) : AuditService.AuditServiceBase
{
    private const string Unexplained = "and has no one layout to explain; its result gives the gap at each step";

    public override async Task<ReplayRunResponse> ReplayRun(ReplayRunRequest request, ServerCallContext context)
    {
        RunSnapshot run = await log.RequireAsync(request.RunId, context.CancellationToken);
        long latest = run.Head.Event.Progress?.Iterations ?? 0, wanted = request.HasIteration ? request.Iteration : latest;
        Refusal.Unless(wanted >= 0 && wanted <= latest, "iteration", $"the run has {latest} iterations");
        RunEvent reached = await FindIterationAsync(run, wanted, context.CancellationToken);
        return new ReplayRunResponse
        {
            Layout = { run.Started.LayoutOf(reached.Progress?.Best) },
            Sequence = { run.Started.SequenceOf(reached.Progress?.Best) },
            Event = new ViolationViews(run.Started.Spec).Of(reached),
            Started = run.Started,
            DrillPlan = PlanViews.Of(run.Started, reached.Progress),
            Plan = await log.FindPlanAsync(reached, context.CancellationToken),
        };
    }

    public override async Task<ListImprovementsResponse> ListImprovements(ListImprovementsRequest request, ServerCallContext context)
    {
        // Each event says which iteration found its best layout, so the improvements can be walked backward.
        RunSnapshot run = await log.RequireAsync(request.RunId, context.CancellationToken);
        Stack<Progress> improvements = [];
        long? found = run.Head.Event.Progress?.Best?.Iteration;
        while (found > Math.Max(0, request.AfterIteration) && !(improvements.TryPeek(out Progress? later) && found >= later.Iterations))
        {
            improvements.Push((await FindIterationAsync(run, found.Value, context.CancellationToken)).Progress);
            found = (await FindIterationAsync(run, found.Value - 1, context.CancellationToken)).Progress?.Best?.Iteration;
        }

        var violations = new ViolationViews(run.Started.Spec);
        return new ListImprovementsResponse { Improvements = { improvements.Select(violations.Of) } };
    }

    public override async Task TraceHole(TraceHoleRequest request, IServerStreamWriter<TraceHoleResponse> responseStream, ServerCallContext context)
    {
        RunSnapshot run = await log.RequireAsync(request.RunId, context.CancellationToken);
        int? hole = HoleNamed(request.HoleId, run);
        var violations = new ViolationViews(run.Started.Spec);
        await foreach (TraceHoleResponse entry in HoleTrace.FollowAsync(run.Started, hole, log.ReadAsync(run.RunId, 0, follow: false, context.CancellationToken)))
            await responseStream.WriteAsync(violations.Of(entry), context.CancellationToken);
    }

    public override async Task<ExplainRunResponse> ExplainRun(ExplainRunRequest request, ServerCallContext context)
    {
        CancellationToken cancellation = context.CancellationToken;
        RunSnapshot stored = await log.RequireAsync(request.RunId, cancellation);
        int? hole = HoleNamed(request.HoleId, stored);
        Run run = await current.AsItStandsAsync(stored.ToRun(), cancellation);
        if (run.Spec.DrillPlan is not null)
            throw Refusal.Of(
                StatusCode.FailedPrecondition, "run_id", $"run {run.RunId} is a drill plan, {Unexplained}");
        if (run.Measures is null)
            throw Refusal.Of(StatusCode.FailedPrecondition, "run_id", $"run {run.RunId} has no layout to explain");
        return await new Explainer(await results.OpenAsync(run, cancellation), cancellation).ExplainAsync(hole);
    }

    public override async Task<VerifyRunResponse> VerifyRun(VerifyRunRequest request, ServerCallContext context)
    {
        string runId = RunSpecs.CheckId(request.RunId);
        Verdict integrity =
            await verifier.VerifyStoredAsync(runId, Checked(request.Options), context.CancellationToken);
        return new VerifyRunResponse { Verdict = integrity };
    }

    public override async Task ExportRun(ExportRunRequest request, IServerStreamWriter<ExportRunResponse> responseStream, ServerCallContext context)
    {
        const int ChunkBytes = 1 << 16;
        CancellationToken cancellation = context.CancellationToken;
        Refusal.Unless(Enum.IsDefined(request.Format), "format", "is not a known format");
        Refusal.Unless(Enum.IsDefined(request.Paper), "paper", "is not a known size");
        RunSnapshot run = await log.RequireAsync(request.RunId, cancellation);
        if (request.Format is not (ExportFormat.Csv or ExportFormat.Report) && !run.HasEnded)
            throw Refusal.Of(StatusCode.FailedPrecondition, "run_id", $"run {run.RunId} has not ended");
        using var chunk = new MemoryStream();
        IAsyncEnumerable<byte[]> content = request.Format switch
        {
            ExportFormat.Csv => HistoryTable.WriteAsync(run, log.ReadAsync(run.RunId, 0, follow: false, cancellation)),
            ExportFormat.WorkInstruction => (await WorkInstructionAsync(run.ToRun(), cancellation)).ToAsyncEnumerable(),
            var format when IRunDocuments.Includes(format) =>
                new[] { await documents.WriteAsync(request, context.GetHttpContext()) }.ToAsyncEnumerable(),
            _ => archiver.WriteAsync(run, cancellation),
        };
        await foreach (byte[] bytes in content)
        {
            chunk.Write(bytes);
            if (chunk.Length >= ChunkBytes)
                await SendAsync();
        }

        await SendAsync();

        async Task SendAsync()
        {
            foreach (byte[] piece in chunk.ToArray().Chunk(16 * ChunkBytes))
                await responseStream.WriteAsync(new ExportRunResponse { Data = UnsafeByteOperations.UnsafeWrap(piece) }, cancellation);
            chunk.SetLength(0);
        }
    }

    [Authorize(Access.Write)]
    public override async Task<VerifyExportResponse> VerifyExport(IAsyncStreamReader<VerifyExportRequest> requestStream, ServerCallContext context)
    {
        Refusal.Unless(await requestStream.MoveNext(context.CancellationToken), "data", "is required");
        VerifyOptions options = Checked(requestStream.Current.Options);
        Verdict integrity = await requestStream.ReadAsArchiveAsync(
            chunk => chunk.Data,
            archive => archiver.VerifyAsync(archive, new ArchiveContents(), options, context.CancellationToken),
            context.CancellationToken);
        return new VerifyExportResponse { Verdict = integrity };
    }

    /// <summary>Null if no hole is named.</summary>
    private static int? HoleNamed(string id, RunSnapshot run) => run.Started.HoleIds.IndexOf(id) switch
    {
        _ when id.Length == 0 => null,
        < 0 => throw Refusal.Invalid("hole_id", HoleIndex.Unknown(id, run.Started.HoleIds)),
        var hole => hole,
    };

    /// <summary>A layout must not reach the shop floor from a corrupt matrix or a changed record.</summary>
    private async Task<IEnumerable<byte[]>> WorkInstructionAsync(Run run, CancellationToken cancellation)
    {
        Joint joint = await models.GetSoundJointAsync(run.Spec.ModelId, cancellation);
        (await verifier.VerifyStoredAsync(run.RunId, RecordChecks.ForShopFloor(run), cancellation)).RequireValid();
        await current.AsItStandsAsync(run, cancellation);
        return run.Spec.DrillPlan is not null
            ? PlanInstruction.Write(run, joint)
            : WorkInstruction.Write(await results.WithWorstAsync(run, cancellation), joint);
    }

    private async Task<RunEvent> FindIterationAsync(RunSnapshot run, long iteration, CancellationToken cancellation) =>
        await log.FindIterationAsync(run.RunId, iteration, cancellation)
            ?? throw new UnreadableHistoryException($"iteration {iteration} is missing from the history; 'verify' says more");

    /// <param name="prefix">Goes before the name of a field that is refused.</param>
    public static VerifyOptions Checked(VerifyOptions? options, string prefix = "options.")
    {
        bool isContradictory = options is { Full: true, ResultOnly: true };
        Refusal.Unless(!isContradictory, "options.result_only", "cannot be asked for together with a full check");
        if (options?.HeadHash.Length > 0)
            Refusal.Hash(options.HeadHash.ToLowerInvariant(), "options.head_hash");
        try
        {
            options ??= new();
            int keys = options.PublicKeys.SelectMany(Signatures.PublicKeysIn).Take(Limits.PublicKeys + 1).Count();
            return keys <= Limits.PublicKeys ? options : throw new FormatException(Signatures.TooMany);
        }
        catch (FormatException failure)
        {
            throw Refusal.Invalid(prefix + "public_keys", failure.Message);
        }
    }
}
