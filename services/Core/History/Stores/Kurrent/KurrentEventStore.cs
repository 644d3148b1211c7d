using System.Security.Cryptography;
using System.Text;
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

    /// <summary>
    /// Ends the type of an event whose bytes are in a stream of their own. Its data is that stream's name.
    /// </summary>
    private const string InParts = "+parts";

    private readonly KurrentCluster _cluster = new(settings);

    public async Task<bool> AppendAsync(
        string stream, long position, IReadOnlyList<NewEvent> events, CancellationToken cancellation)
    {
        List<NewEvent> sent = new(events.Count);
        foreach (NewEvent added in events)
            sent.Add(
                added.Data.Length > IEventStore.MaxAppendBytes ? await StorePartsAsync(added, cancellation) : added);
        return await SendAsync(stream, position, sent, cancellation);
    }

    public Task<IReadOnlyList<StoredEvent>> ReadAsync(string stream, long position, int count, CancellationToken cancellation) =>
        ReadAsync(stream, new ReadOptions { Stream = new StreamOptions { Revision = (ulong)position }, Count = (ulong)count }, count, cancellation);

    public async Task<StoredEvent?> ReadLastAsync(string stream, CancellationToken cancellation) =>
        (await ReadAsync(stream, LastEvent(), 1, cancellation)).SingleOrDefault();

    public async Task WaitAsync(string stream, long position, CancellationToken cancellation)
    {
        // A subscription delivers what comes after its start, where a read includes it.
        var after = position == 0 ? new StreamOptions { Start = new Marker() } : new StreamOptions { Revision = (ulong)position - 1 };
        var subscription = new ReadOptions { Stream = after, Subscription = new Marker() };
        if ((await ReceiveAsync(stream, subscription, 1, cancellation)).Count == 0)
            throw new EventStoreException("EventStoreDB ended a subscription", isTransient: true);
    }

    public async Task DeleteAsync(string stream, CancellationToken cancellation)
    {
        // Only the stream itself says where the parts of its large events are, so those go first.
        for (long position = 0; await ReceivePageAsync(stream, position, cancellation) is [.., var last] page;)
        {
            foreach (StoredEvent large in page.Where(stored => stored.Type.EndsWith(InParts, StringComparison.Ordinal)))
                await DeleteAsync(Encoding.UTF8.GetString(large.Data), cancellation);
            position = last.Position + 1;
        }

        if (await ReadLastAsync(stream, cancellation) is StoredEvent end)
            await DeleteUpToAsync(stream, (ulong)end.Position, cancellation);
    }

    public ValueTask DisposeAsync()
    {
        _cluster.Dispose();
        return ValueTask.CompletedTask;
    }

    private static StreamName NameOf(string stream) => new() { Name = ByteString.CopyFromUtf8(Prefix + stream) };

    private static ReadOptions LastEvent() =>
        new() { Stream = new StreamOptions { End = new Marker() }, Backwards = true, Count = 1 };

    private static ProposedEvent ToWire(NewEvent added) => new()
    {
        Id = new Uuid { Text = added.Id.ToString() },
        Metadata = { ["type"] = added.Type, ["content-type"] = "application/octet-stream" },
        Data = UnsafeByteOperations.UnsafeWrap(added.Data),
    };

    /// <summary>
    /// Stores an event that is too large for one append in pieces, and returns what stands for it. The pieces count
    /// for nothing until that is appended, so the whole is still atomic.
    /// </summary>
    private async Task<NewEvent> StorePartsAsync(NewEvent large, CancellationToken cancellation)
    {
        string parts = $"parts-{large.Id:N}";

        foreach ((int index, byte[] part) in large.Data.Chunk(IEventStore.MaxAppendBytes).Index())
        {
            // The server knows a repeat only by its id, so a part has the same one in every attempt.
            byte[] id = SHA256.HashData(Encoding.UTF8.GetBytes($"{parts} {index}"))[..16];
            if (!await SendAsync(parts, index, [new NewEvent(new Guid(id), "Part", part)], cancellation))
                throw new EventStoreException($"EventStoreDB refused part {index} of {parts}", isTransient: true);
        }

        return large with { Type = large.Type + InParts, Data = Encoding.UTF8.GetBytes(parts) };
    }

    private async ValueTask<StoredEvent> JoinPartsAsync(StoredEvent stored, CancellationToken cancellation)
    {
        if (!stored.Type.EndsWith(InParts, StringComparison.Ordinal))
            return stored;
        using var whole = new MemoryStream();
        string parts = Encoding.UTF8.GetString(stored.Data);
        await foreach (StoredEvent part in this.ReadAllAsync(parts, 0, follow: false, cancellation))
            whole.Write(part.Data);
        return stored with { Type = stored.Type[..^InParts.Length], Data = whole.ToArray() };
    }

    private async Task<bool> SendAsync(
        string stream, long position, List<NewEvent> events, CancellationToken cancellation)
    {
        AppendOptions expected = position == 0 ? new() { NoStream = new() } : new() { Revision = (ulong)position - 1 };
        expected.Stream = NameOf(stream);
        AppendRequest[] requests =
            [new() { Options = expected }, .. events.Select(added => new AppendRequest { Event = ToWire(added) })];
        AppendReply reply = await _cluster.CallAsync(async (client, options) =>
        {
            using var call = client.Append(options);
            return await call.SendAllAsync(requests.ToAsyncEnumerable(), cancellation);
        }, hasDeadline: true, cancellation);

        if (position == 0 && reply.Success?.Revision >= (ulong)events.Count)
            await RefuseReuseAsync(stream, reply.Success.Revision);
        bool hasRival = reply.WrongExpectedVersion is { } conflict
            && (position == 0 || (conflict.HasRevision && conflict.Revision >= (ulong)position));
        if (hasRival)
            await RequireReplicatedAsync(stream, position, cancellation);
        return reply.Success is not null;
    }

    /// <summary>A soft-deleted stream takes a first append, but numbers it on from its old events.</summary>
    private async Task RefuseReuseAsync(string stream, ulong last)
    {
        await DeleteUpToAsync(stream, last, CancellationToken.None);
        string problem = $"EventStoreDB: the stream {Prefix}{stream} was deleted, and its name cannot be used again";
        throw new EventStoreException(problem, isTransient: false) { IsGone = true };
    }

    /// <summary>
    /// A leader refuses an append before the rival's can be read, and may yet lose that one. So a conflict counts only
    /// once the rival is there, and until then the append is repeated.
    /// </summary>
    private async Task RequireReplicatedAsync(string stream, long position, CancellationToken cancellation)
    {
        if (await ReceiveAsync(stream, LastEvent(), 1, cancellation) is not [var last] || last.Position < position)
        {
            throw new EventStoreException(
                $"EventStoreDB has not yet replicated another write to the stream {Prefix}{stream}", isTransient: true);
        }
    }

    private async Task DeleteUpToAsync(string stream, ulong last, CancellationToken cancellation)
    {
        var request = new DeleteRequest { Options = new() { Stream = NameOf(stream), Revision = last } };
        await _cluster.CallAsync(
            (client, options) => client.DeleteAsync(request, options).ResponseAsync, hasDeadline: true, cancellation);
    }

    private async Task<IReadOnlyList<StoredEvent>> ReadAsync(
        string stream, ReadOptions read, int count, CancellationToken cancellation) =>
        await (await ReceiveAsync(stream, read, count, cancellation)).ToAsyncEnumerable()
            .Select(JoinPartsAsync).ToListAsync(cancellation);

    private Task<IReadOnlyList<StoredEvent>> ReceivePageAsync(
        string stream, long position, CancellationToken cancellation)
    {
        const int Count = 128;
        var read = new ReadOptions { Stream = new StreamOptions { Revision = (ulong)position }, Count = Count };
        return ReceiveAsync(stream, read, Count, cancellation);
    }

    /// <summary>
    /// A hard-deleted stream reads as absent, like any other that is lost. The ledger shows the loss.
    /// </summary>
    private async Task<IReadOnlyList<StoredEvent>> ReceiveAsync(
        string stream, ReadOptions read, int count, CancellationToken cancellation)
    {
        try
        {
            return await AskAsync(stream, read, count, cancellation);
        }
        catch (EventStoreException failure) when (failure.IsGone && read.Subscription is null)
        {
            return [];
        }
    }

    private Task<IReadOnlyList<StoredEvent>> AskAsync(
        string stream, ReadOptions read, int count, CancellationToken cancellation)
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
