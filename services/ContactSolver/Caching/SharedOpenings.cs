using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;
using Grpc.Core;

namespace FixtureMesh.ContactSolver.Caching;

/// <summary>One structure's drill openings, for the holes that were last asked for. All aircraft share them.</summary>
internal sealed class SharedOpenings(MemoryGate gate, CancellationToken stop) : IDisposable
{
    private readonly Lock _lock = new();
    private int[] _holeNodes = [];
    private Task<(DrillOpenings Openings, IDisposable Room)>? _loading;

    /// <param name="held">The memory that the caller holds already.</param>
    public async Task<DrillOpenings> GetAsync(
        JointShape shape, StructureBytes bytes, Func<Task<DrillOpenings>> load, IDisposable[] held)
    {
        Task<(DrillOpenings Openings, IDisposable Room)> loading;
        int[] holeNodes = Array.ConvertAll(shape.Holes, hole => hole.Node);
        lock (_lock)
        {
            if (_loading is null or { IsFaulted: true } || !holeNodes.SequenceEqual(_holeNodes))
            {
                Dispose();
                (_holeNodes, _loading) = (holeNodes, Task.Run(() => LoadAsync(bytes, load, held), stop));
            }

            loading = _loading;
        }

        return (await loading).Openings;
    }

    public void Dispose() => _ = _loading?.ContinueWith(
        loaded => loaded.Result.Room.Dispose(),
        CancellationToken.None,
        TaskContinuationOptions.OnlyOnRanToCompletion,
        TaskScheduler.Default);

    private async Task<(DrillOpenings, IDisposable)> LoadAsync(
        StructureBytes bytes, Func<Task<DrillOpenings>> load, IDisposable[] held)
    {
        if (Memory.Shortfall(bytes.Openings + bytes.Whole) is string shortfall)
            throw Refusal.Of(StatusCode.FailedPrecondition, "criterion.drill_thrust", shortfall);
        IDisposable room = await gate.ReserveAsync(bytes.Openings, stop, held);
        try
        {
            return (await load(), room);
        }
        catch
        {
            room.Dispose();
            throw;
        }
    }
}
