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
internal sealed class RunIndex(IEventStore store, RunLog log, InspectedRuns inspected) : IDisposable
{
    public const int Block = 128;

    /// <summary>The digit changes with the summaries, or with the rule of the verdict.</summary>
    private const string Stream = "runs-index-2";

    /// <summary>A block waits for its runs to end, but only until so many newer ones are listed.</summary>
    private const int Lag = 2 * Block;

    private const int BlocksPerRead = 32;

    private readonly SemaphoreSlim _writer = new(1);

    /// <summary>The runs that were listed before a position and pass a filter, newest first.</summary>
    public async IAsyncEnumerable<(long Position, Run Run)> FindAsync(
        RunFilter filter, long before, [EnumeratorCancellation] CancellationToken cancellation)
    {
        // An inspection may have turned a summary's PASS into a FAIL.
        Func<string, bool> isInspected = await inspected.KnownAsync(cancellation);
        bool MayHaveTurned(Run run) => isInspected(run.RunId) || run.Spec?.After.Length > 0;
        bool MayKeep(Run summary) =>
            filter.MayKeep(summary) || (MayHaveTurned(summary) && filter.KeepsRequestOf(summary));
        await foreach ((long position, Run summary) in SummariesAsync(before, MayKeep, cancellation))
        {
            if ((await log.DescribeAsync(position, summary.RunId, cancellation))?.ToRun() is not Run run)
                continue;
            if (filter.Keeps(MayHaveTurned(run) ? await inspected.AsBuiltAsync(run, cancellation) : run))
                yield return (position, run);
        }
    }

    /// <summary>The runs listed before a position that are not known to have ended.</summary>
    public IAsyncEnumerable<(long Position, string RunId)> UnfinishedAsync(
        long before, CancellationToken cancellation) =>
        SummariesAsync(before, summary => !summary.IsFinal(), cancellation)
            .Select(listed => (listed.Position, listed.Summary.RunId));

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
                    return;
                var added = new NewEvent("Summaries", RunSummaries.Pack(summaries, block));
                await store.AppendAsync(Stream, block, [added], cancellation);
            }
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
            summaries[i] = listed?.Run is RunSnapshot run ? RunSummaries.Of(run) : RunSummaries.OfId(ids[i]);
            if (!isOverdue && !summaries[i].IsFinal())
                return null;
        }

        return summaries;
    }

    private async IAsyncEnumerable<(long Position, Run Summary)> SummariesAsync(
        long before, Func<Run, bool> isWanted, [EnumeratorCancellation] CancellationToken cancellation)
    {
        before = Math.Min(before, await log.CountListedAsync(cancellation));
        for (long end = (before + Block - 1) / Block; end > 0; end -= BlocksPerRead)
        {
            long first = Math.Max(0, end - BlocksPerRead);
            IReadOnlyList<StoredEvent> stored = await store.ReadAsync(Stream, first, (int)(end - first), cancellation);
            for (long block = end - 1; block >= first; block--)
            {
                IReadOnlyList<Run> summaries = await ReadBlockAsync(block, stored, cancellation);
                for (int i = (int)Math.Min(summaries.Count, before - block * Block) - 1; i >= 0; i--)
                {
                    if (isWanted(summaries[i]))
                        yield return (block * Block + i, summaries[i]);
                }
            }
        }
    }

    private async ValueTask<IReadOnlyList<Run>> ReadBlockAsync(
        long block, IReadOnlyList<StoredEvent> stored, CancellationToken cancellation)
    {
        byte[]? packed = stored.FirstOrDefault(found => found.Position == block)?.Data;
        return (packed is null ? null : RunSummaries.Unpack(packed, block))
            ?? [.. (await log.ReadListedAsync(block * Block, Block, cancellation)).Select(RunSummaries.OfId)];
    }
}
