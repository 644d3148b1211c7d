using System.Threading.Channels;
using FixtureMesh.History.Runs;
using FixtureMesh.History.Stores;
using FixtureMesh.Search.Engine;
using FixtureMesh.V1;

namespace FixtureMesh.Optimizer.Runs;

/// <summary>Another optimizer has written to the run, so this one no longer owns it.</summary>
internal sealed class OwnershipLostException : Exception;

/// <summary>
/// A run's history, for its owner. The search goes on while its events are committed in groups. Callers see only what
/// is committed, and whatever a crash loses is found again, bit for bit, when the run resumes.
/// </summary>
internal sealed class RunJournal : IJournal, IAsyncDisposable
{
    /// <summary>A commit costs a flush to disk, however few events it holds.</summary>
    private static readonly TimeSpan CommitInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>More than what sealing and storing add to an event.</summary>
    private const int EventOverhead = 400;

    private readonly RunLog _log;
    private readonly string _runId;
    private readonly long _recordedEvents;
    private readonly IAsyncEnumerator<ChainedEvent> _recorded;
    private readonly Channel<RunEvent> _queue = Channel.CreateBounded<RunEvent>(new BoundedChannelOptions(4096) { SingleReader = true });
    private readonly TaskCompletionSource _closing = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public RunJournal(RunLog log, ChainedEvent claim)
    {
        (_log, _runId, _recordedEvents, Head) = (log, claim.Event.RunId, claim.Event.Sequence, claim);
        _recorded = log.ReadAsync(_runId, 1, follow: false, CancellationToken.None).GetAsyncEnumerator();
        RecordedProgress = claim.Event.Progress;
        Writing = WriteAsync();
    }

    public Search.Engine.Progress Recorded => RecordedProgress.ToProgress();

    /// <summary>Where the run stood when it was claimed.</summary>
    public V1.Progress? RecordedProgress { get; }

    /// <summary>The latest event that is committed.</summary>
    public ChainedEvent Head { get; private set; }

    /// <summary>Completes after <see cref="FlushAsync"/>, or fails as soon as the history cannot be written.</summary>
    public Task Writing { get; }

    public async ValueTask<Iteration?> ReadNextAsync() =>
        (await ReadNextAsync(RunEvent.KindOneofCase.Iteration))?.ToIteration();

    /// <summary>The next event of one kind among those that were recorded before the claim.</summary>
    public async ValueTask<RunEvent?> ReadNextAsync(RunEvent.KindOneofCase kind)
    {
        while (await _recorded.MoveNextAsync() && _recorded.Current.Event.Sequence < _recordedEvents)
        {
            if (_recorded.Current.Event.KindCase == kind)
                return _recorded.Current.Event;
        }

        return null;
    }

    public ValueTask AppendAsync(Iteration iteration) => AppendAsync(iteration.ToEvent());

    public ValueTask AppendAsync(RunEvent added)
    {
        added.Time = _log.Now();
        return _queue.Writer.WriteAsync(added);
    }

    /// <summary>Commits what is queued. Nothing can be appended afterwards.</summary>
    public Task FlushAsync()
    {
        _queue.Writer.TryComplete();
        _closing.TrySetResult();
        return Writing;
    }

    public async ValueTask DisposeAsync()
    {
        await FlushAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _recorded.DisposeAsync();
    }

    private async Task WriteAsync()
    {
        try
        {
            List<RunEvent> group = [];
            while (await _queue.Reader.WaitToReadAsync())
            {
                group.Clear();
                for (int bytes = 0; _queue.Reader.TryPeek(out RunEvent? next); _queue.Reader.TryRead(out _))
                {
                    bytes += next.CalculateSize() + EventOverhead;
                    if (bytes > IEventStore.MaxAppendBytes && group.Count > 0)
                        break;
                    group.Add(next);
                }

                bool isBehind = _queue.Reader.Count > 0;
                Head = await _log.AppendAsync(_runId, Head, group, CancellationToken.None) ?? throw new OwnershipLostException();
                if (!isBehind)
                    await _closing.Task.WaitAsync(CommitInterval).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
        finally
        {
            _queue.Writer.TryComplete();
        }
    }
}
