using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Fewest;

/// <summary>
/// Finds the fewest fasteners that meet the target. It first gets any layout that does, so that even a small budget
/// buys one. It trims that, and then lowers the count by running a method at one count after another. That takes more
/// fasteners to be better, which is usual but not certain. So only <see cref="Evidence"/> makes claims, from the counts
/// that were scanned.
/// </summary>
/// <param name="proves">Proves the minimum whatever it takes.</param>
/// <param name="persists">Spends what is left of the caller's budget, or with none keeps to its
/// <see cref="Effort"/>.</param>
internal sealed class FewestFasteners(
    SearchSession session, Func<SearchSession, Task> method, bool proves, bool persists)
{
    private readonly SearchRequest _whole = session.Request;
    private readonly CountScanner _scanner = new(session, session.Request, proves);
    private readonly HashSet<int> _tried = [];

    private bool IsThrifty => persists && !_whole.HasBudget;

    /// <summary>Any method but the default keeps the order given, as a template that is tightened needs.</summary>
    private bool Reorders => persists && _whole.Joint.IsElastic;

    private int Least => _whole.Rules.Required.Count;

    private int Most => _whole.MostFasteners;

    private bool IsMet => session.Progress.Best is { } best && session.Target.IsMetBy(best.Value);

    private int BestCount => session.Progress.Best!.Layout.Count;

    /// <summary>The counts that could still give a better answer, ascending.</summary>
    private int[] OpenCounts =>
        [.. session.Evidence.OpenCounts().Where(HasChoice).TakeWhile(count => !IsMet || count < BestCount)];

    public async Task RunAsync()
    {
        var obstacles = new ObstacleSearch(session, _whole, _scanner);
        var trimming = new Trimming(session, _whole);
        var reordering = new Reordering(session, _whole);
        await ClimbGreedilyAsync();

        // A budget may run out in the steps below, and the result should name a likely obstacle all the same.
        if (!IsMet && _whole.HasBudget)
            await obstacles.ProbeAsync(_whole.GivenRules);
        if (!IsMet)
            await trimming.MendAsync();
        if (!IsMet && Reorders)
            await reordering.MendAsync();
        if (!IsMet && !CanScanAll(effort: 1))
            await ClimbByMethodAsync();
        if (!IsMet)
            await ScanAsync(_scanner.Affordable(OpenCounts));
        if (!IsMet)
            await obstacles.RunAsync();
        if (IsMet)
            await LowerAsync(trimming, reordering);
        if (persists && _whole.HasBudget)
            await PersistAsync();
    }

    /// <summary>The climb has scored the one sequence of no steps, and no scan will ever rule that out.</summary>
    private bool HasChoice(int count) => count > 0 || !_whole.Joint.IsElastic;

    private async Task ClimbGreedilyAsync()
    {
        Layout[] starts = [_whole.Start ?? _whole.Rules.Required, _whole.Rules.Required];
        foreach (Layout start in starts.Distinct().TakeWhile(_ => !IsMet))
        {
            session.Focus(start.Count);
            await GreedySteps.ClimbAsync(session, start, IsThrifty);
        }
    }

    /// <summary>Tries ever more fasteners, in growing steps, and then the counts next to the best one.</summary>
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
            await GreedySteps.PruneAsync(session);
            await trimming.LowerAsync();
            if (Reorders)
                await reordering.LowerAsync();
            await DescendAsync();
        }

        if (CanScanAll(effort: 1))
            await ScanAsync(OpenCounts);

        // Of the layouts with so few fasteners, the result should be a good one, and not merely good enough.
        await TryOnceAsync(BestCount);
    }

    /// <summary>Goes down in growing steps until a count fails, and then bisects.</summary>
    private async Task DescendAsync()
    {
        int failed = _tried.Where(count => count < BestCount).DefaultIfEmpty(Least - 1).Max();
        for (long step = 1; BestCount > failed + 1; step *= 2)
        {
            int count = (int)Math.Max(BestCount - step, (failed + BestCount) / 2);
            await TryOnceAsync(count);
            if (BestCount > count)
                failed = count;
            else
                await GreedySteps.PruneAsync(session);
        }
    }

    /// <summary>Searches in ever longer rounds, and scans once that costs no more than they have.</summary>
    private async Task PersistAsync()
    {
        for (long effort = 2; OpenCounts.Length > 0; effort *= 2)
        {
            for (long round = 0; round < effort / 2 && OpenCounts.Length > 0; round++)
            {
                int[] nearest =
                    [.. OpenCounts.Where(count => count <= Most).OrderBy(count => Math.Abs(count - BestCount))];
                await TryAsync(nearest.Length == 0 ? Most : nearest[IsMet ? 0 : round % nearest.Length]);
            }

            if (CanScanAll(effort))
                await ScanAsync(OpenCounts);
        }
    }

    private bool CanScanAll(long effort) => _scanner.Affordable(OpenCounts, effort).Length == OpenCounts.Length;

    /// <summary>
    /// The method goes first at each count, since a scan leaves no point on the curve where it fails.
    /// </summary>
    private async Task ScanAsync(int[] counts)
    {
        foreach (int count in counts.TakeWhile(count => !IsMet || count < BestCount))
        {
            await TryOnceAsync(count);
            if (!IsMet || count < BestCount)
                await _scanner.ScanAsync(count);
        }
    }

    private Task TryOnceAsync(int count) =>
        _tried.Contains(count) || count > Most ? Task.CompletedTask : TryAsync(count);

    private Task TryAsync(int count)
    {
        _tried.Add(count);
        if (IsThrifty && !Effort.AllowsOneMoreSearch(_whole, session.Progress.Solves))
            return Task.CompletedTask;
        session.Focus(count);
        return method(session);
    }
}
