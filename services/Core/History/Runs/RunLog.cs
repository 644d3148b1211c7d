using System.Runtime.CompilerServices;
using System.Text;
using FixtureMesh.History.Ledgers;
using FixtureMesh.History.Stores;
using FixtureMesh.V1;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;

namespace FixtureMesh.History.Runs;

/// <summary>
/// The histories of all runs. A run's events are the stream "run-ID". The stream "runs" lists the ids; an entry is
/// written before its run, and counts only if the run's first event points back at it. A run that is read is
/// compared with what the ledger says of it.
/// </summary>
public sealed class RunLog(IEventStore store, TimeProvider time, Signer? signer = null) : IDisposable
{
    private const string ListStream = "runs";

    // Writers of the list would otherwise race for its end, and all but one would have to try again.
    private readonly SemaphoreSlim _listWriter = new(1);
    private readonly LedgerIndex _index = new(store);

    /// <summary>Stores a new run. If one with this id got there first, returns that one.</summary>
    public async Task<RunSnapshot> CreateAsync(string runId, RunStarted started, CancellationToken cancellation)
    {
        await _listWriter.WaitAsync(cancellation);
        try
        {
            started.ListPosition = await store.AppendLastAsync(ListStream, new NewEvent("Listed", Encoding.UTF8.GetBytes(runId)), cancellation);
        }
        finally
        {
            _listWriter.Release();
        }

        ChainedEvent? first = await AppendAsync(runId, null, [new RunEvent { Started = started }], cancellation);
        if (first is not null)
            return new RunSnapshot(first, first);
        return await FindAsync(runId, cancellation)
            ?? throw new EventStoreException($"another start of run {runId} cannot be read yet", isTransient: true);
    }

    /// <summary>Appends events after <paramref name="head"/> and returns the new head, or null if another writer got there first.</summary>
    public async Task<ChainedEvent?> AppendAsync(string runId, ChainedEvent? head, IReadOnlyList<RunEvent> events, CancellationToken cancellation)
    {
        long position = head?.Event.Sequence + 1 ?? 0;
        List<NewEvent> sealedEvents = new(events.Count);
        Signer? signs = signer?.MayFollow(head) == true ? signer : null;
        foreach (RunEvent added in events)
        {
            added.RunId = runId;
            added.Time ??= Now();
            head = ChainedEvent.Seal(added, head, sealedEvents.Count == events.Count - 1 ? signs : null);
            sealedEvents.Add(new NewEvent(added.KindCase.ToString(), head.Sealed.ToByteArray()));
        }

        string stream = Dossier.FirstStreamOf(runId);
        return await store.AppendAsync(stream, position, sealedEvents, cancellation) ? head : null;
    }

    /// <summary>Keeps older releases from showing an ended run. It is safe to repeat.</summary>
    public async Task FenceAsync(RunSnapshot ended, CancellationToken cancellation)
    {
        if (ended.Head.Event.FormatVersion < ChainedEvent.FormatVersion)
            await store.AppendAsync(ended.Stream, ended.Head.Event.Sequence + 1, [Fence.New()], cancellation);
    }

    /// <summary>Whether this optimizer has a key, but may not use it on what follows this event.</summary>
    public bool WithholdsSignature(ChainedEvent head) => signer?.MayFollow(head) == false;

    public Timestamp Now() => Timestamp.FromDateTimeOffset(time.GetUtcNow());

    /// <summary>Null if no run has ever had this id.</summary>
    /// <exception cref="UnreadableHistoryException">It is damaged, or is not the run that the ledger has.</exception>
    /// <exception cref="RetiredRunException">It is retired.</exception>
    public async Task<RunSnapshot?> FindAsync(string runId, CancellationToken cancellation)
    {
        // The ledger is read first, since it follows the run.
        Dossier dossier = await _index.DossierOfAsync(runId, cancellation);
        dossier.RequireNotRetired();
        try
        {
            RunSnapshot? run = await ReadEndsAsync(dossier, cancellation);
            dossier.RequireRun(run?.First, run?.Head);
            return run;
        }
        catch (UnreadableHistoryException)
        {
            // It may have been retired meanwhile.
            (await _index.DossierOfAsync(runId, cancellation)).RequireNotRetired();
            throw;
        }
    }

    public async Task<RunSnapshot> RefreshAsync(RunSnapshot run, CancellationToken cancellation)
    {
        StoredEvent? last = await store.ReadLastAsync(run.Stream, cancellation);
        if (last is { Position: > 0 } && last.IsFence())
            last = (await store.ReadAsync(run.Stream, last.Position - 1, 1, cancellation)).SingleOrDefault();
        ChainedEvent head = Open(run.RunId, last ?? throw new DamagedEventException(0, "it is missing"));
        return head.FirstHashOfNext.Equals(run.First.FirstHashOfNext)
            ? run with { Head = head }
            : throw new DamagedEventException(0, "it is not the request that the latest event was written for");
    }

    /// <summary>Completes once the run has an event after its known head.</summary>
    public Task WaitForChangeAsync(RunSnapshot run, CancellationToken cancellation) =>
        store.WaitAsync(run.Stream, run.Head.Event.Sequence + 1, cancellation);

    /// <summary>Reads events in order. With <paramref name="follow"/> it waits for new ones until the run ends.</summary>
    public async IAsyncEnumerable<ChainedEvent> ReadAsync(string runId, long from, bool follow, [EnumeratorCancellation] CancellationToken cancellation)
    {
        ChainedEvent? previous = null;
        string stream = await StreamOfAsync(runId, cancellation);
        await foreach (StoredEvent stored in EventsOf(stream, from, follow, cancellation))
        {
            ChainedEvent next = ChainedEvent.Open(stored.Data, from++, runId);
            if (previous is not null)
                next.RequireFollows(previous);
            yield return previous = next;
            if (follow && next.Event.Finished is not null)
                yield break;
        }
    }

    /// <summary>The event of one iteration, or for 0 the request.</summary>
    public async Task<RunEvent?> FindIterationAsync(string runId, long iteration, CancellationToken cancellation)
    {
        string stream = await StreamOfAsync(runId, cancellation);

        // Iteration n is event n or a little later, by as many places as the run had owners.
        for (long position = iteration;
            await store.ReadAsync(stream, position, 3, cancellation) is [.., StoredEvent last] page;
            position = last.Position + 1)
        {
            ChainedEvent? reached = page.Where(stored => !stored.IsFence()).Select(stored => Open(runId, stored))
                .FirstOrDefault(next => (next.Event.Progress?.Iterations ?? 0) >= iteration);
            if (reached is null)
                continue;
            await CheckSuccessorAsync(stream, reached, cancellation);
            return (reached.Event.Progress?.Iterations ?? 0) == iteration ? reached.Event : null;
        }

        return null;
    }

    /// <summary>Reads the events as they are stored, whatever state they are in.</summary>
    public async IAsyncEnumerable<ReadOnlyMemory<byte>> ReadStoredAsync(
        string runId, [EnumeratorCancellation] CancellationToken cancellation)
    {
        string stream = await StreamOfAsync(runId, cancellation);
        await foreach (StoredEvent stored in EventsOf(stream, 0, follow: false, cancellation))
            yield return stored.Data;
    }

    /// <summary>The listed ids, oldest first. An id may be repeated, or name a run that is not stored yet.</summary>
    public IAsyncEnumerable<(long Position, string RunId)> ReadListAsync(long from, CancellationToken cancellation) =>
        store.ReadAllAsync(ListStream, from, follow: false, cancellation).Select(entry => (entry.Position, Encoding.UTF8.GetString(entry.Data)));

    /// <summary>The last of the listed ids, newest first.</summary>
    public async Task<IEnumerable<string>> RecentIdsAsync(int count, CancellationToken cancellation)
    {
        long end = await CountListedAsync(cancellation);
        return await ReadListAsync(Math.Max(0, end - count), cancellation)
            .Select(entry => entry.RunId).Reverse().ToListAsync(cancellation);
    }

    public Task<long> CountListedAsync(CancellationToken cancellation) => store.CountAsync(ListStream, cancellation);

    /// <summary>The ids at so many places of the list. A place with no entry has an empty one.</summary>
    public async Task<string[]> ReadListedAsync(long from, int count, CancellationToken cancellation)
    {
        string[] ids = [.. Enumerable.Repeat("", count)];
        foreach (StoredEvent entry in await store.ReadAsync(ListStream, from, count, cancellation))
        {
            if (entry.Position - from < count)
                ids[entry.Position - from] = Encoding.UTF8.GetString(entry.Data);
        }

        return ids;
    }

    /// <summary>
    /// The run that an entry of the list stands for. Null if it is not stored yet, or has another entry.
    /// </summary>
    public async Task<ListedRun?> DescribeAsync(long position, string runId, CancellationToken cancellation)
    {
        if (runId.Length == 0)
        {
            string loss = $"entry {position} of the list of runs is gone; 'fixturemesh verify --all' names its run";
            return new ListedRun(position, "", null) { Damage = loss };
        }

        ListedRun? run = await DescribeAsync(runId, cancellation);
        return run?.Position == position || run?.Position < 0 ? run with { Position = position } : null;
    }

    /// <summary>A run in whatever state it is. Its position is -1 if nothing is left that says it.</summary>
    public async Task<ListedRun?> DescribeAsync(string runId, CancellationToken cancellation)
    {
        try
        {
            RunSnapshot? run = await FindAsync(runId, cancellation);
            return run is null ? null : new ListedRun(run.Started.ListPosition, runId, run);
        }
        catch (RetiredRunException)
        {
            Dossier dossier = await _index.DossierOfAsync(runId, cancellation);
            if (dossier.Retired is not Run brief)
                return await DescribeAsync(runId, cancellation);

            string damage = await HasStrangerAsync(dossier, cancellation)
                ? $"run {runId} is retired, and another run has taken its id"
                : "";
            return new ListedRun(dossier.Entered?.ListPosition ?? -1, runId, null) { Brief = brief, Damage = damage };
        }
        catch (UnreadableHistoryException failure)
        {
            return await SalvageAsync(runId, cancellation) with { Damage = failure.Message };
        }
    }

    /// <summary>
    /// Whether another run stands under a retired or imported run's id, as an older release may put one.
    /// </summary>
    public async Task<bool> HasStrangerAsync(Dossier moved, CancellationToken cancellation)
    {
        string stream = Dossier.FirstStreamOf(moved.RunId);
        return await TryAsync(ReadFirstAsync(stream, moved.RunId, cancellation)) is ChainedEvent first
            && first.Hash != moved.Entered?.FirstHash;
    }

    public void Dispose() => _listWriter.Dispose();

    private static async Task<T?> TryAsync<T>(Task<T> read)
        where T : class?
    {
        try
        {
            return await read;
        }
        catch (UnreadableHistoryException)
        {
            return null;
        }
    }

    private async Task<RunSnapshot?> ReadEndsAsync(Dossier dossier, CancellationToken cancellation)
    {
        if (await ReadFirstAsync(dossier.Stream, dossier.RunId, cancellation) is not ChainedEvent first)
            return null;

        RunSnapshot run = await RefreshAsync(new RunSnapshot(first, first) { Stream = dossier.Stream }, cancellation);

        // The latest event names the first one's hash, but not in a run that was started in format 1.
        if (run.Head.Event.FirstHash.IsEmpty)
            await CheckSuccessorAsync(run.Stream, first, cancellation);
        return run;
    }

    private async Task<ChainedEvent?> ReadFirstAsync(string stream, string runId, CancellationToken cancellation) =>
        await store.ReadAsync(stream, 0, 1, cancellation) is [StoredEvent stored]
            ? ChainedEvent.Open(stored.Data, 0, runId)
            : null;

    /// <summary>Finds out what a damaged run was asked for, so that a search for its aircraft still finds it.</summary>
    private async Task<ListedRun> SalvageAsync(string runId, CancellationToken cancellation)
    {
        if ((await TryAsync(_index.DossierOfAsync(runId, cancellation)))?.Entered is RunEntered entered)
            return new ListedRun(entered.ListPosition, runId, null) { Brief = entered.Brief };

        ChainedEvent? first = await TryAsync(ReadFirstAsync(Dossier.FirstStreamOf(runId), runId, cancellation));
        return new ListedRun(first?.Event.Started.ListPosition ?? -1, runId, null) { First = first };
    }

    /// <summary>An event that was changed together with its own hash is given away by the one after it.</summary>
    private async Task CheckSuccessorAsync(string stream, ChainedEvent read, CancellationToken cancellation)
    {
        (string runId, long next) = (read.Event.RunId, read.Event.Sequence + 1);
        if (await store.ReadAsync(stream, next, 1, cancellation) is [StoredEvent successor] && !successor.IsFence())
            ChainedEvent.Open(successor.Data, next, runId).RequireFollows(read);
    }

    private IAsyncEnumerable<StoredEvent> EventsOf(
        string stream, long from, bool follow, CancellationToken cancellation) =>
        store.ReadAllAsync(stream, from, follow, cancellation).Where(stored => !stored.IsFence());

    private async Task<string> StreamOfAsync(string runId, CancellationToken cancellation)
    {
        Dossier dossier = await _index.DossierOfAsync(runId, cancellation);
        dossier.RequireNotRetired();
        return dossier.Stream;
    }

    private static ChainedEvent Open(string runId, StoredEvent stored) =>
        ChainedEvent.Open(stored.Data, stored.Position, runId);
}
