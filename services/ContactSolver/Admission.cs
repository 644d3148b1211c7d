using FixtureMesh.ContactSolver.Caching;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Telemetry;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.ContactSolver;

/// <summary>
/// Bounds the calls that wait for a thread. The rest are refused at once, so that their callers can try another
/// replica. As many again are kept for those who have no call here, so that one caller cannot shut the others out.
/// </summary>
internal sealed class Admission(Settings settings, ModelCache cache)
{
    private readonly int _most = (int)settings.Number("MAX_CALLS", Math.Max(64, 16 * settings.Threads), 1, 100_000);
    private readonly List<string> _calls = [];

    /// <summary>Admits a call and loads its model. Dispose of the result when the call ends.</summary>
    public Task<LoadedModel> EnterAsync(string modelId, ServerCallContext context, bool allowsCorrupt = false)
    {
        string share = WorkOwners.Of(context);
        TakePlace(share);

        // An async method would not pass the share back to its caller's flow.
        SolverThreads.BeginCall(new Share(share, WorkOwners.IsRun(share)));
        return LoadAsync(modelId, share, allowsCorrupt, context.CancellationToken);
    }

    private async Task<LoadedModel> LoadAsync(
        string modelId, string share, bool allowsCorrupt, CancellationToken cancellation)
    {
        Action leave = () => LeavePlace(share);
        try
        {
            LoadedModel model = await cache.UseAsync(modelId, WorkOwners.IsRun(share), cancellation);
            leave += model.Dispose;
            if (!allowsCorrupt)
                model.Stored.MatrixChecks.RequireSound();
            return model with { Release = leave };
        }
        catch
        {
            leave();
            throw;
        }
    }

    private void TakePlace(string share)
    {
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
    }

    private void LeavePlace(string share)
    {
        lock (_calls)
            _calls.Remove(share);
    }
}
