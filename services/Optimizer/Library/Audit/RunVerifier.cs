using FixtureMesh.History.Inspections;
using FixtureMesh.History.Ledgers;
using FixtureMesh.History.Runs;
using FixtureMesh.Optimizer.Listing;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.Optimizer.Templates;
using FixtureMesh.V1;
using FixtureMesh.Wording.Records;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>Checks histories, each in a <see cref="Verification"/> of its own.</summary>
internal sealed class RunVerifier(
    ModelReader models, SolverPool pool, RunLog runs, InspectionLog inspections, Ledger ledger, TemplateBook templates,
    Notices notices)
{
    /// <param name="intactArrays">From the check of a whole store: the arrays that need not be checked again.</param>
    public async Task<Verdict> VerifyStoredAsync(
        string runId, VerifyOptions options, CancellationToken cancellation, HashSet<string>? intactArrays = null)
    {
        try
        {
            // Whoever gives a key does not trust the database, and so not its index. A whole store's check mends that.
            Dossier dossier = options.PublicKeys.Count > 0 && intactArrays is null
                ? await ledger.SearchForAsync(runId, cancellation)
                : await ledger.Index.DossierOfAsync(runId, cancellation);
            IAsyncEnumerable<ReadOnlyMemory<byte>> events = runs.ReadStoredAsync(runId, cancellation);
            if (!await events.AnyAsync(cancellation))
            {
                dossier.RequireRun(null, null);
                throw await runs.NoSuchRunAsync(runId, cancellation);
            }

            var context = new StoredRun(dossier, inspections, templates, notices);
            var verification = new Verification(models, pool, runId, context, options, cancellation);
            Verdict integrity = await verification.RunAsync(events, intactArrays ?? []);
            if (options.HeadHash.Length > 0
                && !options.HeadHash.Equals(integrity.HeadHash, StringComparison.OrdinalIgnoreCase))
                integrity.Problem += await RestoreBehindAsync(dossier, cancellation);
            return integrity;
        }
        catch (UnreadableHistoryException loss)
        {
            return new Verdict { RunId = runId, Problem = loss.Message };
        }
    }

    public Task<Verdict> VerifyArchivedAsync(
        IAsyncEnumerable<ReadOnlyMemory<byte>> events, ArchiveContents offered, VerifyOptions options,
        CancellationToken cancellation) =>
        new Verification(models, pool, null, offered, options, cancellation).RunAsync(events, []);

    /// <summary>A second receipt for one id need not be a forgery.</summary>
    private async Task<string> RestoreBehindAsync(Dossier dossier, CancellationToken cancellation)
    {
        List<SealedEntry> restores = await ledger.Decisions.RestoresAsync(cancellation);
        if (restores.Find(each => each.Entry.Restored.CutRuns.Contains(dossier.RunId)) is SealedEntry cutting)
        {
            return $". The store was restored on {RecordText.When(cutting.Entry.Time)} from a backup in which the run "
                + "was under way, so the receipt may be that of the end which was lost";
        }

        return dossier.Entries is [var first, ..]
            && restores.FindLast(each => each.Position < first.Position) is { } last
            ? $". The store was restored on {RecordText.When(last.Entry.Time)}, before this run began, so a receipt "
                + "from before then is that of a run which was lost"
            : "";
    }
}
