namespace FixtureMesh.Search.Engine;

/// <summary>A search's working time over all its sessions, and the token that ends its calls when that time is up.</summary>
internal sealed class SearchClock(TimeSpan? limit, TimeProvider time, CancellationToken cancellation) : IDisposable
{
    private readonly CancellationTokenSource _stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
    private long _since = time.GetTimestamp();
    private TimeSpan _before;
    private ITimer? _alarm;

    public TimeSpan Elapsed => _before + time.GetElapsedTime(_since);

    public CancellationToken Token => _stop.Token;

    public bool IsOutOfTime => _stop.IsCancellationRequested && !cancellation.IsCancellationRequested;

    public void ResumeFrom(TimeSpan elapsed) => (_before, _since) = (elapsed, time.GetTimestamp());

    /// <summary>Throws if the search must stop now, and otherwise sees that it is stopped on time.</summary>
    public void EnforceLimit()
    {
        TimeSpan? left = limit - Elapsed;
        if (left <= TimeSpan.Zero)
            _stop.Cancel();
        else if (left is not null)
            _alarm ??= time.CreateTimer(_ => _stop.Cancel(), null, left.Value, Timeout.InfiniteTimeSpan);
        Token.ThrowIfCancellationRequested();
    }

    // Cancelling ends the calls that are still under way. The source is left undisposed, as the alarm may be ringing.
    public void Dispose()
    {
        _alarm?.Dispose();
        _stop.Cancel();
    }
}
