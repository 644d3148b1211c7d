using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Telemetry;
using Grpc.Core;

namespace FixtureMesh.ContactSolver;

/// <summary>Bounds the calls that wait for a thread. The rest are refused at once, so that their callers can try another replica.</summary>
internal sealed class Admission(Settings settings)
{
    private readonly int _most = (int)settings.Number("MAX_CALLS", Math.Max(64, 16 * settings.Threads), 1, 100_000);
    private int _calls;

    /// <summary>Dispose of the result when the call ends.</summary>
    public IDisposable Enter()
    {
        if (Interlocked.Increment(ref _calls) <= _most)
            return new Ticket(this);
        Interlocked.Decrement(ref _calls);
        Instruments.Shed.Add(1);
        throw new RpcException(new Status(StatusCode.ResourceExhausted, "the solver is overloaded; try again, or try another"));
    }

    private sealed class Ticket(Admission admission) : IDisposable
    {
        public void Dispose() => Interlocked.Decrement(ref admission._calls);
    }
}
