using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Telemetry;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using Grpc.Core;

namespace FixtureMesh.ContactSolver.Caching;

internal sealed record LoadedModel(GetModelResponse Stored, JointStack Stack, BatchScorer Scorer)
{
    public JointShape Shape => Scorer.Condition.Shape;

    /// <summary>The contact points as messages list them: by interface, and then by node.</summary>
    public int[][] PointsByInterface() =>
        Array.ConvertAll(Stack.Interfaces, face => Shape.PointsBetween(face.Upper, face.Lower));
}

/// <summary>
/// The models in memory. Each is a small condition on a large structure, which it shares with every model that has the
/// same parts. Both are loaded once, however many calls wait for them. The models used least recently are dropped
/// before a new one is allocated, and a structure goes with its last model. One that exceeds the budget is held alone.
/// </summary>
internal sealed class ModelCache(
    ConditionLoader conditions, StructureLoader structures, SolverThreads threads, Settings settings,
    IHostApplicationLifetime lifetime, ILogger<ModelCache> logger)
{
    /// <summary>A line never returns to most aircraft, and a condition is quick to load again.</summary>
    private const int MostModelsPerStructure = 32;

    private readonly Dictionary<string, Entry> _entries = [];
    private readonly long _budget =
        (long)(settings.Number("MODEL_CACHE_MB", Memory.Bytes / Memory.Megabyte / 3, 1, 1e9) * Memory.Megabyte);

    private long _clock;

    internal (int Models, int Structures) Count
    {
        get
        {
            lock (_entries)
                return (_entries.Count, Structures.Count());
        }
    }

    private IEnumerable<Structure> Structures =>
        _entries.Values.Select(entry => entry.Structure).OfType<Structure>().Distinct();

    private long Bytes => _entries.Values.Sum(entry => entry.Bytes) + Structures.Sum(structure => structure.Bytes);

    public Task<LoadedModel> GetAsync(string modelId, CancellationToken cancellation)
    {
        Refusal.Hash(modelId, "model_id");
        lock (_entries)
        {
            Instruments.CacheLookups.Add(1, new KeyValuePair<string, object?>("hit", _entries.ContainsKey(modelId)));
            if (!_entries.TryGetValue(modelId, out Entry? entry))
            {
                // The load belongs to no one call: it goes on if its first caller gives up.
                _entries[modelId] = entry = new Entry(modelId);
                entry.Model = Task.Run(() => LoadAsync(entry, lifetime.ApplicationStopped), CancellationToken.None);
            }

            entry.LastUse = ++_clock;
            return entry.Model.WaitAsync(cancellation);
        }
    }

    private async Task<LoadedModel> LoadAsync(Entry entry, CancellationToken stop)
    {
        try
        {
            GetModelResponse stored = await conditions.GetModelAsync(entry.ModelId, stop);
            JointShape shape = stored.Joint.ToShape();
            WorkspacePool workspaces = await Admit(entry, stored.Joint, shape, stop).Workspaces.Value;
            var (condition, stack) = (new ContactCondition(workspaces.Structure, shape), new JointStack(stored.Joint));
            await conditions.FillAsync(condition, stored.Joint, stack, stop);
            return new LoadedModel(stored, stack, new BatchScorer(condition, workspaces));
        }
        catch
        {
            lock (_entries)
                _entries.Remove(entry.ModelId);
            throw;
        }
    }

    /// <summary>Gives a model its structure, which may be new, and makes room for both.</summary>
    private Structure Admit(Entry entry, Joint joint, JointShape shape, CancellationToken stop)
    {
        (long shared, long own) = (GuardedMatrix.BytesFor(shape.Points.Length), ContactCondition.BytesFor(shape));
        if (Memory.Shortfall(shared + own) is string shortfall)
            throw Refusal.Of(StatusCode.FailedPrecondition, "model_id", shortfall);
        logger.Loading(entry.ModelId, own);
        string key = StructureLoader.KeyOf(joint, shape);
        async Task<WorkspacePool> OpenAsync() => new(await structures.LoadAsync(key, joint, shape, stop), threads);
        lock (_entries)
        {
            entry.Bytes = own;
            entry.Structure = Structures.FirstOrDefault(known => known.Key == key)
                ?? new Structure(key, shared, new(() => Task.Run(OpenAsync, stop)));
            MakeRoom(entry.Structure);
            return entry.Structure;
        }
    }

    private void MakeRoom(Structure wanted)
    {
        Entry[] oldestFirst =
            [.. _entries.Values.Where(entry => entry.Model.IsCompleted).OrderBy(entry => entry.LastUse)];
        IEnumerable<Entry> siblings = oldestFirst.Where(entry => entry.Structure == wanted);
        foreach (Entry sibling in siblings.SkipLast(MostModelsPerStructure - 1))
            _entries.Remove(sibling.ModelId);

        // Dropping a condition of a structure that has to stay frees next to nothing, and would make runs take turns.
        long budget = Math.Max(_budget, wanted.Bytes + _budget / 8);
        foreach (Entry entry in oldestFirst.TakeWhile(_ => Bytes > budget))
            _entries.Remove(entry.ModelId);
    }

    private sealed record Structure(string Key, long Bytes, Lazy<Task<WorkspacePool>> Workspaces);

    private sealed class Entry(string modelId)
    {
        public string ModelId => modelId;

        public Task<LoadedModel> Model { get; set; } = null!;

        public Structure? Structure { get; set; }

        /// <summary>The size of its condition.</summary>
        public long Bytes { get; set; }

        public long LastUse { get; set; }
    }
}
