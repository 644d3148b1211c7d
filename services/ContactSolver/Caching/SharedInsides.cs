using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Straining;
using FixtureMesh.V1;

namespace FixtureMesh.ContactSolver.Caching;

/// <summary>The insides of one structure's parts, as they were last asked for. All aircraft share them.</summary>
internal sealed class SharedInsides(InsideLoader loader, CancellationToken stop) : IDisposable
{
    private readonly Dictionary<int, (V1.PartInside Stored, Task<LoadedInside> Loading)> _byPart = [];

    /// <summary>Null if no part has an inside.</summary>
    /// <param name="held">The memory that the caller holds already.</param>
    public async Task<Insides?> GetAsync(Joint joint, JointShape shape, IDisposable[] held)
    {
        List<StrainedPart> parts = [];
        foreach ((int index, Part part) in joint.Parts.Index().Where(part => part.Item.Inside is not null))
        {
            double[] loads = PartBending.LoadsOf(joint, index);
            LoadedInside loaded = await LoadAsync(index, part, loads.Length, held);
            parts.Add(new StrainedPart(index, part.Name, loaded.Inside, loads));
        }

        return parts.Count > 0 ? new Insides(shape, parts) : null;
    }

    public void Dispose()
    {
        lock (_byPart)
        {
            foreach ((_, Task<LoadedInside> loading) in _byPart.Values)
                Free(loading);
            _byPart.Clear();
        }
    }

    private static void Free(Task<LoadedInside> loading) => _ = loading.ContinueWith(
        loaded => loaded.Result.Room.Dispose(),
        CancellationToken.None,
        TaskContinuationOptions.OnlyOnRanToCompletion,
        TaskScheduler.Default);

    private Task<LoadedInside> LoadAsync(int index, Part part, int nodes, IDisposable[] held)
    {
        lock (_byPart)
        {
            (V1.PartInside? stored, Task<LoadedInside>? loading) = _byPart.GetValueOrDefault(index);
            if (part.Inside.Equals(stored) && !loading.IsFaulted)
                return loading;
            if (loading is not null)
                Free(loading);
            _byPart[index] = (part.Inside, Task.Run(() => loader.LoadAsync(part, nodes, held, stop), stop));
            return _byPart[index].Loading;
        }
    }
}
