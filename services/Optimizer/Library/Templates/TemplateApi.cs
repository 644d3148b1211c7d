using FixtureMesh.History.Ledgers;
using FixtureMesh.History.Runs;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Optimizer.Audit;
using FixtureMesh.Optimizer.Records;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.V1;
using Grpc.Core;
using Microsoft.AspNetCore.Authorization;

namespace FixtureMesh.Optimizer.Templates;

[Authorize(Access.Read)]
internal sealed class TemplateApi(
    TemplateBook book, Ledger ledger, HistoryGate gate, Clerk clerk, RunLog runs, RunVerifier verifier,
    ModelReader models, TemplateRuns uses) : TemplateService.TemplateServiceBase
{
    [Authorize(Access.Approve)]
    public override async Task<ApproveTemplateResponse> ApproveTemplate(
        ApproveTemplateRequest request, ServerCallContext context)
    {
        (CancellationToken cancellation, HttpContext http) = (context.CancellationToken, context.GetHttpContext());
        UnknownFields.RequireNone(context);
        string name = TemplateBook.CheckName(request.Name, "name");
        string reason = Refusal.Line(request.Reason, "reason", Limits.ReasonLength);
        await gate.RequireDecidableAsync(cancellation);
        RunSnapshot stored = await runs.RequireAsync(request.RunId, cancellation);
        if (Authentication.IsCaller(http, stored.Started.Caller))
        {
            throw Refusal.Of(
                StatusCode.PermissionDenied, "run_id",
                    $"you started run {stored.RunId}, so someone else must approve it");
        }

        Assessment passed = await RequirePassAsync(stored, cancellation);
        Joint joint = await models.GetSoundJointAsync(stored.Started.Spec.ModelId, cancellation);
        var revision = new TemplateRevision(Revisions.Of(stored.ToRun(), joint)) { Name = name, Reason = reason };
        await clerk.EnterAsync(stored, cancellation);
        string caller = Authentication.CallerOf(http);
        await ledger.AppendAsync(() => ApprovalAsync(revision, caller, cancellation), cancellation);
        return new() { Template = await book.FindAsync(name, cancellation), Warnings = { passed.Warnings } };
    }

    [Authorize(Access.Approve)]
    public override async Task<WithdrawTemplateResponse> WithdrawTemplate(
        WithdrawTemplateRequest request, ServerCallContext context)
    {
        CancellationToken cancellation = context.CancellationToken;
        UnknownFields.RequireNone(context);
        string reason = Refusal.Line(request.Reason, "reason", Limits.ReasonLength);
        await book.RequireAsync(request.Name, "name", cancellation);
        await gate.RequireDecidableAsync(cancellation);

        async Task<LedgerEntry?> DecideAsync()
        {
            Template template = await book.RequireAsync(request.Name, "name", cancellation);
            TemplateRevision[] meant =
                [.. template.Revisions.Where(each => request.Revision == 0 || each.Revision == request.Revision)];
            Refusal.Unless(
                meant.Length > 0, "revision", $"template {template.Name} has no revision {request.Revision}");
            var withdrawn = new TemplateWithdrawn
            {
                Name = template.Name,
                Revisions = { meant.Where(each => each.Withdrawal is null).Select(each => each.Revision) },
                Reason = reason,
            };
            string caller = Authentication.CallerOf(context.GetHttpContext());
            return withdrawn.Revisions.Count > 0 ? new LedgerEntry { Caller = caller, Withdrawn = withdrawn } : null;
        }

        await ledger.AppendAsync(DecideAsync, cancellation);
        return new() { Template = await book.FindAsync(request.Name, cancellation) };
    }

    public override async Task<GetTemplateResponse> GetTemplate(
        GetTemplateRequest request, ServerCallContext context)
    {
        Template template = await book.RequireAsync(request.Name, "name", context.CancellationToken);
        return new() { Template = await WithDoubtsAsync(template) };
    }

    public override async Task<ListTemplatesResponse> ListTemplates(
        ListTemplatesRequest request, ServerCallContext context)
    {
        IEnumerable<Template> all = await book.AllAsync(context.CancellationToken);
        bool IsKept(Template template) => request.JointName.Length == 0 || template.JointName == request.JointName;
        var listed = new ListTemplatesResponse();
        foreach (Template template in all.Where(IsKept))
            listed.Templates.Add(await WithDoubtsAsync(InBrief(template)));
        return listed;
    }

    private static Template InBrief(Template template)
    {
        TemplateRevision shown = template.Current() ?? template.Revisions[^1];
        shown.Places.Clear();
        shown.Target = null;
        template.Revisions.Clear();
        template.Revisions.Add(shown);
        return template;
    }

    private async Task<Template> WithDoubtsAsync(Template template)
    {
        foreach (TemplateRevision revision in template.Revisions.Where(each => each.Withdrawal is null))
        {
            revision.Doubt = await uses.DoubtOfAsync(revision, CancellationToken.None)
                ?? await book.DistrustOfAsync(revision, CancellationToken.None)
                ?? "";
        }

        return template;
    }

    private async Task<Assessment> RequirePassAsync(RunSnapshot run, CancellationToken cancellation)
    {
        Refusal.Unless(run.HasEnded, "run_id", $"run {run.RunId} has not ended");
        Verdict integrity =
            await verifier.VerifyStoredAsync(run.RunId, new() { HeadHash = run.Head.Hash }, cancellation);
        if (!integrity.Valid)
            throw new UnreadableHistoryException($"run {run.RunId} does not verify: {integrity.Problem}");

        Assessment assessment = integrity.Assessment;
        Refusal.Unless(
            assessment.Verdict == RunVerdict.Pass,
            "run_id",
            $"only a PASS can be approved, and run {run.RunId} is a FAIL: {assessment.Summary}");
        assessment.Warnings.AddRange(integrity.Warnings);
        return assessment;
    }

    /// <summary>Null if the run is the current revision already.</summary>
    private async Task<LedgerEntry?> ApprovalAsync(
        TemplateRevision revision, string caller, CancellationToken cancellation)
    {
        foreach (string runId in revision.RestsOn)
            (await ledger.Index.DossierOfAsync(runId, cancellation)).RequireNotRetired();

        Template? template = await book.FindAsync(revision.Name, cancellation);
        if (template?.Current() is { } current && current.RunId == revision.RunId
            && await book.DistrustOfAsync(current, cancellation) is null)
            return null;

        Refusal.Unless(
            template is null || template.JointName == revision.JointName,
            "name",
            $"template {revision.Name} is for the joint '{template?.JointName}', and the run is of "
            + $"'{revision.JointName}'");
        Refusal.Unless(
            template is null || template.Revisions[^1].IsPlan == revision.IsPlan,
            "name",
            $"template {revision.Name} is a {(revision.IsPlan ? "layout" : "drill plan")}, and the run is not");
        revision.Revision = (template?.Revisions[^1].Revision ?? 0) + 1;
        return new LedgerEntry { Caller = caller, Approved = revision };
    }
}
