using System.IO.Pipelines;
using System.Net;
using System.Threading.Channels;
using Microsoft.AspNetCore.Connections;

namespace FixtureMesh.Hosting.Transport;

/// <summary>Carries HTTP/2 between a client and Kestrel in one process through a pair of pipes, with no port or socket file.</summary>
internal sealed class InMemoryTransport : IConnectionListenerFactory, IConnectionListenerFactorySelector, IConnectionListener
{
    private static readonly PipeOptions Buffering =
        new(pauseWriterThreshold: 4 << 20, resumeWriterThreshold: 2 << 20, minimumSegmentSize: 64 << 10, useSynchronizationContext: false);

    private readonly Channel<ConnectionContext> _arrivals = Channel.CreateUnbounded<ConnectionContext>();

    public EndPoint EndPoint { get; } = new InMemoryEndPoint();

    public Stream Connect()
    {
        Pipe requests = new(Buffering), replies = new(Buffering);
        return _arrivals.Writer.TryWrite(new Connection(requests.Reader, replies.Writer) { LocalEndPoint = EndPoint })
            ? new DuplexStream(replies.Reader.AsStream(), requests.Writer.AsStream())
            : throw new IOException("The services have stopped.");
    }

    public bool CanBind(EndPoint endpoint) => endpoint == EndPoint;

    public ValueTask<IConnectionListener> BindAsync(EndPoint endpoint, CancellationToken cancellationToken = default) => new(this);

    public async ValueTask<ConnectionContext?> AcceptAsync(CancellationToken cancellationToken = default) =>
        await _arrivals.Reader.WaitToReadAsync(cancellationToken) && _arrivals.Reader.TryRead(out ConnectionContext? arrival) ? arrival : null;

    public ValueTask UnbindAsync(CancellationToken cancellationToken = default) => DisposeAsync();

    public ValueTask DisposeAsync()
    {
        _arrivals.Writer.TryComplete();
        return ValueTask.CompletedTask;
    }

    private sealed class InMemoryEndPoint : EndPoint
    {
        public override string ToString() => "in-process";
    }

    private sealed class Connection : DefaultConnectionContext, IDuplexPipe
    {
        public Connection(PipeReader input, PipeWriter output) => (Input, Output, Transport) = (input, output, this);

        public PipeReader Input { get; }

        public PipeWriter Output { get; }

        public override void Abort(ConnectionAbortedException abortReason)
        {
            Input.CancelPendingRead();
            Output.CancelPendingFlush();
        }

        public override async ValueTask DisposeAsync()
        {
            await Input.CompleteAsync();
            await Output.CompleteAsync();
            await base.DisposeAsync();
        }
    }
}
