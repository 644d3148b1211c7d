using System.Text;
using FixtureMesh.History.Runs;
using FixtureMesh.History.Stores;
using FixtureMesh.V1;
using Google.Protobuf;

namespace FixtureMesh.History.Inspections;

/// <summary>An entry in the list of the runs that have inspections.</summary>
public sealed record InspectedRun(long Position, string StructureId, string ModelId, string RunId);

/// <summary>
/// The inspections of all runs. Those of one run are the stream "inspections-ID". The stream "inspected" lists the runs
/// that have any, each with the ids of its joint's structure and its model. An entry is written before its first
/// inspection.
/// </summary>
public sealed class InspectionLog(IEventStore store, Signer? signer = null)
{
    private const string ListStream = "inspected";

    /// <summary>Returns null if another inspection of the run got there first. The record is changed.</summary>
    /// <param name="runEnd">The run's last event. Only what follows a trusted signature is signed.</param>
    public async Task<SealedInspection?> AppendAsync(
        Inspection record, SealedInspection? previous, ChainedEvent runEnd, string structureId,
        CancellationToken cancellation)
    {
        string runId = record.Request.RunId;
        if (previous is null)
        {
            var entry = new NewEvent("Listed", Encoding.UTF8.GetBytes($"{structureId} {record.Spec.ModelId} {runId}"));
            await store.AppendLastAsync(ListStream, entry, cancellation);
        }

        bool maySign = signer?.MayFollow(runEnd) == true
            && (previous is null || signer.Trusts(previous.Record.Signer, previous.Sealed.Signature, previous.Hash));
        var made = SealedInspection.Seal(record, previous, maySign ? signer : null);
        NewEvent[] added = [new("Inspected", made.Sealed.ToByteArray())];
        return await store.AppendAsync(StreamOf(runId), made.Position, added, cancellation) ? made : null;
    }

    public async Task<SealedInspection?> FindAsync(string inspectionId, CancellationToken cancellation) =>
        SealedInspection.PartsOf(inspectionId) is (string runId, long position)
            ? (await ReadAsync(runId, cancellation)).ElementAtOrDefault((int)position)
            : null;

    public async Task<SealedInspection?> LatestAsync(string runId, CancellationToken cancellation) =>
        await store.ReadLastAsync(StreamOf(runId), cancellation) is StoredEvent last
            ? SealedInspection.Open(last.Data, runId, last.Position)
            : null;

    /// <summary>A run's inspections, oldest first.</summary>
    public async Task<SealedInspection[]> ReadAsync(string runId, CancellationToken cancellation) =>
        SealedInspection.OpenAll(await ReadStoredAsync(runId, cancellation), runId);

    /// <summary>The same as they are stored, whatever state they are in.</summary>
    public ValueTask<List<ReadOnlyMemory<byte>>> ReadStoredAsync(string runId, CancellationToken cancellation) => store
        .ReadAllAsync(StreamOf(runId), 0, follow: false, cancellation)
        .Select(stored => (ReadOnlyMemory<byte>)stored.Data)
        .ToListAsync(cancellation);

    /// <summary>The listed runs, oldest first. One may be repeated, or have no inspection yet.</summary>
    public IAsyncEnumerable<InspectedRun> ReadListAsync(
        long first, CancellationToken cancellation) =>
        from entry in store.ReadAllAsync(ListStream, first, follow: false, cancellation)
        let words = Encoding.UTF8.GetString(entry.Data).Split(' ')
        select new InspectedRun(entry.Position, string.Intern(words[0]), words.ElementAtOrDefault(1) ?? "", words[^1]);

    private static string StreamOf(string runId) => "inspections-" + runId;
}
