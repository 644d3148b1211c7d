using FixtureMesh.History.Inspections;
using FixtureMesh.History.Ledgers;
using FixtureMesh.History.Runs;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Optimizer.Inspecting;
using FixtureMesh.Optimizer.Listing;
using FixtureMesh.V1;
using FixtureMesh.Wording.Records;
using Grpc.Core;
using Microsoft.AspNetCore.Authorization;

namespace FixtureMesh.Optimizer.Records;

/// <summary>The feed is the ledger itself, so its order is the same for every optimizer and for good.</summary>
[Authorize(Access.Read)]
internal sealed class FeedApi(
    Ledger ledger, HistoryGate gate, CurrentRuns runs, InspectionLog inspections, IHostApplicationLifetime lifetime)
    : FeedService.FeedServiceBase
{
    public override async Task<ReadFeedResponse> ReadFeed(ReadFeedRequest request, ServerCallContext context)
    {
        int size = Refusal.PageSize(request.PageSize);
        await gate.CatchUpAsync(context.CancellationToken);
        return await ReadAsync(request.After.Trim(), size, context.CancellationToken);
    }

    public override async Task WatchFeed(
        WatchFeedRequest request, IServerStreamWriter<WatchFeedResponse> responseStream, ServerCallContext context)
    {
        const int PageSize = 100;

        // The stream could outlast any drain, so it ends when the server begins to stop.
        using var following =
            CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken, lifetime.ApplicationStopping);
        CancellationToken cancellation = following.Token;
        await gate.CatchUpAsync(cancellation);
        for (string cursor = request.After.Trim(); ;)
        {
            await gate.RequireReadableAsync(cancellation);
            ReadFeedResponse page = await ReadAsync(cursor, PageSize, cancellation);
            foreach (FeedItem item in page.Items)
                await responseStream.WriteAsync(new WatchFeedResponse { Item = item }, cancellation);
            cursor = page.Cursor;
            if (!page.HasMore)
                await WaitAsync(Checkpoint.Parse(cursor)?.Entries ?? 0, cancellation);
        }
    }

    private static RpcException Loss(string problem, Checkpoint skipping) => new(new Status(
        StatusCode.DataLoss, $"{problem}, so the feed would miss it. To skip it, go on after the cursor {skipping}"));

    /// <summary>
    /// A ledger that was cut back may never reach the position, so the cursor is checked again now and then.
    /// </summary>
    private async Task WaitAsync(long position, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(TimeSpan.FromSeconds(10));
        await ledger.WaitAsync(position, patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
    }

    private async Task<ReadFeedResponse> ReadAsync(string after, int size, CancellationToken cancellation)
    {
        var page = new ReadFeedResponse { Cursor = after };
        long next = await PositionAfterAsync(after, cancellation);
        await foreach (SealedEntry entry in ledger.ReadAsync(next, cancellation))
        {
            RpcException? loss = LossAt(next, entry);
            if (loss is not null && page.Items.Count == 0)
                throw loss;
            page.HasMore = loss is not null || page.Items.Count == size;
            if (page.HasMore)
                break;

            (page.Cursor, next) = ($"{entry.Checkpoint}", entry.Position + 1);
            if (await NewsOfAsync(entry.Entry, cancellation) is FeedItem item)
                page.Items.Add(new FeedItem(item) { Cursor = page.Cursor, Time = entry.Entry.Time });
        }

        return page;
    }

    private static RpcException? LossAt(long position, SealedEntry found)
    {
        if (found.Damage is string damage)
            return Loss(damage, found.Checkpoint);
        if (found.Position == position)
            return null;

        Checkpoint before = found.Checkpoint with { Entries = found.Position, Hash = found.Entry.PreviousHash };
        return Loss($"entry {position} of the ledger is gone", before);
    }

    private async Task<long> PositionAfterAsync(string after, CancellationToken cancellation)
    {
        if (after.Length == 0)
            return 0;

        Checkpoint cursor = Checkpoint.Parse(after)
            ?? throw Refusal.Invalid("after", "is not a cursor that this service gave out");
        if (await ledger.HoldsAsync(cursor, cancellation)
            || (await ledger.FindAsync(cursor.Entries, cancellation))?.Entry.PreviousHash == cursor.Hash)
            return cursor.Entries;

        Restore? restore = await ledger.Decisions.RestoreThatLostAsync(cursor, cancellation);
        throw Refusal.Of(StatusCode.FailedPrecondition, "after", restore is null
            ? "the store does not hold this cursor: it is another store's, or the history has lost its end"
            : $"the store was restored on {RecordText.When(restore.Time)} from a backup that is older than "
                + "this cursor, "
                + "so the latest items that you read no longer stand. Go on after the cursor "
                + $"{restore.KeptCheckpoint}");
    }

    private async Task<FeedItem?> NewsOfAsync(LedgerEntry entry, CancellationToken cancellation) => entry switch
    {
        { Ended: not null } => new() { Run = RunLister.WithoutSteps(await runs.OfEntryAsync(entry, cancellation)) },
        { Inspected: not null } => new() { Inspection = await InspectionOfAsync(entry, cancellation) },
        { Restored: not null } => new() { Restore = entry.Restored },
        _ => null,
    };

    /// <summary>An inspection that cannot be read may have failed, so it counts as one that did.</summary>
    private async Task<Inspection> InspectionOfAsync(LedgerEntry entry, CancellationToken cancellation)
    {
        string id = entry.Inspected.InspectionId, problem = $"inspection {id} is lost";
        try
        {
            if (await inspections.FindAsync(id, cancellation) is SealedInspection stored)
                return new Inspection(InspectionApi.ViewOf(stored)) { Findings = null };
        }
        catch (UnreadableHistoryException damage)
        {
            problem = damage.Message;
        }

        var unreadable =
            new Assessment { Verdict = RunVerdict.Fail, Cause = VerdictCause.RecordUnreadable, Summary = problem };
        return new Inspection { InspectionId = id, Request = new() { RunId = entry.RunId }, Assessment = unreadable };
    }
}
