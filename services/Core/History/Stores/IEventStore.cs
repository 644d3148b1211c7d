namespace FixtureMesh.History.Stores;

/// <summary>An event to append. Its id lets a store recognise a repeated append.</summary>
public sealed record NewEvent(Guid Id, string Type, byte[] Data)
{
    public NewEvent(string type, byte[] data)
        : this(Guid.NewGuid(), type, data)
    {
    }
}

/// <param name="Position">The event's place in its stream, from 0.</param>
public sealed record StoredEvent(long Position, string Type, byte[] Data);

/// <summary>
/// Named streams of events that can only grow, or go whole. Every call throws <see cref="EventStoreException"/> if the
/// store fails.
/// </summary>
public interface IEventStore : IAsyncDisposable
{
    /// <summary>
    /// The most bytes in an append of several events, which suits the default limit of every EventStoreDB release. An
    /// event on its own may be larger.
    /// </summary>
    const int MaxAppendBytes = 1_000_000;

    /// <summary>
    /// Appends all the events, durably, if the stream now holds exactly <paramref name="position"/> events; otherwise
    /// appends none and returns false. After an unknown outcome, repeat the very same call: it returns true if those
    /// events already stand there.
    /// </summary>
    Task<bool> AppendAsync(string stream, long position, IReadOnlyList<NewEvent> events, CancellationToken cancellation);

    /// <summary>Reads up to <paramref name="count"/> events, from a position on. A missing stream is an empty one.</summary>
    Task<IReadOnlyList<StoredEvent>> ReadAsync(string stream, long position, int count, CancellationToken cancellation);

    Task<StoredEvent?> ReadLastAsync(string stream, CancellationToken cancellation);

    /// <summary>Completes once the stream has an event at <paramref name="position"/> or later.</summary>
    Task WaitAsync(string stream, long position, CancellationToken cancellation);

    /// <summary>Removes a whole stream, if it is there. Its name must not be used again.</summary>
    Task DeleteAsync(string stream, CancellationToken cancellation);
}
