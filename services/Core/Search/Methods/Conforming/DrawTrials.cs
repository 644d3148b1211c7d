using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.Methods.Conforming;

/// <summary>How a layout did on some draws.</summary>
/// <param name="Outcomes">Empty if it misses the target as measured.</param>
internal sealed record Tried(Layout Layout, double Merit, int FirstDraw, DrawOutcome[] Outcomes, int Conforming)
{
    public double Probability => Outcomes.Length > 0 ? (double)Conforming / Outcomes.Length : 0;
}

/// <summary>
/// Tries layouts on a search's draws. A layout that was made for some draws does better on them than on the real
/// aircraft, so no trial uses a draw from which the search has learnt.
/// </summary>
internal sealed class DrawTrials(SearchSession session, ConformancePlan plan, ErrorSource? without)
{
    /// <summary>The draws before this one are kept for comparing layouts.</summary>
    private const int FirstFreshDraw = 1_000_000;

    private readonly Target _target = session.Request.Target;
    private readonly double _aim = session.Request.Assurance!.SearchAim;
    private int _nextFresh = FirstFreshDraw;

    public bool Meets(Tried tried) => session.Target.IsMetBy(tried.Merit);

    /// <summary>The first of so many draws that nothing else will use.</summary>
    public int TakeFresh(int count)
    {
        _nextFresh += count;
        return _nextFresh - count;
    }

    /// <summary>Doubles the draws until the layout has shown the confidence, or is unlikely ever to.</summary>
    public async Task<Tried> ShowAsync(Layout layout)
    {
        const string Reason = "Try this layout on draws that the search has not used, to see how often it holds.";
        var range = new DrawRange(TakeFresh(plan.MostTrialDraws), plan.FirstTrialDraws);
        while (true)
        {
            Tried tried = await TryAsync("trial", Reason, layout, range);
            if (Meets(tried) || range.Count >= plan.MostTrialDraws || !IsPromising(tried))
                return tried;
            range = range with { Count = 2 * range.Count, Known = range.Count };
        }
    }

    /// <summary>Every layout gets the same draws here, so that luck favours none.</summary>
    public Task<Tried> CompareAsync(Layout layout) => TryAsync(
        "compare",
        "Try this layout on the same draws as its rivals.",
        layout,
        new DrawRange(First: 0, plan.ComparedDraws));

    /// <summary>A short trial that only finds draws to learn from.</summary>
    public Task<Tried> LearnAsync(Layout layout) =>
        OutcomeOfAsync(layout, new DrawRange(TakeFresh(plan.ComparedDraws), plan.ComparedDraws / 2), merit: 0);

    /// <summary>Like a map of the gap, this only steers the search, and is not recorded.</summary>
    public Task<DrawOutcome[]> SolveAsync(Layout layout, int first, int count)
    {
        SearchRequest request = session.Request;
        return session.SolveDrawsAsync(new(layout, request.Criterion, request.DrawsWithout(without), first, count));
    }

    private async Task<Tried> TryAsync(string phase, string reason, Layout layout, DrawRange range)
    {
        Scenario? scenario = without is null ? null : new Scenario(without, []);
        var proposal = new DrawProposal(phase, reason, layout, range) { Scenario = scenario };
        double merit = (await session.DecideAsync(proposal)).TakenTrial.Merit;
        return Chance.At(merit) is null
            ? new Tried(layout, merit, range.First, [], 0)
            : await OutcomeOfAsync(layout, range, merit);
    }

    private async Task<Tried> OutcomeOfAsync(Layout layout, DrawRange range, double merit)
    {
        DrawOutcome[] outcomes = await SolveAsync(layout, range.First, range.Count);
        return new Tried(layout, merit, range.First, outcomes, outcomes.Count(outcome => outcome.Meets(_target)));
    }

    /// <summary>
    /// Whether the longest trial would show the confidence, if the failures so far were a little unlucky.
    /// </summary>
    private bool IsPromising(Tried tried)
    {
        int failures = tried.Outcomes.Length - tried.Conforming;
        double luck = plan.AreDrawsCheap ? 2 : 0;
        double hoped = 1 - Math.Max(0, failures - luck * Math.Sqrt(failures)) / Math.Max(1, tried.Outcomes.Length);
        return tried.Conforming > 0
            && DrawProposal.ShownBy((int)(hoped * plan.MostTrialDraws), plan.MostTrialDraws) >= _aim;
    }
}
