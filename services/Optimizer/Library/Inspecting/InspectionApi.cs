using FixtureMesh.History.Inspections;
using FixtureMesh.History.Runs;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Optimizer.Records;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using FixtureMesh.Wording;
using Grpc.Core;
using Microsoft.AspNetCore.Authorization;

namespace FixtureMesh.Optimizer.Inspecting;

[Authorize(Access.Read)]
internal sealed class InspectionApi(
    RunLog runs, InspectionLog log, InspectedRuns inspected, ModelReader models, RunResults results,
    HistoryGate gate, Clerk clerk) : InspectionService.InspectionServiceBase
{
    [Authorize(Access.Write)]
    public override async Task<InspectResponse> Inspect(InspectRequest request, ServerCallContext context)
    {
        CancellationToken cancellation = context.CancellationToken;
        UnknownFields.RequireNone(context);
        Complete(request);
        await gate.RequireWritableAsync(cancellation);
        RunSnapshot stored = await runs.RequireAsync(request.RunId, cancellation);
        Run run = stored.ToRun();
        Inspector.RequireInspectable(run, await models.GetSoundJointAsync(run.Spec.ModelId, cancellation));
        RunResult result = await results.OpenAsync(run, cancellation);
        var inspector = new Inspector(run, result.Joint, result.Request, result.Scorer);
        InspectionFindings weighed = await inspector.WeighAsync(request, cancellation);
        await RequireIntactAsync(run, cancellation);
        while (true)
        {
            SealedInspection[] earlier = await log.ReadAsync(run.RunId, cancellation);
            if (RepeatOf(request, earlier) is SealedInspection same)
                return await AnswerAsync(same, earlier);
            SealedInspection? previous = earlier.LastOrDefault();
            var record = new Inspection
            {
                Request = request,
                RunHeadHash = run.HeadHash,
                Spec = SpecOf(run),
                Caller = Authentication.CallerOf(context.GetHttpContext()),
                Time = runs.Now(),
                ProductVersion = Product.Version,
                Findings = inspector.Conclude(weighed, previous?.Record.Findings),
            };
            if (InspectionText.Worded(record.Clone()).Assessment.Verdict != RunVerdict.Pass)
                await runs.FenceAsync(stored, cancellation);
            string structureId = result.Joint.StructureId();
            if (await log.AppendAsync(record, previous, stored.Head, structureId, cancellation) is { } made)
                return await AnswerAsync(made, [.. earlier, made]);
        }

        async Task<InspectResponse> AnswerAsync(SealedInspection answer, SealedInspection[] all)
        {
            await clerk.EnterAsync(stored, all, CancellationToken.None);
            return new InspectResponse { Inspection = ViewOf(answer) };
        }
    }

    public override async Task<GetInspectionResponse> GetInspection(
        GetInspectionRequest request, ServerCallContext context) => new()
        {
            Inspection =
                ViewOf(await RequireAsync(log, request.InspectionId, "inspection_id", context.CancellationToken)),
        };

    public override async Task<ListInspectionsResponse> ListInspections(
        ListInspectionsRequest request, ServerCallContext context)
    {
        // A retired run keeps its inspections.
        string runId = RunSpecs.CheckId(request.RunId);
        if (await runs.DescribeAsync(runId, context.CancellationToken) is not { Damage: "" })
            await runs.RequireAsync(runId, context.CancellationToken);
        return new() { Inspections = { (await log.ReadAsync(runId, context.CancellationToken)).Select(ViewOf) } };
    }

    public override async Task<GetModelRecordResponse> GetModelRecord(
        GetModelRecordRequest request, ServerCallContext context)
    {
        CancellationToken cancellation = context.CancellationToken;
        Joint joint = await models.GetJointAsync(Refusal.Hash(request.ModelId, "model_id"), cancellation, "model_id");
        GetModelRecordResponse record = ModelRecord.Of(await inspected.OfJointAsync(joint, cancellation), cancellation);
        record.Lines.AddRange(ModelRecordText.LinesOf(record));
        return record;
    }

    public static async Task<SealedInspection> RequireAsync(
        InspectionLog log, string id, string field, CancellationToken cancellation)
    {
        bool isId = SealedInspection.PartsOf(id) is (string runId, _) && RunSpecs.IsId(runId);
        Refusal.Unless(
            isId, field, "must be the id of an inspection: that of its run, '.i' and a number, as in wing-7.i1");
        return await log.FindAsync(id, cancellation) ?? throw Refusal.NotFound(field, $"there is no inspection {id}");
    }

    /// <summary>What an inspection keeps of its run's request.</summary>
    public static RunSpec SpecOf(Run run)
    {
        RunSpec spec = run.Spec.Clone();
        spec.Observed.Clear();
        return spec;
    }

    private static void Complete(InspectRequest request)
    {
        Refusal.Unless(request.Readings.Count > 0, "readings", "at least one is required");
        if (!request.HasReadingUncertainty)
            request.ReadingUncertainty = WireReadings.UsualUncertainty;
        WireReadings.RequireUncertainty(request.ReadingUncertainty, "reading_uncertainty");
        (string Field, string Text)[] texts =
            [("inspector", request.Inspector), ("source", request.Source), ("request_id", request.RequestId)];
        foreach ((string field, string text) in texts)
        {
            bool isALine = text.Length <= Limits.NameLength && !text.Any(char.IsControl);
            Refusal.Unless(isALine, field, $"must be up to {Limits.NameLength} characters on one line");
        }
    }

    /// <summary>Null if the request is new, and there is room for it.</summary>
    private static SealedInspection? RepeatOf(InspectRequest request, SealedInspection[] earlier)
    {
        bool HasItsName(SealedInspection other) => other.Record.Request.RequestId == request.RequestId;
        if (request.RequestId.Length > 0 && Array.Find(earlier, HasItsName) is SealedInspection same)
        {
            string cause = $"inspection {same.Record.InspectionId} has this name and other readings; choose a new one";
            return same.Record.Request.Equals(request)
                ? same
                : throw Refusal.Of(StatusCode.AlreadyExists, "request_id", cause);
        }

        bool hasRoom = earlier.Length < Limits.InspectionsOfARun;
        Refusal.Unless(hasRoom, "run_id", $"a run takes up to {Limits.InspectionsOfARun:N0} inspections");
        return null;
    }

    public static Inspection ViewOf(SealedInspection stored) => InspectionText.Worded(new Inspection(stored.Record)
    {
        Hash = stored.Hash,
        Signature = stored.Sealed.Signature,
        SigningKeyId = Signatures.IdOf(stored.Record.Signer),
    });

    /// <summary>
    /// A verdict must not rest on a layout or a target that was changed. To read the events checks them.
    /// </summary>
    private async Task RequireIntactAsync(Run run, CancellationToken cancellation) =>
        await runs.ReadAsync(run.RunId, 0, follow: false, cancellation).CountAsync(cancellation);
}
