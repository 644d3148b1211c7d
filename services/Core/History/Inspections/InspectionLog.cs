using System.Text;
using FixtureMesh.History.Ledgers;
using FixtureMesh.History.Runs;
using FixtureMesh.History.Stores;
using FixtureMesh.V1;
using Google.Protobuf;

namespace FixtureMesh.History.Inspections;

/// <summary>An entry in the list of inspections.</summary>
/// <param name="Number">The inspection's place among those of its run, from 1.</param>
public sealed record ListedInspection(long Position, string RunId, int Number);

/// <summary>
/// The inspections of all runs. Those of one run are the stream "inspections-ID". The stream "inspected" lists them
/// all, and a stream for each model and each structure lists its inspected runs. An entry is written before its
/// inspection. What is read is compared with the ledger, so that the loss of a run's last inspection shows.
/// </summary>
public sealed class InspectionLog(IEventStore store, Signer? signer = null)
{
    private const string ListStream = "inspected";

    private readonly LedgerIndex _index = new(store);

    /// <summary>Returns null if another inspection of the run got there first. The record is changed.</summary>
    /// <param name="runEnd">The run's last event. Only what follows a trusted signature is signed.</param>
    public async Task<SealedInspection?> AppendAsync(
        Inspection record, SealedInspection? previous, ChainedEvent runEnd, string structureId,
        CancellationToken cancellation)
    {
        string runId = record.Request.RunId;
        bool maySign = signer?.MayFollow(runEnd) == true
            && (previous is null || signer.Trusts(previous.Record.Signer, previous.Sealed.Signature, previous.Hash));
        var made = SealedInspection.Seal(record, previous, maySign ? signer : null);

        string[] lists = previous is null ? [ListOf(record.Spec.ModelId), ListOf(structureId)] : [];
        foreach (string list in lists)
            await store.AppendLastAsync(list, Listed(runId), cancellation);
        await store.AppendLastAsync(ListStream, Listed($"{made.Position + 1} {runId}"), cancellation);
        return await PutAsync(made, cancellation) ? made : null;
    }

    /// <summary>Stores an inspection as it was sealed. Returns false unless its place is the next free one.</summary>
    public Task<bool> PutAsync(SealedInspection made, CancellationToken cancellation) => store.AppendAsync(
        StreamOf(made.Record.Request.RunId), made.Position, [new("Inspected", made.Sealed.ToByteArray())],
        cancellation);

    public async Task<SealedInspection?> FindAsync(string inspectionId, CancellationToken cancellation) =>
        SealedInspection.PartsOf(inspectionId) is (string runId, long position)
            ? (await ReadAsync(runId, cancellation)).ElementAtOrDefault((int)position)
            : null;

    public async Task<SealedInspection?> LatestAsync(string runId, CancellationToken cancellation)
    {
        Dossier dossier = await _index.DossierOfAsync(runId, cancellation);
        SealedInspection? latest = await store.ReadLastAsync(StreamOf(runId), cancellation) is StoredEvent last
            ? SealedInspection.Open(last.Data, runId, last.Position)
            : null;
        return latest?.Hash == dossier.Inspections.LastOrDefault()?.Hash
            ? latest
            : (await ReadAsync(runId, cancellation)).LastOrDefault();
    }

    /// <summary>A run's inspections, oldest first.</summary>
    public async Task<SealedInspection[]> ReadAsync(string runId, CancellationToken cancellation)
    {
        Dossier dossier = await _index.DossierOfAsync(runId, cancellation);
        SealedInspection[] all = SealedInspection.OpenAll(await ReadStoredAsync(runId, cancellation), runId);
        dossier.RequireLastInspection(all.ElementAtOrDefault(dossier.Inspections.Count - 1));
        return all;
    }

    /// <summary>The same as they are stored, whatever state they are in.</summary>
    public ValueTask<List<ReadOnlyMemory<byte>>> ReadStoredAsync(string runId, CancellationToken cancellation) => store
        .ReadAllAsync(StreamOf(runId), 0, follow: false, cancellation)
        .Select(stored => (ReadOnlyMemory<byte>)stored.Data)
        .ToListAsync(cancellation);

    /// <summary>The listed inspections, oldest first. One may be repeated, or not be stored yet.</summary>
    public IAsyncEnumerable<ListedInspection> ReadListAsync(long first, CancellationToken cancellation) =>
        from entry in store.ReadAllAsync(ListStream, first, follow: false, cancellation)
        let words = Encoding.UTF8.GetString(entry.Data).Split(' ')
        select new ListedInspection(entry.Position, words[^1], int.TryParse(words[0], out int number) ? number : 1);

    /// <summary>The ids of the latest inspected runs of one model or one structure, oldest first.</summary>
    public async Task<List<string>> LatestRunsAsync(string modelOrStructureId, int most, CancellationToken cancellation)
    {
        string list = ListOf(modelOrStructureId);
        long first = Math.Max(0, await store.CountAsync(list, cancellation) - most);
        return await store.ReadAllAsync(list, first, follow: false, cancellation)
            .Select(entry => Encoding.UTF8.GetString(entry.Data)).Distinct().ToListAsync(cancellation);
    }

    private static NewEvent Listed(string text) => new("Listed", Encoding.UTF8.GetBytes(text));

    private static string ListOf(string modelOrStructureId) => "inspected-" + modelOrStructureId;

    private static string StreamOf(string runId) => "inspections-" + runId;
}
