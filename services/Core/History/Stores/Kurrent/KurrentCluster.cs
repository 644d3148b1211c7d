using System.Collections.Concurrent;
using System.Diagnostics;
using FixtureMesh.History.Stores.Kurrent.Wire;
using FixtureMesh.V1;
using Grpc.Core;
using Grpc.Net.Client;

namespace FixtureMesh.History.Stores.Kurrent;

/// <summary>Finds the cluster's leader, follows it when it changes, and turns the server's failures into ours.</summary>
internal sealed class KurrentCluster(KurrentSettings settings) : IDisposable
{
    private const int Leader = 8;
    private const string StreamDeleted = "stream-deleted";

    /// <summary>The server's largest event, with room for its envelope.</summary>
    private const int MostReplyBytes = 17 << 20;

    private readonly ConcurrentDictionary<Uri, GrpcChannel> _channels = [];
    private Uri[] _members = [];
    private Uri? _leader;

    /// <param name="hasDeadline">False for a subscription, which may be quiet for any time.</param>
    public async Task<T> CallAsync<T>(Func<Streams.StreamsClient, CallOptions, Task<T>> call, bool hasDeadline, CancellationToken cancellation)
    {
        Uri node = _leader ??= settings.Discovers ? await DiscoverAsync(cancellation) : settings.Seeds[0];
        try
        {
            return await call(new Streams.StreamsClient(ChannelTo(node)), Options(hasDeadline ? settings.Deadline : null, cancellation));
        }
        catch (RpcException failure)
        {
            cancellation.ThrowIfCancellationRequested();
            string? kind = failure.Trailers.GetValue("exception");
            bool isTransient = kind == "not-leader" || (kind is null && failure.StatusCode
                is StatusCode.Unavailable or StatusCode.Unknown or StatusCode.Aborted or StatusCode.DeadlineExceeded or StatusCode.Cancelled or StatusCode.Internal);
            if (isTransient)
                _leader = failure.Trailers.GetValue("leader-endpoint-host") is string host
                    ? settings.AddressOf(host, failure.Trailers.GetValue("leader-endpoint-port"))
                    : null;
            string state = isTransient ? " is down" : "";
            throw new EventStoreException(
                $"EventStoreDB at {node.Authority}{state}: {Explain(failure, kind)}", isTransient, failure)
            {
                IsGone = kind == StreamDeleted,
            };
        }
    }

    public void Dispose()
    {
        foreach (GrpcChannel channel in _channels.Values)
            channel.Dispose();
    }

    private static string Explain(RpcException failure, string? kind) => kind switch
    {
        "maximum-append-size-exceeded" or "maximum-append-event-size-exceeded" =>
            $"the append is larger than the server allows; its MaxAppendSize and MaxAppendEventSize must be at least {IEventStore.MaxAppendBytes:N0} bytes",
        StreamDeleted => $"the stream {failure.Trailers.GetValue("stream-name")} was deleted for good",
        null when failure.StatusCode == StatusCode.Unauthenticated => "the user name or password was refused",
        _ => kind ?? $"{failure.StatusCode}: {failure.Cause()}",
    };

    private async Task<Uri> DiscoverAsync(CancellationToken cancellation)
    {
        string lastAnswer = "no node is the leader";
        var waited = Stopwatch.StartNew();
        for (int attempt = 0; attempt < settings.DiscoverAttempts && waited.Elapsed < settings.GossipTimeout; attempt++)
        {
            foreach (Uri node in _members.Shuffle().Concat(settings.Seeds.Shuffle()).Distinct())
            {
                try
                {
                    GossipReply reply = await new Gossip.GossipClient(ChannelTo(node))
                        .ReadAsync(new GossipRequest(), Options(settings.GossipTimeout, cancellation));
                    Member[] alive = [.. reply.Members.Where(member => member.Alive && member.Endpoint is not null)];
                    _members =
                        [.. alive.Select(member => settings.AddressOf(member.Endpoint.Host, member.Endpoint.Port))];
                    if (Array.FindIndex(alive, member => member.State == Leader) is int leader and >= 0)
                        return settings.AddressOf(alive[leader].Endpoint.Host, alive[leader].Endpoint.Port);
                }
                catch (RpcException failure)
                {
                    lastAnswer = $"{node.Authority}: {Explain(failure, null)}";
                }
            }

            await Task.Delay(settings.DiscoveryInterval, cancellation);
        }

        throw new EventStoreException(
            $"EventStoreDB is down: its leader was not found ({lastAnswer})", isTransient: true);
    }

    // Reads ask for the leader too: a follower may lag, and a stale head would look like another owner's silence.
    private CallOptions Options(TimeSpan? timeout, CancellationToken cancellation)
    {
        Metadata headers = new() { { "requires-leader", "true" }, { "connection-name", settings.ConnectionName } };
        if (settings.Authorization is not null)
            headers.Add("authorization", settings.Authorization);
        return new CallOptions(headers, DateTime.UtcNow + timeout, cancellation);
    }

    private GrpcChannel ChannelTo(Uri node) => _channels.GetOrAdd(node, _ => GrpcChannel.ForAddress(node, new GrpcChannelOptions
    {
        HttpHandler = settings.NewHandler(),
        DisposeHttpClient = true,
        MaxReceiveMessageSize = MostReplyBytes,
        MaxReconnectBackoff = TimeSpan.FromSeconds(2),
    }));
}
