using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Telemetry;
using FixtureMesh.Mechanics.Scoring;
using Grpc.Core;

namespace FixtureMesh.ContactSolver;

/// <summary>
/// Bounds the calls that wait for a thread. The rest are refused at once, so that their callers can try another
/// replica.
/// As many again are kept for those who have no call here, so that one caller cannot shut the others out.
/// </summary>
internal sealed class Admission(Settings settings)
{
    private readonly int _most = (int)settings.Number("MAX_CALLS", Math.Max(64, 16 * settings.Threads), 1, 100_000);
    private readonly List<string> _calls = [];

    /// <summary>Charges the caller's flow to its share. Dispose of the result when the call ends.</summary>
    public IDisposable Enter(ServerCallContext context)
    {
        string share = Shares.Of(context);
        lock (_calls)
        {
            if (_calls.Count >= (_calls.Contains(share) ? _most : 2 * _most))
            {
                Instruments.Shed.Add(1);
                throw new RpcException(
                    new Status(StatusCode.ResourceExhausted, "the solver is overloaded; try again, or try another"));
            }

            _calls.Add(share);
        }

        SolverThreads.BeginCall(new Share(share, Shares.IsRun(share)));
        return new Ticket(_calls, share);
    }

    private sealed class Ticket(List<string> calls, string share) : IDisposable
    {
        public void Dispose()
        {
            lock (calls)
                calls.Remove(share);
        }
    }
}
