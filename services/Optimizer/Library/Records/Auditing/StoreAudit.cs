using FixtureMesh.History.Ledgers;
using FixtureMesh.History.Runs;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using FixtureMesh.Wording.Records;

namespace FixtureMesh.Optimizer.Records.Auditing;

/// <summary>
/// Checks a whole store once. It walks the ledger, and checks each run at the run's last entry, so a check that goes on
/// from a checkpoint sees every run that has changed since. Then it looks for runs that the ledger lacks.
/// </summary>
internal sealed class StoreAudit(
    VerifyStoreRequest request, StoreReport report, Ledger ledger, HistoryGate gate, Witnesses witnesses,
    Retries retries, RunLog runs, StoredRunCheck runCheck)
{
    /// <summary>After a checkpoint, so many of the newest runs are searched for any that the ledger lacks.</summary>
    private const int RecentRuns = 1000;

    private readonly HashSet<string> _entered = [];
    private readonly StoreVerdict _verdict = report.Verdict;

    public async Task RunAsync(CancellationToken cancellation)
    {
        Refusal.Unless(!(request.Full && request.HashesOnly), "hashes_only", "cannot go with a full check");
        VerifyOptions options =
            AuditApi.Checked(new() { Full = request.Full, PublicKeys = { request.PublicKeys } }, "");
        Checkpoint[] kept = [.. request.Checkpoints.Select(text => CheckpointIn(text, "checkpoints"))];
        Checkpoint? after = request.After.Length > 0 ? CheckpointIn(request.After, "after") : null;

        await CheckWitnessAsync(cancellation);
        SealedEntry? head = await ledger.HeadAsync(cancellation);
        RunDemands demands = await DemandsAsync(options, cancellation);
        foreach (Checkpoint checkpoint in kept)
            await FindHeldAsync(checkpoint, cancellation);
        SealedEntry? start = after is null ? null : await FindHeldAsync(after, cancellation);
        if (start is not null)
            _verdict.Warnings.Add($"what the first {start.Position + 1:N0} entries record was not checked again");

        await WalkAsync(start, head, demands, cancellation);
        await CheckUnenteredAsync(isWhole: start is null, demands, cancellation);
        if (runCheck.UnsignedRuns > 0)
            _verdict.Warnings.Add(
                $"{Words.Count(runCheck.UnsignedRuns, "run")} from before the first key had no signature");
        await report.EndAsync(head);
    }

    private static Checkpoint CheckpointIn(string text, string field) => Checkpoint.Parse(text)
        ?? throw Refusal.Invalid(field, "must be a checkpoint: a number, a time and 64 hex digits, with '-' between");

    /// <summary>A store that is not in order is left as it is. Any other gets the entries that it lacks.</summary>
    private async Task CheckWitnessAsync(CancellationToken cancellation)
    {
        RestoreSign? sign = await retries.RunAsync(witnesses.FindSignAsync, cancellation);
        if (sign is null)
            await gate.CatchUpAsync(cancellation);
        else if (sign.Loss is string loss)
            await report.FaultAsync(loss);
        else
            _verdict.Warnings.Add("this store is a copy or a backup, so the original may hold later records");
    }

    private async Task<RunDemands> DemandsAsync(VerifyOptions options, CancellationToken cancellation)
    {
        LedgerEntry? first = (await ledger.FindAsync(0, cancellation))?.Entry;
        (_verdict.KeptSince, _verdict.EarlierRuns) = (first?.Time, first?.Opened?.EarlierRuns ?? 0);
        _verdict.Restores.AddRange(
            (await ledger.Decisions.RestoresAsync(cancellation)).Select(each => each.Entry.Restored));
        HashSet<string> ids =
            [await ledger.IdAsync(cancellation), .. _verdict.Restores.Select(each => each.LostLedgerId)];
        return new RunDemands(options, request.HashesOnly, ids, _verdict.EarlierRuns);
    }

    private async Task<SealedEntry?> FindHeldAsync(Checkpoint checkpoint, CancellationToken cancellation)
    {
        if (await ledger.FindAsync(checkpoint.Position, cancellation) is { } held && held.Hash == checkpoint.Hash)
            return held;

        string cause = await ledger.Decisions.RestoreThatLostAsync(checkpoint, cancellation) is Restore restore
            ? $"it was restored on {RecordText.When(restore.Time)} from an older backup"
            : "it has lost its end, is an older backup, was rewritten, or is another store";
        await report.FaultAsync($"the store does not hold the checkpoint {checkpoint}: {cause}");
        return null;
    }

    private async Task WalkAsync(
        SealedEntry? start, SealedEntry? head, RunDemands demands, CancellationToken cancellation)
    {
        var chain = new LedgerCheck(start, [.. request.PublicKeys.SelectMany(Signatures.PublicKeysIn)]);
        var mender = new IndexMender(ledger.Index, start?.Position ?? -1);
        IAsyncEnumerable<SealedEntry> entries = ledger.ReadAsync(start?.Position + 1 ?? 0, cancellation);
        await foreach (SealedEntry entry in entries.TakeWhile(entry => entry.Position <= head?.Position))
        {
            foreach (string problem in chain.ProblemsOf(entry))
                await report.FaultAsync(problem);
            if (entry.Entry.RunId is [_, ..] runId)
                await GuardAsync(() => CheckRunAtAsync(entry, head!, mender, demands, cancellation), runId);
            await report.PassedAsync(entry, head!);
        }

        if (chain.ProblemAtTheEnd() is string unsigned)
            await report.FaultAsync(unsigned);
        _verdict.SignedSince = chain.SignedSince;
        if (mender.Mended > 0)
            _verdict.Warnings.Add($"the ledger's index lacked {Words.Count(mender.Mended, "record")}, now put back");
    }

    private async Task CheckRunAtAsync(
        SealedEntry entry, SealedEntry head, IndexMender mender, RunDemands demands, CancellationToken cancellation)
    {
        // The copies of the last entry may still be on their way, and a second one does no harm.
        Dossier dossier = await mender.MendAsync(entry, cancellation);
        if (dossier.Entries.Any(copy => copy.Position > entry.Position && copy.Position <= head.Position))
            return;

        // A run is met again if the index had lost a later entry, and it is then counted once.
        StoreVerdict counts = _entered.Add(dossier.RunId) ? _verdict : new();
        if (await ProblemOfAsync(dossier, demands, counts, cancellation) is string problem)
            await report.FaultAsync(problem, dossier.RunId);
    }

    private async Task<string?> ProblemOfAsync(
        Dossier dossier, RunDemands demands, StoreVerdict counts, CancellationToken cancellation)
    {
        foreach (SealedEntry copy in dossier.Entries)
        {
            if (!await ledger.HoldsAsync(copy.Checkpoint, cancellation))
                return $"the ledger has lost entry {copy.Position}, which was about this run";
        }

        return await runCheck.ProblemOfAsync(dossier, demands, counts, cancellation);
    }

    /// <summary>Checks the listed runs that the walk has not met.</summary>
    private async Task CheckUnenteredAsync(bool isWhole, RunDemands demands, CancellationToken cancellation)
    {
        long listed = await runs.CountListedAsync(cancellation), unentered = 0;
        List<string> vacant = [];
        long first = isWhole ? 0 : Math.Max(0, listed - RecentRuns);
        await foreach ((_, string runId) in runs.ReadListAsync(first, cancellation))
        {
            if (_entered.Add(runId))
                await GuardAsync(() => CheckAsync(runId), runId);
        }

        if (listed == 0)
            await report.FaultAsync("the store holds no run at all; if it should, its history is lost or is elsewhere");
        if (unentered > 0)
            _verdict.Warnings.Add(
                $"the ledger does not hold {Words.Count(unentered, "run")} yet, whose loss would not show");
        if (vacant.Count > 0)
        {
            _verdict.Warnings.Add("these ids are listed, but have no events and no entry in the ledger: "
                + $"{Words.Some(vacant)}. Each was deleted before it was entered, or its start broke off");
        }

        async Task CheckAsync(string runId)
        {
            Dossier dossier = await ledger.Index.DossierOfAsync(runId, cancellation);
            if (dossier.Entries is [.., SealedEntry last] && await ledger.HoldsAsync(last.Checkpoint, cancellation))
                return;
            if (dossier.Entries.Count == 0 && await runs.FindAsync(runId, cancellation) is null)
                vacant.Add(runId);
            else if (await ProblemOfAsync(dossier, demands, _verdict, cancellation) is string problem)
                await report.FaultAsync(problem, runId);
            else
                unentered++;
        }
    }

    private async Task GuardAsync(Func<Task> check, string runId)
    {
        try
        {
            await check();
        }
        catch (Exception damage) when (damage is UnreadableHistoryException or RetiredRunException)
        {
            await report.FaultAsync(damage.Message, runId);
        }
    }
}
