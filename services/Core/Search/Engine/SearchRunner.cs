using FixtureMesh.Search.Methods;

namespace FixtureMesh.Search.Engine;

/// <summary>
/// Runs a method to its end. A resumed search replays its record and goes on exactly. If the record is of another
/// version of the method, or does not fit this one, the search begins a new leg from its best layout instead.
/// </summary>
/// <param name="version">The method's version.</param>
public sealed class SearchRunner(
    SearchMethod method, int version, ILayoutScorer scorer, IJournal journal, TimeProvider time)
{
    public async Task<SearchResult> RunAsync(SearchRequest request, CancellationToken cancellation)
    {
        Progress recorded = journal.Recorded;
        if (recorded.Iterations == 0)
            return await RunLegAsync(request, Replay.OfNewLeg(recorded, 0, version), cancellation);
        SearchResult? resumed = recorded.MethodVersion == version ? await TryResumeAsync(request, cancellation) : null;
        return resumed
            ?? await RunLegAsync(request, Replay.OfNewLeg(recorded, recorded.Leg + 1, version), cancellation);
    }

    /// <summary>Returns null if the record does not fit. Nothing has been added to it then.</summary>
    private async Task<SearchResult?> TryResumeAsync(SearchRequest request, CancellationToken cancellation)
    {
        try
        {
            SearchResult result = await RunLegAsync(request, await Replay.OfLastLegAsync(journal), cancellation);
            return result.Progress.Iterations >= journal.Recorded.Iterations ? result : null;
        }
        catch (HistoryMismatchException)
        {
            return null;
        }
    }

    private async Task<SearchResult> RunLegAsync(SearchRequest request, Replay replay, CancellationToken cancellation)
    {
        using var clock = new SearchClock(request.TimeLimit, time, cancellation);
        clock.ResumeFrom(replay.Start.Elapsed);
        request = request with { Start = replay.Start.Best?.Layout ?? request.Start };
        var leg = new Leg(request, scorer, journal, replay, clock);
        StopReason reason = StopReason.Completed;
        try
        {
            await method.RunAsync(new SearchSession(leg, method.Approach));
        }
        catch (BudgetSpentException)
        {
            reason = StopReason.SolveBudget;
        }
        catch (OperationCanceledException) when (clock.IsOutOfTime)
        {
            reason = StopReason.TimeLimit;
        }

        return new SearchResult(reason, leg.Progress, leg.Evidence);
    }
}
