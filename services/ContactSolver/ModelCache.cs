using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Telemetry;
using FixtureMesh.Hosting.Wire;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.ContactSolver;

internal sealed record LoadedModel(Joint Joint, BatchScorer Scorer);

/// <summary>
/// The models in memory. Each is loaded once, however many calls wait for it, and those used least recently are
/// dropped before a new one is allocated. A model larger than the whole budget is held alone.
/// </summary>
internal sealed partial class ModelCache(
    ModelLoader loader, SolverThreads threads, Settings settings, IHostApplicationLifetime lifetime, ILogger<ModelCache> logger)
{
    private readonly long _budget = (long)(settings.Number("MODEL_CACHE_MB", Memory.Bytes / Memory.Megabyte / 3, 1, 1e9) * Memory.Megabyte);
    private readonly Dictionary<string, Entry> _entries = [];
    private long _clock;

    internal int Count
    {
        get
        {
            lock (_entries)
                return _entries.Count;
        }
    }

    public Task<LoadedModel> GetAsync(string modelId, CancellationToken cancellation)
    {
        Refusal.Hash(modelId, "model_id");
        lock (_entries)
        {
            Instruments.CacheLookups.Add(1, new KeyValuePair<string, object?>("hit", _entries.ContainsKey(modelId)));
            if (!_entries.TryGetValue(modelId, out Entry? entry))
            {
                // The load belongs to no one call: it goes on if its first caller gives up.
                _entries[modelId] = entry = new Entry();
                entry.Model = Task.Run(() => LoadAsync(modelId, entry), CancellationToken.None);
            }

            entry.LastUse = ++_clock;
            return entry.Model.WaitAsync(cancellation);
        }
    }

    private async Task<LoadedModel> LoadAsync(string modelId, Entry entry)
    {
        try
        {
            Joint joint = await loader.GetJointAsync(modelId, lifetime.ApplicationStopped);
            long bytes = ContactModel.BytesFor(joint.ToShape());
            if (Memory.Shortfall(bytes) is string shortfall)
                throw Refusal.Of(StatusCode.FailedPrecondition, "model_id", shortfall);
            MakeRoom(entry, bytes);
            LogLoading(logger, modelId, bytes);
            return new LoadedModel(joint, new BatchScorer(await loader.LoadAsync(joint, lifetime.ApplicationStopped), threads));
        }
        catch
        {
            lock (_entries)
                _entries.Remove(modelId);
            throw;
        }
    }

    [LoggerMessage(20, LogLevel.Information, "Loading model {ModelId}: {Bytes} bytes")]
    private static partial void LogLoading(ILogger logger, string modelId, long bytes);

    private void MakeRoom(Entry entry, long bytes)
    {
        lock (_entries)
        {
            entry.Bytes = bytes;
            foreach ((string id, Entry _) in _entries.Where(other => other.Value.Model.IsCompleted).OrderBy(other => other.Value.LastUse).ToList())
            {
                if (_entries.Values.Sum(kept => kept.Bytes) > _budget)
                    _entries.Remove(id);
            }
        }
    }

    private sealed class Entry
    {
        public Task<LoadedModel> Model { get; set; } = null!;

        public long Bytes { get; set; }

        public long LastUse { get; set; }
    }
}
