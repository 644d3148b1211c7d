using FixtureMesh.History.Stores;

namespace FixtureMesh.History.Runs;

/// <summary>
/// Takes a run's events out of the store, and puts them back. The ledger's entry is what makes either count.
/// </summary>
public sealed class RunMover(IEventStore store)
{
    /// <summary>It also shows that the account may delete, before anything rests on that.</summary>
    public async Task DeleteSignalsAsync(string runId, CancellationToken cancellation)
    {
        foreach (string stream in RunSignals.StreamsOf(runId))
            await store.DeleteAsync(stream, cancellation);
    }

    /// <summary>What an import has replaced stays, since no archive holds it.</summary>
    public Task DeleteEventsAsync(RunSnapshot run, CancellationToken cancellation) =>
        store.DeleteAsync(run.Stream, cancellation);

    public Arrival BeginArrival() => new(store);

    /// <summary>A new stream that takes an archive's events. It is removed again unless it is kept.</summary>
    public sealed class Arrival(IEventStore store) : IAsyncDisposable
    {
        /// <summary>More than what storing adds to an event.</summary>
        private const int Overhead = 100;

        private readonly List<NewEvent> _waiting = [];
        private long _stored;
        private int _waitingBytes;

        public string Stream { get; } = $"imported-{Guid.NewGuid():N}";

        public bool IsKept { get; set; }

        public async Task AddAsync(ReadOnlyMemory<byte> stored, CancellationToken cancellation)
        {
            if (_waitingBytes + stored.Length + Overhead > IEventStore.MaxAppendBytes)
                await FlushAsync(cancellation);
            _waiting.Add(new NewEvent("Imported", stored.ToArray()));
            _waitingBytes += stored.Length + Overhead;
        }

        public async Task FlushAsync(CancellationToken cancellation)
        {
            if (_waiting.Count > 0 && !await store.AppendAsync(Stream, _stored, _waiting, cancellation))
                throw new EventStoreException($"another writer has changed the stream {Stream}", isTransient: false);
            (_stored, _waitingBytes) = (_stored + _waiting.Count, 0);
            _waiting.Clear();
        }

        public async ValueTask DisposeAsync()
        {
            if (!IsKept && _stored > 0)
                await store.DeleteAsync(Stream, CancellationToken.None)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
