namespace FixtureMesh.Hosting;

/// <summary>
/// Admits work by the memory that it needs: what does not fit now waits until it does. Work that is larger than the
/// budget goes alone. A further quarter of the budget is kept for modest work, so that it does not wait for a long run,
/// and small work is not counted at all. <see cref="Memory.Shortfall(long)"/> tells what can never fit.
/// </summary>
public sealed class MemoryGate(long budget)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(50);

    private readonly Lock _lock = new();
    private readonly List<Reservation> _held = [];

    /// <summary>What is held by work that waits for more, and so will not free it.</summary>
    private readonly List<IDisposable> _heldByWaiting = [];

    /// <summary>
    /// Is raised again and again while work waits. A cache then frees something that it is not using.
    /// </summary>
    public event Action? Needed;

    /// <summary>Whether several pieces of work hold memory, so that one which ran out may succeed later.</summary>
    public bool IsShared => _held.Count > 1;

    /// <summary>Dispose of the result when the memory is free again.</summary>
    /// <param name="beside">What the same work holds already.</param>
    public async Task<IDisposable> ReserveAsync(long bytes, CancellationToken cancellation, params IDisposable[] beside)
    {
        var wanted = new Reservation(this, bytes);
        if (bytes < budget / 32)
            return wanted;
        lock (_lock)
            _heldByWaiting.AddRange(beside);
        try
        {
            if (!TryTake(wanted, holdsSome: beside.Length > 0))
                await WaitAsync(wanted, holdsSome: beside.Length > 0, cancellation);
            return wanted;
        }
        finally
        {
            lock (_lock)
                Array.ForEach(beside, held => _heldByWaiting.Remove(held));
        }
    }

    private async Task WaitAsync(Reservation wanted, bool holdsSome, CancellationToken cancellation)
    {
        for (Needed?.Invoke(); !TryTake(wanted, holdsSome); Needed?.Invoke())
            await Task.Delay(Interval, cancellation);

        // What was freed is only garbage so far, and a mapped file stays mapped until it is finalized.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive);
        GC.WaitForPendingFinalizers();
    }

    private bool TryTake(Reservation wanted, bool holdsSome)
    {
        lock (_lock)
        {
            Reservation[] main = [.. _held.Where(held => !held.IsAside)];
            bool fits = main.Sum(held => held.Bytes) + wanted.Bytes <= budget;
            bool waitIsInVain = main.All(held => holdsSome && _heldByWaiting.Contains(held));
            wanted.IsAside = !fits && !waitIsInVain;
            if (wanted.IsAside && _held.Except(main).Sum(held => held.Bytes) + wanted.Bytes > budget / 4)
                return false;
            _held.Add(wanted);
            return true;
        }
    }

    private sealed class Reservation(MemoryGate gate, long bytes) : IDisposable
    {
        public long Bytes => bytes;

        public bool IsAside { get; set; }

        public void Dispose()
        {
            lock (gate._lock)
                gate._held.Remove(this);
        }
    }
}
