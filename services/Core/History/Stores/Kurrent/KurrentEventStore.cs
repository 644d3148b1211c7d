using FixtureMesh.History.Stores.Kurrent.Wire;
using FixtureMesh.V1;
using Google.Protobuf;

namespace FixtureMesh.History.Stores.Kurrent;

/// <summary>
/// EventStoreDB, now called KurrentDB, over its gRPC protocol. The server itself treats an append whose ids already
/// stand at the expected revisions as a success, which is what <see cref="IEventStore"/> promises of a repeated one.
/// </summary>
internal sealed class KurrentEventStore(KurrentSettings settings) : IEventStore
{
    /// <summary>Keeps our streams apart from others on a shared server. The digit is the format version of their layout.</summary>
    private const string Prefix = "fixturemesh1-";

    private readonly KurrentCluster _cluster = new(settings);

    public Task<bool> AppendAsync(string stream, long position, IReadOnlyList<NewEvent> events, CancellationToken cancellation) =>
        _cluster.CallAsync(async (client, options) =>
    {
        var expected = position == 0 ? new AppendOptions { NoStream = new Marker() } : new AppendOptions { Revision = (ulong)position - 1 };
        expected.Stream = NameOf(stream);
        using var call = client.Append(options);
        AppendRequest[] requests = [new() { Options = expected }, .. events.Select(added => new AppendRequest { Event = ToWire(added) })];
        return (await call.SendAllAsync(requests.ToAsyncEnumerable(), cancellation)).Success is not null;
    }, hasDeadline: true, cancellation);

    public Task<IReadOnlyList<StoredEvent>> ReadAsync(string stream, long position, int count, CancellationToken cancellation) =>
        ReadAsync(stream, new ReadOptions { Stream = new StreamOptions { Revision = (ulong)position }, Count = (ulong)count }, count, cancellation);

    public async Task<StoredEvent?> ReadLastAsync(string stream, CancellationToken cancellation) =>
        (await ReadAsync(stream, new ReadOptions { Stream = new StreamOptions { End = new Marker() }, Backwards = true, Count = 1 }, 1, cancellation))
            .SingleOrDefault();

    public async Task WaitAsync(string stream, long position, CancellationToken cancellation)
    {
        // A subscription delivers what comes after its start, where a read includes it.
        var after = position == 0 ? new StreamOptions { Start = new Marker() } : new StreamOptions { Revision = (ulong)position - 1 };
        if ((await ReadAsync(stream, new ReadOptions { Stream = after, Subscription = new Marker() }, 1, cancellation)).Count == 0)
            throw new EventStoreException("EventStoreDB ended a subscription", isTransient: true);
    }

    public ValueTask DisposeAsync()
    {
        _cluster.Dispose();
        return ValueTask.CompletedTask;
    }

    private static StreamName NameOf(string stream) => new() { Name = ByteString.CopyFromUtf8(Prefix + stream) };

    private static ProposedEvent ToWire(NewEvent added) => new()
    {
        Id = new Uuid { Text = added.Id.ToString() },
        Metadata = { ["type"] = added.Type, ["content-type"] = "application/octet-stream" },
        Data = UnsafeByteOperations.UnsafeWrap(added.Data),
    };

    private Task<IReadOnlyList<StoredEvent>> ReadAsync(string stream, ReadOptions read, int count, CancellationToken cancellation)
    {
        (read.Stream.Stream, read.NoFilter, read.UuidOption) = (NameOf(stream), new Marker(), new UuidOption { Text = new Marker() });
        bool isSubscription = read.Subscription is not null;
        return _cluster.CallAsync<IReadOnlyList<StoredEvent>>(async (client, options) =>
        {
            using var call = client.Read(new ReadRequest { Options = read }, options);
            List<StoredEvent> events = [];
            while (!(isSubscription && events.Count == count) && await call.ResponseStream.MoveNext(cancellation))
            {
                if (call.ResponseStream.Current.Event?.Event is RecordedEvent recorded)
                    events.Add(new StoredEvent((long)recorded.Revision, recorded.Metadata.GetValueOrDefault("type", ""), recorded.Data.ToByteArray()));
            }

            return events;
        }, hasDeadline: !isSubscription, cancellation);
    }
}
