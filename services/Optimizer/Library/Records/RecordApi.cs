using FixtureMesh.History.Ledgers;
using FixtureMesh.History.Runs;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Optimizer.Audit;
using FixtureMesh.Optimizer.Listing;
using FixtureMesh.Optimizer.Records.Auditing;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.V1;
using Grpc.Core;
using Microsoft.AspNetCore.Authorization;

namespace FixtureMesh.Optimizer.Records;

/// <summary>
/// It stands outside the <see cref="GateInterceptor"/>, since a store that has lost records is its business.
/// </summary>
[Authorize(Access.Read)]
internal sealed class RecordApi(
    Ledger ledger, HistoryGate gate, Retirer retirer, RunLog runs, CurrentRuns current, IServiceProvider services)
    : RecordService.RecordServiceBase
{
    public override async Task<GetCheckpointResponse> GetCheckpoint(
        GetCheckpointRequest request, ServerCallContext context)
    {
        await gate.RequireReadableAsync(context.CancellationToken);
        await gate.CatchUpAsync(context.CancellationToken);
        return await ledger.HeadAsync(context.CancellationToken) is not SealedEntry head ? new() : new()
        {
            Checkpoint = $"{head.Checkpoint}",
            Signature = head.Sealed.Signature,
            SigningKeyId = Signatures.IdOf(head.Entry.Signer),
        };
    }

    public override Task VerifyStore(
        VerifyStoreRequest request, IServerStreamWriter<VerifyStoreResponse> responseStream, ServerCallContext context)
    {
        UnknownFields.RequireNone(context);
        var report = new StoreReport(responseStream, context.CancellationToken);
        return ActivatorUtilities.CreateInstance<StoreAudit>(services, request, report)
            .RunAsync(context.CancellationToken);
    }

    [Authorize(Access.KeepRecords)]
    public override async Task<RecordRestoreResponse> RecordRestore(
        RecordRestoreRequest request, ServerCallContext context)
    {
        UnknownFields.RequireNone(context);
        var restore = new Restore
        {
            Caller = CallerOf(context),
            Reason = Refusal.Line(request.Reason, "reason", Limits.ReasonLength),
        };
        return new() { Restore = await gate.RecordRestoreAsync(restore, context.CancellationToken) };
    }

    public override async Task<CheckRetirementResponse> CheckRetirement(
        CheckRetirementRequest request, ServerCallContext context)
    {
        await gate.RequireReadableAsync(context.CancellationToken);
        return new() { Obstacle = await retirer.ObstacleToAsync(request.RunId, context.CancellationToken) ?? "" };
    }

    [Authorize(Access.KeepRecords)]
    public override async Task<RetireRunResponse> RetireRun(
        IAsyncStreamReader<RetireRunRequest> requestStream, ServerCallContext context)
    {
        CancellationToken cancellation = context.CancellationToken;
        Refusal.Unless(await requestStream.MoveNext(cancellation), "run_id", "is required");
        string runId = requestStream.Current.RunId;
        string name = Refusal.Line(requestStream.Current.ArchiveName, "archive_name", Limits.ReasonLength);
        Refusal.Unless(name.Length > 0, "archive_name", "is required");
        await gate.RequireDecidableAsync(cancellation);

        async Task<Run> RetireAsync(Stream archive)
        {
            await retirer.RetireAsync(
                runId, new() { Caller = CallerOf(context), ArchiveName = name }, archive, cancellation);
            return await ViewOfAsync(runId, cancellation);
        }

        return new() { Run = await requestStream.ReadAsArchiveAsync(chunk => chunk.Data, RetireAsync, cancellation) };
    }

    [Authorize(Access.KeepRecords)]
    public override async Task<ImportRunResponse> ImportRun(
        IAsyncStreamReader<ImportRunRequest> requestStream, ServerCallContext context)
    {
        CancellationToken cancellation = context.CancellationToken;
        Refusal.Unless(await requestStream.MoveNext(cancellation), "data", "is required");
        await gate.RequireDecidableAsync(cancellation);
        await gate.CatchUpAsync(cancellation);
        (string runId, bool wasPresent) = await requestStream.ReadAsArchiveAsync(
            chunk => chunk.Data,
            archive => retirer.ImportAsync(archive, CallerOf(context), cancellation),
            cancellation);
        return new() { Run = await ViewOfAsync(runId, cancellation), WasPresent = wasPresent };
    }

    private static string CallerOf(ServerCallContext context) => Authentication.CallerOf(context.GetHttpContext());

    private async Task<Run> ViewOfAsync(string runId, CancellationToken cancellation) =>
        await current.AsItStandsAsync((await runs.DescribeAsync(runId, cancellation))!.ToRun(), cancellation);
}
