using FixtureMesh.History.Inspections;
using FixtureMesh.History.Ledgers;
using FixtureMesh.History.Runs;
using FixtureMesh.Optimizer.Audit;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.V1;
using Google.Protobuf;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Records.Auditing;

/// <summary>What the check of a store asks of each run.</summary>
/// <param name="LedgerIds">The ledger's own id, and those that a recorded restore has lost.</param>
/// <param name="EarlierRuns">So many places of the list of runs are older than the ledger.</param>
internal sealed record RunDemands(
    VerifyOptions Options, bool IsHashesOnly, HashSet<string> LedgerIds, long EarlierRuns);

/// <summary>Checks one run after another for the check of a store, and counts them.</summary>
internal sealed class StoredRunCheck(
    RunLog runs, InspectionLog inspections, RunVerifier verifier, ModelReader models)
{
    private readonly HashSet<string> _intactArrays = [];

    /// <summary>The intact runs that have no signature, since they are older than the first key.</summary>
    public long UnsignedRuns { get; private set; }

    /// <summary>Null if nothing is wrong.</summary>
    public async Task<string?> ProblemOfAsync(
        Dossier dossier, RunDemands demands, StoreVerdict counts, CancellationToken cancellation)
    {
        try
        {
            if (dossier.Retired is null)
                await CheckPresentAsync(dossier, demands, counts, cancellation);
            else
                await CheckRetiredAsync(dossier, counts, cancellation);
            return null;
        }
        catch (RetiredRunException)
        {
            counts.RetiredRuns++;
            return null;
        }
        catch (Exception fault) when (fault is AuditFault or UnreadableHistoryException)
        {
            return fault.Message;
        }
        catch (RpcException loss) when (loss.StatusCode is StatusCode.NotFound or StatusCode.DataLoss)
        {
            return $"its model is lost or damaged: {loss.Status.Detail}";
        }
    }

    private static void Require(bool holds, string problem)
    {
        if (!holds)
            throw new AuditFault(null, problem);
    }

    private static void RequireValid(Verdict integrity) => Require(integrity.Valid, integrity.Problem);

    private async Task CheckRetiredAsync(Dossier dossier, StoreVerdict counts, CancellationToken cancellation)
    {
        await RequireListedAsync(dossier.RunId, dossier.Entered?.ListPosition ?? 0, cancellation);
        await inspections.ReadAsync(dossier.RunId, cancellation);
        Require(
            !await runs.HasStrangerAsync(dossier, cancellation), "it is retired, and another run has taken its id");
        counts.RetiredRuns++;
    }

    private async Task CheckPresentAsync(
        Dossier dossier, RunDemands demands, StoreVerdict counts, CancellationToken cancellation)
    {
        RunSnapshot run = await runs.FindAsync(dossier.RunId, cancellation)
            ?? throw new AuditFault(null, "it is lost: the ledger has it, but its events are gone");
        await RequireListedAsync(run.RunId, run.Started.ListPosition, cancellation);
        Require(
            run.Started.LedgerId.Length == 0 || demands.LedgerIds.Contains(run.Started.LedgerId),
            "it was made under another ledger, so that one was lost, or the run was copied here");
        await models.GetIntactModelAsync(run.Started.Spec?.ModelId ?? "", _intactArrays, cancellation);
        if (!run.HasEnded)
        {
            counts.UnfinishedRuns++;
            return;
        }

        if (run.Stream != Dossier.FirstStreamOf(run.RunId) && await runs.HasStrangerAsync(dossier, cancellation))
            counts.Warnings.Add(
                $"another run had taken the id {run.RunId} before the import; only an older release shows it");

        bool isExcused = IsOlderThanTheKeys(run, dossier, demands);
        VerifyOptions options = isExcused ? new() { Full = demands.Options.Full } : demands.Options;
        if (demands.IsHashesOnly)
            await CheckHashesAsync(run, options, cancellation);
        else
            RequireValid(await verifier.VerifyStoredAsync(run.RunId, options, cancellation, _intactArrays));

        counts.IntactRuns++;
        UnsignedRuns += isExcused && run.Head.Event.Signer.IsEmpty ? 1 : 0;
    }

    /// <summary>Such a run needs no signature of its own, since the first signed entry fixes all before it.</summary>
    private static bool IsOlderThanTheKeys(RunSnapshot run, Dossier dossier, RunDemands demands)
    {
        if (demands.Options.PublicKeys.Count == 0 || dossier.Entries is not [SealedEntry first, ..])
            return false;

        // The optimizer that signs a run also signs its entry, so a forger has written this one.
        bool isStripped = first.Entry.Signer.IsEmpty && run.Started.LedgerId.Length > 0 && run.First.IsSigned;
        Require(!isStripped, "it is signed, but its entry in the ledger is not, so the ledger was rewritten");
        return first.Entry.Signer.IsEmpty
            || (run.Started.ListPosition < demands.EarlierRuns && run.Head.Event.Signer.IsEmpty);
    }

    private async Task CheckHashesAsync(RunSnapshot run, VerifyOptions options, CancellationToken cancellation)
    {
        var chain = new ChainCheck(run.RunId);
        await foreach (ReadOnlyMemory<byte> stored in runs.ReadStoredAsync(run.RunId, cancellation))
            chain.Next(stored.Span);
        ByteString[] keys = [.. options.PublicKeys.SelectMany(Signatures.PublicKeysIn)];
        chain.End(run.Head.Hash);
        chain.RequireSigner(keys);
        foreach (SealedInspection inspection in await inspections.ReadAsync(run.RunId, cancellation))
        {
            bool isTrusted = keys.Length == 0 || keys.Contains(inspection.Record.Signer);
            Require(isTrusted, $"none of the given keys signed inspection {inspection.Record.InspectionId}");
        }
    }

    private async Task RequireListedAsync(string runId, long position, CancellationToken cancellation) => Require(
        (await runs.ReadListedAsync(position, 1, cancellation))[0] == runId,
        $"entry {position} of the list of runs should name it and does not, so searches miss it");
}
