using System.Runtime.CompilerServices;
using System.Text;
using FixtureMesh.History.Runs;
using FixtureMesh.History.Stores;
using FixtureMesh.V1;

namespace FixtureMesh.History.Ledgers;

/// <summary>
/// Copies of the ledger's entries, in a stream for each run, joint and template. They answer in one read what would
/// otherwise take the whole ledger.
/// </summary>
public sealed class LedgerIndex(IEventStore store)
{
    private const string AllTemplates = "ledger-templates", Restores = "ledger-restores";
    private const int EntriesPerRead = 128;

    public async Task<Dossier> DossierOfAsync(string runId, CancellationToken cancellation) =>
        new(runId, await ReadAsync(StreamOfRun(runId), $"run {runId}", cancellation));

    /// <summary>The approvals and withdrawals of one template, oldest first.</summary>
    public Task<List<SealedEntry>> OfTemplateAsync(string name, CancellationToken cancellation) =>
        ReadAsync(StreamOfTemplate(name), $"template {name}", cancellation);

    public Task<List<SealedEntry>> OfAllTemplatesAsync(CancellationToken cancellation) =>
        ReadAsync(AllTemplates, "the templates", cancellation);

    /// <summary>Oldest first.</summary>
    public Task<List<SealedEntry>> RestoresAsync(CancellationToken cancellation) =>
        ReadAsync(Restores, "the restores", cancellation);

    /// <summary>The ends of a joint's runs, newest first.</summary>
    public async IAsyncEnumerable<SealedEntry> EndsOfJointAsync(
        string jointName, [EnumeratorCancellation] CancellationToken cancellation)
    {
        string stream = StreamOfJoint(jointName);
        for (long end = await store.CountAsync(stream, cancellation); end > 0; end -= EntriesPerRead)
        {
            long first = Math.Max(0, end - EntriesPerRead);
            IReadOnlyList<StoredEvent> page = await store.ReadAsync(stream, first, (int)(end - first), cancellation);
            foreach (StoredEvent copy in page.Where(copy => copy.Position < end).Reverse())
                yield return Open(copy, $"joint {jointName}");
        }
    }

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
            StoredEvent? last;
            do
                last = await store.ReadLastAsync(stream, cancellation);
            while (!await HasPassedAsync(last)
                && !await store.AppendAsync(stream, last?.Position + 1 ?? 0, [added.ToEvent()], cancellation));
        }
    }

    private static IEnumerable<string> StreamsOf(LedgerEntry entry) => entry switch
    {
        { Ended.Brief: Run ended } => [StreamOfRun(entry.RunId), StreamOfJoint(ended.JointName)],
        { RunId.Length: > 0 } => [StreamOfRun(entry.RunId)],
        { Approved: { } revision } =>
            [.. revision.RestsOn.Select(StreamOfRun), AllTemplates, StreamOfTemplate(revision.Name)],
        { Withdrawn: { } withdrawn } => [StreamOfTemplate(withdrawn.Name), AllTemplates],
        { Restored: not null } => [Restores],
        _ => [],
    };

    /// <summary>The id is hashed, so that whoever deletes every stream with a run's name leaves this one.</summary>
    private static string StreamOfRun(string runId) => "ledger-run-" + KeyOf(runId);

    private static string StreamOfJoint(string name) => "ledger-joint-" + KeyOf(name);

    private static string StreamOfTemplate(string name) => "ledger-template-" + KeyOf(name);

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

    private async Task<List<SealedEntry>> ReadAsync(string stream, string subject, CancellationToken cancellation) =>
        await store.ReadAllAsync(stream, 0, follow: false, cancellation)
            .Select(copy => Open(copy, subject))
            .ToListAsync(cancellation);
}
