using System.Security.Cryptography;
using FixtureMesh.History.Inspections;
using FixtureMesh.History.Ledgers;
using FixtureMesh.History.Runs;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Optimizer.Audit;
using FixtureMesh.Optimizer.Listing;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Optimizer.Templates;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Records;

/// <summary>
/// Moves a run's events out to an archive, and back. Its model and its inspections stay, since other runs use them.
/// </summary>
internal sealed class Retirer(
    RunLog runs, InspectionLog inspections, RunMover mover, Ledger ledger, Clerk clerk, TemplateBook templates,
    RunArchiver archiver)
{
    /// <summary>Why a run must stay in the store, or null.</summary>
    public async Task<string?> ObstacleToAsync(string runId, CancellationToken cancellation)
    {
        ListedRun listed = await runs.DescribeAsync(RunSpecs.CheckId(runId), cancellation)
            ?? throw await runs.NoSuchRunAsync(runId, cancellation);
        return listed switch
        {
            { Damage.Length: > 0 } => listed.Damage,
            { Run: null } => "it is retired already",
            { Run.HasEnded: false } => "it has not ended",
            _ => await TemplateOnAsync(runId, cancellation),
        };
    }

    public async Task RetireAsync(string runId, Retirement retirement, Stream archive, CancellationToken cancellation)
    {
        RequireNo(await ObstacleToAsync(runId, cancellation), runId);
        RunSnapshot run = await runs.RequireAsync(runId, cancellation);
        SealedInspection[] inspected = await inspections.ReadAsync(runId, cancellation);
        retirement.ArchiveHash = await RequireWholeAsync(archive, run, inspected, cancellation);
        retirement.Time = runs.Now();

        await clerk.EnterAsync(run, cancellation);
        await clerk.EnterAsync(run, inspected, cancellation);
        await mover.DeleteSignalsAsync(runId, cancellation);

        async Task<LedgerEntry?> DecideAsync()
        {
            (await ledger.Index.DossierOfAsync(runId, cancellation)).RequireNotRetired();
            RequireNo(await TemplateOnAsync(runId, cancellation), runId);
            var mark = new RunRetired { Brief = RemainsOf(run, retirement) };
            return new LedgerEntry { RunId = runId, Caller = retirement.Caller, Retired = mark };
        }

        await ledger.AppendAsync(DecideAsync, cancellation);
        await mover.DeleteEventsAsync(run, CancellationToken.None);
    }

    /// <summary>Verifying an archive also stores its model, which mends one that was lost.</summary>
    public async Task<(string RunId, bool WasPresent)> ImportAsync(
        Stream archive, string caller, CancellationToken cancellation)
    {
        await using RunMover.Arrival arrival = mover.BeginArrival();
        var contents = new ArchiveContents { TakeEvent = arrival.AddAsync };
        Verdict integrity = RequireValid(await archiver.VerifyAsync(archive, contents, new(), cancellation));
        string runId = integrity.RunId;
        Dossier dossier = await ledger.Index.DossierOfAsync(runId, cancellation);
        Refusal.Unless(
            dossier.Ended is not null,
            "data",
            $"this store's ledger has no ended run {runId}. Only its own runs can be imported; 'verify' reads "
            + "any archive");
        Refusal.Unless(
            dossier.Ended.Brief.HeadHash == integrity.HeadHash,
            "data",
            $"the archive is of another run {runId} than the one in this store's ledger: their receipts differ");

        await PutBackAsync(SealedInspection.OpenAll(contents.Inspections, runId), dossier, cancellation);
        if (await IsIntactAsync(runId, cancellation))
            return (runId, true);

        await arrival.FlushAsync(cancellation);
        var entry = new LedgerEntry { RunId = runId, Caller = caller, Imported = new() { Stream = arrival.Stream } };

        // Once the entry may have been written, the events must stay.
        arrival.IsKept = true;
        await ledger.AppendAsync(() => Task.FromResult<LedgerEntry?>(entry), cancellation);
        return (runId, false);
    }

    private static void RequireNo(string? obstacle, string runId)
    {
        if (obstacle is not null)
            throw Refusal.Of(StatusCode.FailedPrecondition, "run_id", $"run {runId} cannot be retired: {obstacle}");
    }

    private static Verdict RequireValid(Verdict integrity) => integrity.Valid
        ? integrity
        : throw new UnreadableHistoryException($"the archive does not verify: {integrity.Problem}");

    private static Run RemainsOf(RunSnapshot stored, Retirement retirement)
    {
        (Run run, Run brief) = (stored.ToRun(), RunSummaries.Of(stored));
        brief.Spec.Criterion = run.Spec.Criterion;
        brief.Layout.AddRange(run.Layout);
        brief.Added.AddRange(run.Added);
        run.DrillPlan?.Steps.Clear();
        return new Run(brief)
        {
            EndTime = run.EndTime,
            HeadHash = run.HeadHash,
            Signature = run.Signature,
            SigningKeyId = run.SigningKeyId,
            Measures = run.Measures,
            ProvenOptimal = run.ProvenOptimal,
            DrillPlan = run.DrillPlan,
            MeetsTolerance = run.MeetsTolerance,
            MeetsTarget = run.MeetsTarget,
            Assessment = run.Assessment,
            Retirement = retirement,
        };
    }

    /// <summary>Returns the archive's hash.</summary>
    private async Task<string> RequireWholeAsync(
        Stream archive, RunSnapshot run, SealedInspection[] inspected, CancellationToken cancellation)
    {
        using var hash = SHA256.Create();
        await using var hashing = new CryptoStream(archive, hash, CryptoStreamMode.Read, leaveOpen: true);
        var options = new VerifyOptions { HeadHash = run.Head.Hash };
        Verdict integrity = RequireValid(await archiver.VerifyAsync(hashing, new(), options, cancellation));
        if (!Array.TrueForAll(inspected, each => integrity.Inspections.Values.Contains(each.Hash)))
            RequireNo("its archive lacks an inspection; export it again", run.RunId);
        return Convert.ToHexStringLower(hash.Hash!);
    }

    private async Task<string?> TemplateOnAsync(string runId, CancellationToken cancellation) =>
        (await templates.AllAsync(cancellation))
        .SelectMany(template => template.Revisions)
        .Where(revision => revision.Withdrawal is null && revision.RestsOn.Contains(runId))
        .Select(revision =>
            $"revision {revision.Revision} of template {revision.Name} rests on it, and is not withdrawn")
        .FirstOrDefault();

    /// <summary>Only inspections that the ledger vouches for are put back, and only where the store has none.</summary>
    private async Task PutBackAsync(SealedInspection[] archived, Dossier dossier, CancellationToken cancellation)
    {
        foreach ((SealedInspection offered, InspectionEntered entered) in archived.Zip(dossier.Inspections))
        {
            if (offered.Hash == entered.Hash)
                await inspections.PutAsync(offered, cancellation);
        }
    }

    private async Task<bool> IsIntactAsync(string runId, CancellationToken cancellation)
    {
        try
        {
            return await runs.FindAsync(runId, cancellation) is not null
                && await runs.ReadAsync(runId, 0, follow: false, cancellation).CountAsync(cancellation) > 0;
        }
        catch (Exception failure) when (failure is UnreadableHistoryException or RetiredRunException)
        {
            return false;
        }
    }
}
