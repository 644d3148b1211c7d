using FixtureMesh.History.Ledgers;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Optimizer.Templates;
using FixtureMesh.V1;
using FixtureMesh.Wording.Records;

namespace FixtureMesh.Optimizer.Listing;

/// <summary>Warns in a run's verdict of the ledger's later decisions that bear on it.</summary>
internal sealed class Notices(Ledger ledger, TemplateBook templates)
{
    /// <summary>Changes the run.</summary>
    public async Task AddAsync(Run run, CancellationToken cancellation)
    {
        string?[] notices = [await OfItsTemplateAsync(run, cancellation), await OfARestoreAsync(run, cancellation)];
        run.Notices.AddRange(notices.OfType<string>());
        if (run.Notices.Count > 0)
            run.Assessed();
    }

    private async Task<string?> OfItsTemplateAsync(Run run, CancellationToken cancellation) =>
        run.Spec.Template is not TemplateUse used ? null : await templates.FindAsync(used, cancellation) switch
        {
            null => $"the store has no record of the approval of template {RecordText.Of(used)}",
            { Withdrawal: not null } withdrawn => RecordText.Of(withdrawn),
            _ => null,
        };

    /// <summary>What a restore has lost may have overturned a PASS. An inspection since then settles it.</summary>
    private async Task<string?> OfARestoreAsync(Run run, CancellationToken cancellation)
    {
        if (run.Assessment.Verdict != RunVerdict.Pass
            || await ledger.Decisions.RestoresAsync(cancellation) is not [.., SealedEntry last]
            || run.EndTime > last.Entry.Time)
            return null;

        Dossier dossier = await ledger.Index.DossierOfAsync(run.RunId, cancellation);
        bool isInspectedSince =
            dossier.Entries.Any(each => each.Entry.Inspected is not null && each.Position > last.Position);
        return isInspectedSince ? null : RecordText.MayHaveLostAnInspection(last.Entry.Restored);
    }
}
