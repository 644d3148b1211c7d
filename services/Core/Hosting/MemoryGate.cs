namespace FixtureMesh.Hosting;

/// <summary>
/// Admits work by the memory that it needs: what does not fit now waits until it does. Work that is larger than the
/// budget goes alone, and small work is not counted, so that it never waits. <see cref="Memory.Shortfall"/> tells what
/// can never fit.
/// </summary>
public sealed class MemoryGate(long budget)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(50);

    private readonly Lock _lock = new();
    private long _used;
    private int _holders;

    /// <summary>
    /// Is raised again and again while work waits. A cache then frees something that it is not using.
    /// </summary>
    public event Action? Needed;

    /// <summary>Whether several pieces of work hold memory, so that one which ran out may succeed later.</summary>
    public bool IsShared => _holders > 1;

    /// <summary>Dispose of the result when the memory is free again.</summary>
    /// <param name="beside">What the same work holds already.</param>
    public async Task<IDisposable> ReserveAsync(long bytes, CancellationToken cancellation, long beside = 0)
    {
        if (bytes < budget / 32)
            return new Reservation(null, 0);
        if (TryTake(bytes, beside))
            return new Reservation(this, bytes);
        for (Needed?.Invoke(); !TryTake(bytes, beside); Needed?.Invoke())
            await Task.Delay(Interval, cancellation);

        // What was freed is only garbage so far, and a mapped file stays mapped until it is finalized.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive);
        GC.WaitForPendingFinalizers();
        return new Reservation(this, bytes);
    }

    private bool TryTake(long bytes, long beside)
    {
        lock (_lock)
        {
            if (_used > beside && _used + bytes > budget)
                return false;
            (_used, _holders) = (_used + bytes, _holders + 1);
            return true;
        }
    }

    private void Release(long bytes)
    {
        lock (_lock)
            (_used, _holders) = (_used - bytes, _holders - 1);
    }

    private sealed class Reservation(MemoryGate? gate, long bytes) : IDisposable
    {
        private MemoryGate? _gate = gate;

        public void Dispose() => Interlocked.Exchange(ref _gate, null)?.Release(bytes);
    }
}
