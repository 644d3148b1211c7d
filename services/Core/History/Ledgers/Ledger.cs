using System.Text;
using FixtureMesh.History.Runs;
using FixtureMesh.History.Stores;
using FixtureMesh.V1;
using Google.Protobuf.WellKnownTypes;

namespace FixtureMesh.History.Ledgers;

/// <summary>
/// The one chain of all that a store holds: the stream "ledger". A run's own chain cannot show that the run is gone.
/// </summary>
public sealed class Ledger(IEventStore store, TimeProvider time, Signer? signer = null) : IDisposable
{
    private const string Stream = "ledger";

    private readonly SemaphoreSlim _writer = new(1);

    /// <summary>Is raised after each entry that this process has written.</summary>
    public event Action? Grown;

    public LedgerIndex Index { get; } = new(store);

    public Decisions Decisions => field ??= new(this);

    /// <summary>The last entry that this process has written. Its copies are in the index.</summary>
    public SealedEntry? LastWritten { get; private set; }

    public bool Signs => signer is not null;

    /// <summary>
    /// Appends the entry that <paramref name="decide"/> makes, unless it makes none. It is asked again if another
    /// writer comes between. While it is asked, the index holds every entry, so a decision that rests on the index is
    /// taken once however many optimizers try.
    /// </summary>
    public async Task<SealedEntry?> AppendAsync(Func<Task<LedgerEntry?>> decide, CancellationToken cancellation)
    {
        await _writer.WaitAsync(cancellation);
        try
        {
            while (true)
            {
                // Its writer may have died before it made the copies.
                SealedEntry? head = await HeadAsync(cancellation);
                if (head is not null && head.Hash != LastWritten?.Hash)
                    await Index.AddAsync(head, HoldsAsync, cancellation);
                if (await decide() is not LedgerEntry entry)
                    return null;
                if (await TryAppendAsync(entry, head) is SealedEntry made)
                    return made;
            }
        }
        finally
        {
            _writer.Release();
        }
    }

    public async Task<SealedEntry?> HeadAsync(CancellationToken cancellation) =>
        await store.ReadLastAsync(Stream, cancellation) is StoredEvent last ? SealedEntry.Open(last) : null;

    /// <summary>
    /// The hash of the first entry. It is empty if there is no ledger, and all zeros if that entry is gone.
    /// </summary>
    public async Task<string> IdAsync(CancellationToken cancellation) => (await FindAsync(0, cancellation))?.Hash
        ?? (await HeadAsync(cancellation) is null ? "" : new string('0', 64));

    public async Task<SealedEntry?> FindAsync(long position, CancellationToken cancellation) =>
        await store.ReadAsync(Stream, position, 1, cancellation) is [StoredEvent found] && found.Position == position
            ? SealedEntry.Open(found)
            : null;

    public async Task<bool> HoldsAsync(Checkpoint checkpoint, CancellationToken cancellation) =>
        (await FindAsync(checkpoint.Position, cancellation))?.Hash == checkpoint.Hash;

    /// <summary>Gathers a run's entries from the ledger itself. That reads all of it, but trusts no index.</summary>
    /// <exception cref="UnreadableHistoryException">An entry is gone, and may have been about this run.</exception>
    public async Task<Dossier> SearchForAsync(string runId, CancellationToken cancellation)
    {
        (byte[] id, long next) = (Encoding.UTF8.GetBytes(runId), 0);
        List<SealedEntry> found = [];
        await foreach (StoredEvent stored in store.ReadAllAsync(Stream, 0, follow: false, cancellation))
        {
            if (stored.Position != next++)
                throw new UnreadableHistoryException(
                    $"entry {next - 1} of the ledger is gone, and may be about this run");
            if (stored.Data.AsSpan().IndexOf(id) >= 0 && SealedEntry.Open(stored) is var entry
                && entry.Entry.RunId == runId)
                found.Add(entry);
        }

        return new Dossier(runId, found);
    }

    /// <summary>Whether an entry from this optimizer would be unsigned, though the last one is signed.</summary>
    public async Task<bool> LacksItsKeyAsync(CancellationToken cancellation) =>
        !Signs && await HeadAsync(cancellation) is { Entry.Signer.IsEmpty: false };

    /// <summary>Reads the entries that are there, in order. Their links are not checked.</summary>
    public IAsyncEnumerable<SealedEntry> ReadAsync(long from, CancellationToken cancellation) =>
        store.ReadAllAsync(Stream, from, follow: false, cancellation).Select(SealedEntry.Open);

    /// <summary>Completes once there is an entry at this position.</summary>
    public Task WaitAsync(long position, CancellationToken cancellation) =>
        store.WaitAsync(Stream, position, cancellation);

    /// <summary>Whether it is signed by one of this optimizer's keys. With no key, every entry is trusted.</summary>
    public bool Trusts(SealedEntry entry) =>
        signer?.Trusts(entry.Entry.Signer, entry.Sealed.Signature, entry.Hash) != false;

    public void Dispose() => _writer.Dispose();

    /// <summary>It cannot be cancelled, so that an entry is not left without its copies.</summary>
    private async Task<SealedEntry?> TryAppendAsync(LedgerEntry entry, SealedEntry? head)
    {
        entry.Time = Timestamp.FromDateTimeOffset(time.GetUtcNow());
        var made = SealedEntry.Seal(entry, head, signer);
        if (!await store.AppendAsync(Stream, made.Position, [made.ToEvent()], CancellationToken.None))
            return null;

        await Index.AddAsync(made, HoldsAsync, CancellationToken.None);
        LastWritten = made;
        Grown?.Invoke();
        return made;
    }
}
