using System.Runtime.CompilerServices;
using FixtureMesh.History.Runs;
using FixtureMesh.History.Stores;
using FixtureMesh.Optimizer.Inspecting;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.V1;

namespace FixtureMesh.Optimizer.Listing;

/// <summary>
/// Finds runs without reading every history. Event k of its stream summarizes block k of the list of runs, so it needs
/// nothing of a store but streams, and any replica can add to it. It only says where to look: what is shown is read
/// from the run's own history, and a block that is missing or damaged is searched run by run.
/// </summary>
internal sealed class RunIndex(IEventStore store, RunLog log, InspectedRuns inspected, CurrentRuns current)
    : IDisposable
{
    public const int Block = 128;

    /// <summary>The digit changes with the summaries, or with the rule of the verdict.</summary>
    private const string Stream = "runs-index-2";

    /// <summary>A block waits for its runs to end, but only until so many newer ones are listed.</summary>
    private const int Lag = 2 * Block;

    private readonly SemaphoreSlim _writer = new(1);
    private readonly Shelves _shelves = new(store);

    /// <summary>The runs that were listed before a position and pass a filter, newest first.</summary>
    public async IAsyncEnumerable<(long Position, Run Run)> FindAsync(
        RunFilter filter, long before, [EnumeratorCancellation] CancellationToken cancellation)
    {
        // An inspection may have turned a summary's PASS into a FAIL.
        bool seeksFailures = filter.Request.Verdict == RunVerdict.Fail;
        Func<string, bool> isInspected = seeksFailures ? await inspected.KnownAsync(cancellation) : _ => false;
        bool MayHaveTurned(Run run) => seeksFailures && (isInspected(run.RunId) || run.Spec?.After.Length > 0);
        bool MayKeep(Run summary) =>
            filter.MayKeep(summary) || (MayHaveTurned(summary) && filter.KeepsRequestOf(summary));
        Func<long, uint> blocks = await _shelves.BlocksForAsync(filter.Request, cancellation);
        await foreach ((long position, Run summary) in SummariesAsync(before, blocks, MayKeep, cancellation))
        {
            if ((await log.DescribeAsync(position, summary.RunId, cancellation))?.ToRun() is not Run run)
                continue;
            bool isSought = run.Damaged || filter.KeepsRequestOf(run);
            if (isSought && filter.Keeps(await current.AsItStandsAsync(run, cancellation)))
                yield return (position, run);
        }
    }

    /// <summary>The runs listed before a position that are not known to have ended.</summary>
    public async IAsyncEnumerable<(long Position, string RunId)> UnfinishedAsync(
        long before, [EnumeratorCancellation] CancellationToken cancellation)
    {
        Func<long, uint> blocks = await _shelves.UnfinishedBlocksAsync(cancellation);
        await foreach ((long position, Run run) in SummariesAsync(before, blocks, run => !run.IsFinal(), cancellation))
            yield return (position, run.RunId);
    }

    /// <summary>Adds the blocks that are due, unless that is being done. No caller waits for another.</summary>
    public async Task ExtendAsync(CancellationToken cancellation)
    {
        if (!await _writer.WaitAsync(0, cancellation))
            return;
        try
        {
            long listed = await log.CountListedAsync(cancellation);
            for (long block; (block = await store.CountAsync(Stream, cancellation)) < listed / Block;)
            {
                bool isOverdue = (block + 1) * Block + Lag <= listed;
                if (await SummarizeAsync(block, isOverdue, cancellation) is not { } summaries)
                    break;
                var added = new NewEvent("Summaries", RunSummaries.Pack(summaries, block));
                await store.AppendAsync(Stream, block, [added], cancellation);
            }

            await ShelveAsync(cancellation);
        }
        catch (EventStoreException failure) when (!failure.IsTransient)
        {
            // An auditor's account may only read, and a full disk must not stop a search.
        }
        finally
        {
            _writer.Release();
        }
    }

    public void Dispose() => _writer.Dispose();

    /// <summary>Null if the block should wait.</summary>
    private async Task<Run[]?> SummarizeAsync(long block, bool isOverdue, CancellationToken cancellation)
    {
        string[] ids = await log.ReadListedAsync(block * Block, Block, cancellation);
        var summaries = new Run[ids.Length];
        for (int i = ids.Length - 1; i >= 0; i--)
        {
            ListedRun? listed = await log.DescribeAsync(block * Block + i, ids[i], cancellation);
            summaries[i] = RunSummaries.Of(listed, ids[i]);
            if (!isOverdue && !summaries[i].IsFinal())
                return null;
        }

        return summaries;
    }

    private async Task ShelveAsync(CancellationToken cancellation)
    {
        long full = await store.CountAsync(Stream, cancellation) / Shelves.Blocks;
        for (long shelf = await _shelves.CountAsync(cancellation); shelf < full; shelf++)
        {
            List<IReadOnlyList<Run>> blocks = [];
            while (blocks.Count < Shelves.Blocks)
                blocks.Add(await ReadBlockAsync(shelf * Shelves.Blocks + blocks.Count, long.MaxValue, cancellation));
            await _shelves.AddAsync(shelf, blocks, cancellation);
        }
    }

    /// <param name="blocksOf">Gives a bit for each block of a shelf that is to be opened.</param>
    private async IAsyncEnumerable<(long Position, Run Summary)> SummariesAsync(
        long before, Func<long, uint> blocksOf, Func<Run, bool> isWanted,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        before = Math.Min(before, await log.CountListedAsync(cancellation));
        (long Number, uint Blocks) shelf = (-1, 0);
        for (long block = (before + Block - 1) / Block - 1; block >= 0; block--)
        {
            if (block / Shelves.Blocks != shelf.Number)
                shelf = (block / Shelves.Blocks, blocksOf(block / Shelves.Blocks));
            if ((shelf.Blocks >> (int)(block % Shelves.Blocks) & 1) == 0)
                continue;

            IReadOnlyList<Run> summaries = await ReadBlockAsync(block, before, cancellation);
            for (int i = (int)Math.Min(summaries.Count, before - block * Block) - 1; i >= 0; i--)
            {
                if (isWanted(summaries[i]))
                    yield return (block * Block + i, summaries[i]);
            }
        }
    }

    private async Task<IReadOnlyList<Run>> ReadBlockAsync(long block, long before, CancellationToken cancellation)
    {
        if (await store.ReadAsync(Stream, block, 1, cancellation) is [StoredEvent stored]
            && RunSummaries.Unpack(stored.Data, block) is { } summaries)
            return summaries;

        int count = (int)Math.Min(Block, before - block * Block);
        return [.. (await log.ReadListedAsync(block * Block, count, cancellation)).Select(RunSummaries.OfId)];
    }
}
