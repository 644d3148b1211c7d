using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.Methods.Fewest;

/// <summary>
/// Finds the fewest fasteners that meet the target. It first gets any layout that does, so that even a small budget
/// buys one. It trims that, and then lowers the count by running a method at one count after another. That takes more
/// fasteners to be better, which is usual but not certain. So only <see cref="Evidence"/> makes claims, from the counts
/// that were scanned.
/// </summary>
/// <param name="method">Runs a sub-search at one count.</param>
internal sealed class FewestFasteners(SearchSession session, Func<SearchSession, Task> method)
{
    private readonly SearchRequest _request = session.Request;
    private readonly FewestPlan _plan = session.Plan.Fewest;
    private readonly ScanPlan _scans = session.Plan.Scan;
    private readonly HashSet<int> _tried = [];

    private int Least => _request.Rules.Required.Count;

    private int Most => _request.MostFasteners;

    private bool IsMet => session.BestSoFar is { } best && session.Target.IsMetBy(best.Merit);

    private int BestCount => session.Best.Layout.Count;

    /// <summary>The counts that could still give a better answer, ascending.</summary>
    private int[] OpenCounts =>
    [
        .. session.Evidence.OpenCounts()
            .Where(count => count >= _plan.LeastCountToSearch)
            .TakeWhile(count => !IsMet || count < BestCount),
    ];

    /// <summary>Only the cheap phases, which stay near the request's start layout.</summary>
    public static async Task SearchNearStartAsync(SearchSession session)
    {
        if (!await MendAsync(session, session.Request.Start!))
            return;
        await Pruning.RunAsync(session);
        await new Trimming(session).LowerAsync();
    }

    /// <summary>Adds and moves fasteners until the target is met. Returns whether it is.</summary>
    public static async Task<bool> MendAsync(SearchSession session, Layout from)
    {
        bool IsMet() => session.Target.IsMetBy(session.Best.Merit);
        await Climbing.RunAsync(session, from, isThrifty: true);
        if (!IsMet())
            await new Trimming(session).MendAsync();
        if (!IsMet() && session.Plan.Fewest.Reorders)
            await new Reordering(session).MendAsync();
        return IsMet();
    }

    public async Task RunAsync()
    {
        var obstacles = new ObstacleSearch(session);
        var trimming = new Trimming(session);
        var reordering = new Reordering(session);
        await ClimbGreedilyAsync();
        if (!IsMet && _plan.ProbesObstaclesEarly)
            await obstacles.ProbeAsync(_request.Target.Rules);
        if (!IsMet)
            await trimming.MendAsync();
        if (!IsMet && _plan.Reorders)
            await reordering.MendAsync();
        if (!IsMet && !CanScanAll(rounds: 1))
            await ClimbByMethodAsync();
        if (!IsMet)
            await ScanAsync(_scans.Affordable(OpenCounts));
        if (!IsMet)
            await obstacles.RunAsync();
        if (IsMet)
            await LowerAsync(trimming, reordering);
        if (_plan.SpendsWholeBudget)
            await PersistAsync();
    }

    private async Task ClimbGreedilyAsync()
    {
        Layout[] starts = [_request.Start ?? _request.Rules.Required, _request.Rules.Required];
        foreach (Layout start in starts.Distinct().TakeWhile(_ => !IsMet))
            await Climbing.RunAsync(session, start, _plan.IsThrifty);
    }

    /// <summary>Tries ever more fasteners, in growing strides, and then the counts next to the best one.</summary>
    private async Task ClimbByMethodAsync()
    {
        for (int count = Least; !IsMet && count < Most; count += Math.Max(1, (count - Least - 2) / 2))
            await TryOnceAsync(count);
        bool IsUntried(int count) => count >= Least && count <= Most && !_tried.Contains(count);
        while (!IsMet && Array.FindAll([Most, BestCount, BestCount - 1, BestCount + 1], IsUntried) is [int next, ..])
            await TryOnceAsync(next);
    }

    private async Task LowerAsync(Trimming trimming, Reordering reordering)
    {
        if (OpenCounts.Length > 0)
        {
            await Pruning.RunAsync(session);
            await trimming.LowerAsync();
            if (_plan.Reorders)
                await reordering.LowerAsync();
            await DescendAsync();
        }

        if (CanScanAll(rounds: 1))
            await ScanAsync(OpenCounts);

        // Of the layouts with so few fasteners, the result should be a good one, and not merely good enough.
        await TryOnceAsync(BestCount);
    }

    /// <summary>Goes down in growing strides until a count fails, and then bisects.</summary>
    private async Task DescendAsync()
    {
        int failed = _tried.Where(count => count < BestCount).DefaultIfEmpty(Least - 1).Max();
        for (long stride = 1; BestCount > failed + 1; stride *= 2)
        {
            int count = (int)Math.Max(BestCount - stride, (failed + BestCount) / 2);
            await TryOnceAsync(count);
            if (BestCount > count)
                failed = count;
            else
                await Pruning.RunAsync(session);
        }
    }

    /// <summary>Searches in ever longer rounds, and scans once that costs no more than they have.</summary>
    private async Task PersistAsync()
    {
        for (long rounds = 2; OpenCounts.Length > 0; rounds *= 2)
        {
            for (long round = 0; round < rounds / 2 && OpenCounts.Length > 0; round++)
            {
                int[] nearest =
                    [.. OpenCounts.Where(count => count <= Most).OrderBy(count => Math.Abs(count - BestCount))];
                await TryAsync(nearest.Length == 0 ? Most : nearest[IsMet ? 0 : round % nearest.Length]);
            }

            if (CanScanAll(rounds))
                await ScanAsync(OpenCounts);
        }
    }

    private bool CanScanAll(long rounds) => _scans.Affordable(OpenCounts, rounds).Length == OpenCounts.Length;

    /// <summary>
    /// The method goes first at each count, since a scan leaves no point on the curve where it fails.
    /// </summary>
    private async Task ScanAsync(int[] counts)
    {
        foreach (int count in counts.TakeWhile(count => !IsMet || count < BestCount))
        {
            await TryOnceAsync(count);
            if (!IsMet || count < BestCount)
                await CountScan.RunAsync(session, count);
        }
    }

    private Task TryOnceAsync(int count) =>
        _tried.Contains(count) || count > Most ? Task.CompletedTask : TryAsync(count);

    private Task TryAsync(int count)
    {
        _tried.Add(count);
        return _plan.AllowsSubSearchAfter(session.Progress.Solves)
            ? method(session.SubSearch(count))
            : Task.CompletedTask;
    }
}
