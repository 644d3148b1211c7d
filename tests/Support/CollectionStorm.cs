using System.Runtime;

[assembly: AssemblyFixture(typeof(CollectionStorm))]

namespace FixtureMesh.Tests.Support;

/// <summary>
/// With FIXTUREMESH_TEST_COLLECT set, collects garbage without pause and overwrites what was freed. Code that keeps an
/// address but not its owner then reads NaN. Only optimized code drops an owner early, so turn tiered compilation off.
/// </summary>
public sealed class CollectionStorm : IDisposable
{
    private readonly Thread _thread;
    private volatile bool _isOver = Environment.GetEnvironmentVariable("FIXTUREMESH_TEST_COLLECT") is null;

    public CollectionStorm()
    {
        _thread = new Thread(Rage) { IsBackground = true };
        _thread.Start();
    }

    public void Dispose()
    {
        _isOver = true;
        _thread.Join();
    }

    private void Rage()
    {
        while (!_isOver)
        {
            GCSettings.LargeObjectHeapCompactionMode = GCLargeObjectHeapCompactionMode.CompactOnce;
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: true, compacting: true);
            GC.WaitForPendingFinalizers();
            for (int length = 1 << 20; length >= 1 << 8; length /= 2)
                Array.Fill(GC.AllocateUninitializedArray<double>(length, pinned: true), double.NaN);
            Thread.Sleep(1);
        }
    }
}
