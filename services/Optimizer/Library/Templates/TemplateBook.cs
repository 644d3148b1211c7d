using System.Text.RegularExpressions;
using FixtureMesh.History.Ledgers;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.V1;
using Google.Protobuf.WellKnownTypes;

namespace FixtureMesh.Optimizer.Templates;

/// <summary>The templates, as the ledger's approvals and withdrawals leave them.</summary>
internal sealed partial class TemplateBook(Ledger ledger)
{
    public static string CheckName(string name, string field) => NamePattern().IsMatch(name)
        ? name
        : throw Refusal.Invalid(field, "must be 1 to 64 letters, digits, '.', '_' or '-', from a letter or a digit");

    public async Task<Template?> FindAsync(string name, CancellationToken cancellation) =>
        Fold((await ledger.Decisions.AllAsync(cancellation)).Where(each => NameIn(each) == name));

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
        (await ledger.Decisions.AllAsync(cancellation))
        .GroupBy(NameIn)
        .OrderBy(entries => entries.Key, StringComparer.Ordinal)
        .Select(Fold)
        .OfType<Template>();

    /// <summary>The revision that a run has recorded. Null if the ledger has another one under that number.</summary>
    public async Task<TemplateRevision?> FindAsync(TemplateUse used, CancellationToken cancellation) =>
        (await FindAsync(used.Name, cancellation))?.Revisions
        .FirstOrDefault(revision => revision.Revision == used.Revision && revision.Hash == used.ApprovalHash);

    /// <summary>
    /// Why an approval does not count, or null. Whoever can write to the database could plant one, but not sign it.
    /// </summary>
    public async Task<string?> DistrustOfAsync(TemplateRevision revision, CancellationToken cancellation)
    {
        SealedEntry[] since =
            [.. (await ledger.Decisions.AllAsync(cancellation)).SkipWhile(each => each.Hash != revision.Hash)];
        if (since is not [SealedEntry approval, ..] || !ledger.Trusts(approval))
            return "no key of this optimizer signed its approval";
        return Array.Find(since, each => each.Damage is not null) is SealedEntry unreadable
            ? $"{unreadable.Damage}, and may be its withdrawal"
            : null;
    }

    private static string? NameIn(SealedEntry decision) =>
        decision.Entry.Approved?.Name ?? decision.Entry.Withdrawn?.Name;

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
