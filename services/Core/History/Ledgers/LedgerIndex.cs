using System.Runtime.CompilerServices;
using System.Text;
using FixtureMesh.History.Runs;
using FixtureMesh.History.Stores;
using FixtureMesh.V1;

namespace FixtureMesh.History.Ledgers;

/// <summary>
/// Copies of the ledger's entries, in a stream for each run and each joint. They answer in one read what would
/// otherwise take the whole ledger.
/// </summary>
public sealed class LedgerIndex(IEventStore store)
{
    private const int EntriesPerRead = 128;

    public async Task<Dossier> DossierOfAsync(string runId, CancellationToken cancellation) => new(
        runId,
        await store.ReadAllAsync(StreamOfRun(runId), 0, follow: false, cancellation)
            .Select(copy => Open(copy, $"run {runId}"))
            .DistinctBy(copy => copy.Hash)
            .OrderBy(copy => copy.Position)
            .ToListAsync(cancellation));

    /// <summary>
    /// The ends of a joint's runs, the last that was copied first. Null stands for a copy that is lost.
    /// </summary>
    public async IAsyncEnumerable<SealedEntry?> EndsOfJointAsync(
        string jointName, [EnumeratorCancellation] CancellationToken cancellation)
    {
        string stream = StreamOfJoint(jointName);
        for (long end = await store.CountAsync(stream, cancellation); end > 0; end -= EntriesPerRead)
        {
            long first = Math.Max(0, end - EntriesPerRead);
            IReadOnlyList<StoredEvent> page = await store.ReadAsync(stream, first, (int)(end - first), cancellation);
            for (long position = end - 1; position >= first; position--)
                yield return TryOpen(page.FirstOrDefault(copy => copy.Position == position));
        }
    }

    /// <summary>Makes a copy again that was lost.</summary>
    public Task MendDossierAsync(SealedEntry entry, CancellationToken cancellation) =>
        store.AppendLastAsync(StreamOfRun(entry.Entry.RunId), entry.ToEvent(), cancellation);

    /// <inheritdoc cref="MendDossierAsync"/>
    public Task MendJointAsync(SealedEntry end, CancellationToken cancellation) =>
        store.AppendLastAsync(StreamOfJoint(end.Entry.Ended.Brief.JointName), end.ToEvent(), cancellation);

    /// <summary>Makes the copies of an entry that are not there yet.</summary>
    /// <param name="isInTheLedger">Tells a later entry's copy from one whose original was lost.</param>
    internal async Task AddAsync(
        SealedEntry added, Func<Checkpoint, CancellationToken, Task<bool>> isInTheLedger,
        CancellationToken cancellation)
    {
        async Task<bool> HasPassedAsync(StoredEvent? last) => TryOpen(last) is SealedEntry copy
            && (copy.Hash == added.Hash
                || (copy.Position > added.Position && await isInTheLedger(copy.Checkpoint, cancellation)));

        foreach (string stream in StreamsOf(added.Entry))
        {
            try
            {
                StoredEvent? last;
                do
                    last = await store.ReadLastAsync(stream, cancellation);
                while (!await HasPassedAsync(last)
                    && !await store.AppendAsync(stream, last?.Position + 1 ?? 0, [added.ToEvent()], cancellation));
            }
            catch (EventStoreException failure) when (failure.IsGone)
            {
                // One stream that was deleted for good must not stop the ledger. A check of the store reports it.
            }
        }
    }

    private static IEnumerable<string> StreamsOf(LedgerEntry entry) => entry switch
    {
        { Ended.Brief: Run ended } => [StreamOfRun(entry.RunId), StreamOfJoint(ended.JointName)],
        { RunId.Length: > 0 } => [StreamOfRun(entry.RunId)],
        _ => [],
    };

    /// <summary>The id is hashed, so that whoever deletes every stream with a run's name leaves this one.</summary>
    private static string StreamOfRun(string runId) => "ledger-run-" + KeyOf(runId);

    private static string StreamOfJoint(string name) => "ledger-joint-" + KeyOf(name);

    private static string KeyOf(string name) => Hashes.Of(Encoding.UTF8.GetBytes(name))[..32];

    private static SealedEntry Open(StoredEvent copy, string subject) => SealedEntry.OpenCopy(
        copy.Data,
        how => new UnreadableHistoryException(
            $"the ledger's record of {subject} is damaged: {how}; restore it from a backup"));

    private static SealedEntry? TryOpen(StoredEvent? copy)
    {
        try
        {
            return copy is null ? null : Open(copy, "");
        }
        catch (UnreadableHistoryException)
        {
            return null;
        }
    }
}
