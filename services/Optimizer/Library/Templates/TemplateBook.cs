using System.Text.RegularExpressions;
using FixtureMesh.History.Ledgers;
using FixtureMesh.History.Runs;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.V1;
using FixtureMesh.Wording.Records;
using Google.Protobuf.WellKnownTypes;

namespace FixtureMesh.Optimizer.Templates;

/// <summary>The templates, as the ledger's approvals and withdrawals leave them.</summary>
internal sealed partial class TemplateBook(Ledger ledger)
{
    public static string CheckName(string name, string field) => NamePattern().IsMatch(name)
        ? name
        : throw Refusal.Invalid(field, "must be 1 to 64 letters, digits, '.', '_' or '-', from a letter or a digit");

    public async Task<Template?> FindAsync(string name, CancellationToken cancellation) =>
        Fold(await ledger.Index.OfTemplateAsync(name, cancellation));

    /// <summary>Finds the template that a request names, or refuses the request.</summary>
    public async Task<Template> RequireAsync(string name, string field, CancellationToken cancellation)
    {
        if (await FindAsync(CheckName(name, field), cancellation) is Template found)
            return found;

        string[] known = [.. (await AllAsync(cancellation)).Select(template => template.Name)];
        throw Refusal.NotFound(field, $"there is no template {name}{Spelling.Suggestion(name, known)}");
    }

    /// <summary>By name.</summary>
    public async Task<IEnumerable<Template>> AllAsync(CancellationToken cancellation) =>
        (await ledger.Index.OfAllTemplatesAsync(cancellation))
        .GroupBy(each => each.Entry.Approved?.Name ?? each.Entry.Withdrawn.Name)
        .OrderBy(entries => entries.Key, StringComparer.Ordinal)
        .Select(Fold)
        .OfType<Template>();

    /// <summary>The revision that a run has recorded. Null if the ledger has another one under that number.</summary>
    public async Task<TemplateRevision?> FindAsync(TemplateUse used, CancellationToken cancellation) =>
        (await FindAsync(used.Name, cancellation))?.Revisions
        .FirstOrDefault(revision => revision.Revision == used.Revision && revision.Hash == used.ApprovalHash);

    /// <summary>Whoever can write to the database could plant an approval, but could not sign it.</summary>
    public async Task<bool> IsTrustedAsync(TemplateRevision revision, CancellationToken cancellation) =>
        !ledger.Signs || (await ledger.Index.OfTemplateAsync(revision.Name, cancellation))
            .Exists(each => each.Hash == revision.Hash && ledger.Trusts(each));

    /// <summary>Warns in a run's verdict if its revision no longer stands.</summary>
    public async Task NoteWithdrawalAsync(Run run, CancellationToken cancellation)
    {
        if (run.Spec.Template is not TemplateUse used)
            return;
        try
        {
            run.TemplateNotice = await FindAsync(used, cancellation) switch
            {
                null => $"the store has no record of the approval of template {RecordText.Of(used)}",
                { Withdrawal: not null } withdrawn => RecordText.Of(withdrawn),
                _ => "",
            };
        }
        catch (UnreadableHistoryException damage)
        {
            run.TemplateNotice = damage.Message;
        }

        if (run.TemplateNotice.Length > 0)
            run.Assessed();
    }

    private static Template? Fold(IEnumerable<SealedEntry> entries)
    {
        List<TemplateRevision> revisions = [];
        foreach (SealedEntry next in entries)
        {
            if (next.Entry.Approved is not null)
                revisions.Add(RevisionIn(next));
            if (next.Entry.Withdrawn is not TemplateWithdrawn withdrawn)
                continue;
            (string caller, Timestamp time) = (next.Entry.Caller, next.Entry.Time);
            foreach (TemplateRevision ended in revisions.Where(each => withdrawn.Revisions.Contains(each.Revision)))
                ended.Withdrawal = new() { WithdrawnBy = caller, WithdrawTime = time, Reason = withdrawn.Reason };
        }

        return revisions is not [.., TemplateRevision newest] ? null : new Template
        {
            Name = newest.Name,
            JointName = newest.JointName,
            CurrentRevision = revisions.FindLast(revision => revision.Withdrawal is null)?.Revision ?? 0,
            Revisions = { revisions },
        };
    }

    private static TemplateRevision RevisionIn(SealedEntry approval) => new(approval.Entry.Approved)
    {
        ApprovedBy = approval.Entry.Caller,
        ApproveTime = approval.Entry.Time,
        Hash = approval.Hash,
        Signature = approval.Sealed.Signature,
        SigningKeyId = Signatures.IdOf(approval.Entry.Signer),
    };

    [GeneratedRegex(@"^[A-Za-z0-9][A-Za-z0-9._-]{0,63}\z")]
    private static partial Regex NamePattern();
}
