using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Telemetry;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using Grpc.Core;

namespace FixtureMesh.ContactSolver.Caching;

/// <summary>
/// The models in memory. Each is a small condition on a large structure, which it shares with every model that has the
/// same parts. Both are loaded once, however many calls wait for them, and only when the <see cref="MemoryGate"/> has
/// room. The idle models used least recently are dropped first, and a structure goes with its last model.
/// </summary>
internal sealed class ModelCache
{
    /// <summary>A line never returns to most aircraft, and a condition is quick to load again.</summary>
    private const int MostIdlePerStructure = 4;

    /// <summary>
    /// A run keeps its model between two calls, or two runs that do not fit together would swap all the time.
    /// </summary>
    private static readonly TimeSpan RunsHold = TimeSpan.FromSeconds(2);

    private readonly Dictionary<string, Entry> _entries = [];
    private readonly AnchorMemory _anchors = new(Memory.Bytes / 10);
    private readonly ConditionLoader _conditions;
    private readonly StructureLoader _structures;
    private readonly InsideLoader _insides;
    private readonly SolverThreads _threads;
    private readonly MemoryGate _gate;
    private readonly TimeProvider _time;
    private readonly ILogger _logger;
    private readonly CancellationToken _stop;
    private readonly long _budget;

    public ModelCache(
        ConditionLoader conditions, StructureLoader structures, SolverThreads threads, MemoryGate gate,
        Settings settings, InsideLoader insides,
        TimeProvider time, IHostApplicationLifetime lifetime, ILogger<ModelCache> logger)
    {
        (_conditions, _structures, _threads, _gate) = (conditions, structures, threads, gate);
        (_insides, _time, _logger, _stop) = (insides, time, logger, lifetime.ApplicationStopped);
        _budget =
            (long)(settings.Number("MODEL_CACHE_MB", Memory.Bytes / Memory.Megabyte / 3, 1, 1e9) * Memory.Megabyte);
        gate.Needed += DropOldest;
    }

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

    private Entry[] IdleOldestFirst =>
    [
        .. _entries.Values
            .Where(entry => entry.Model.IsCompleted && entry.Calls == 0)
            .Where(entry => entry.LastRunUse is not long used || _time.GetElapsedTime(used) > RunsHold)
            .OrderBy(entry => entry.LastUse),
    ];

    /// <summary>Dispose of the result when the call ends.</summary>
    public async Task<LoadedModel> UseAsync(string modelId, bool isForRun, CancellationToken cancellation)
    {
        Entry entry = Enter(Refusal.Hash(modelId, "model_id"));
        try
        {
            return await entry.Model.WaitAsync(cancellation) with { Release = () => Leave(entry, isForRun) };
        }
        catch
        {
            Leave(entry, isForRun);
            throw;
        }
    }

    private Entry Enter(string modelId)
    {
        lock (_entries)
        {
            Instruments.CacheLookups.Add(1, new KeyValuePair<string, object?>("hit", _entries.ContainsKey(modelId)));
            if (!_entries.TryGetValue(modelId, out Entry? entry))
            {
                // The load belongs to no one call: it goes on if its first caller gives up.
                _entries[modelId] = entry = new Entry(modelId);
                entry.Model = Task.Run(() => LoadAsync(entry), CancellationToken.None);
            }

            entry.Calls++;
            return entry;
        }
    }

    private void Leave(Entry entry, bool isForRun)
    {
        lock (_entries)
        {
            (entry.Calls, entry.LastUse) = (entry.Calls - 1, _time.GetTimestamp());
            entry.LastRunUse = isForRun ? entry.LastUse : entry.LastRunUse;
        }
    }

    private async Task<LoadedModel> LoadAsync(Entry entry)
    {
        try
        {
            GetModelResponse stored = await _conditions.GetModelAsync(entry.ModelId, _stop);
            JointShape shape = stored.Joint.ToShape();
            Structure structure = Admit(entry, stored.Joint, shape);
            (WorkspacePool workspaces, IDisposable structuresRoom, SharedOpenings[] openings, SharedInsides insides) =
                await structure.Opening.Value;
            entry.Room = await _gate.ReserveAsync(entry.Bytes, _stop, beside: structuresRoom);
            var (condition, stack) = (new ContactCondition(workspaces.Structure, shape), new JointStack(stored.Joint));
            await _conditions.FillAsync(condition, stored.Joint, stack, _stop);
            Task<DrillOpenings> OpeningsAsync(ToolSide side) => openings[(int)side].GetAsync(
                shape,
                StructureBytes.Of(stored.Joint, shape),
                () => _structures.LoadOpeningsAsync(stored.Joint, shape, side, _stop),
                [structuresRoom, entry.Room]);
            return new LoadedModel(stored, stack, new BatchScorer(condition, workspaces))
            {
                WithExtremes = condition.WithExtremes is { } extremes ? new BatchScorer(extremes, workspaces) : null,
                OpeningsAsync = OpeningsAsync,
                InsidesAsync = () => insides.GetAsync(stored.Joint, shape, [structuresRoom, entry.Room]),
                FitErrorsAsync = () => _conditions.ReadFitErrorsAsync(stored.Joint, stack, _stop),
            };
        }
        catch
        {
            lock (_entries)
                Drop(entry);
            throw;
        }
    }

    /// <summary>Gives a model its structure, which may be new, and makes room for both.</summary>
    private Structure Admit(Entry entry, Joint joint, JointShape shape)
    {
        (StructureBytes shared, long own) = (StructureBytes.Of(joint, shape), ContactCondition.BytesFor(shape));
        own *= joint.MeasuredWith.Count > 0 ? 4 : 1;
        long least = shared.Matrix + own + 2 * shared.Workspace;
        if (Memory.Shortfall(least, ample: RoomFor(joint, shape) + own) is string shortfall)
            throw Refusal.Of(StatusCode.FailedPrecondition, "model_id", shortfall);
        _logger.Loading(entry.ModelId, own);
        string key = StructureLoader.KeyOf(joint, shape);
        lock (_entries)
        {
            entry.Bytes = own;
            entry.Structure = Structures.FirstOrDefault(known => known.Key == key)
                ?? new Structure(key, shared.Matrix, new(() => Task.Run(() => OpenAsync(key, joint, shape), _stop)));
            MakeRoom(entry.Structure);
            return entry.Structure;
        }
    }

    private long RoomFor(Joint joint, JointShape shape) =>
        StructureBytes.Of(joint, shape).WithWorkspaces(shape, _threads.Count);

    private async Task<Opened> OpenAsync(string key, Joint joint, JointShape shape)
    {
        IDisposable room = await _gate.ReserveAsync(RoomFor(joint, shape), _stop);
        try
        {
            ContactStructure structure = await _structures.LoadAsync(key, joint, shape, _stop);
            SharedOpenings[] openings = [.. Enum.GetValues<ToolSide>().Select(_ => new SharedOpenings(_gate, _stop))];
            var workspaces = new WorkspacePool(structure, _threads, _anchors);
            return new Opened(workspaces, room, openings, new SharedInsides(_insides, _stop));
        }
        catch
        {
            room.Dispose();
            throw;
        }
    }

    private void MakeRoom(Structure wanted)
    {
        foreach (Entry sibling in IdleOldestFirst.Where(entry =>
            entry.Structure == wanted).SkipLast(MostIdlePerStructure - 1))
            Drop(sibling);

        // Dropping a condition of a structure that has to stay frees next to nothing, and would make runs take turns.
        long budget = Math.Max(_budget, wanted.Bytes + _budget / 8);
        foreach (Entry entry in IdleOldestFirst.TakeWhile(_ => Bytes > budget))
            Drop(entry);
    }

    private void DropOldest()
    {
        lock (_entries)
        {
            if (IdleOldestFirst is [Entry oldest, ..])
                Drop(oldest);
        }
    }

    private void Drop(Entry entry)
    {
        _entries.Remove(entry.ModelId);
        entry.Room?.Dispose();
        if (entry.Structure?.Opening.Value is not { IsCompletedSuccessfully: true } opened
            || Structures.Contains(entry.Structure))
            return;
        opened.Result.Workspaces.Clear();
        opened.Result.Room.Dispose();
        opened.Result.Insides.Dispose();
        Array.ForEach(opened.Result.Openings, openings => openings.Dispose());
    }

    /// <param name="Openings">By <see cref="ToolSide"/>.</param>
    private sealed record Opened(
        WorkspacePool Workspaces, IDisposable Room, SharedOpenings[] Openings, SharedInsides Insides);

    private sealed record Structure(string Key, long Bytes, Lazy<Task<Opened>> Opening);

    private sealed class Entry(string modelId)
    {
        public string ModelId => modelId;

        public Task<LoadedModel> Model { get; set; } = null!;

        public Structure? Structure { get; set; }

        /// <summary>The size of its condition.</summary>
        public long Bytes { get; set; }

        public IDisposable? Room { get; set; }

        public int Calls { get; set; }

        public long LastUse { get; set; }

        public long? LastRunUse { get; set; }
    }
}
