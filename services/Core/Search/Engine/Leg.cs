using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.Engine;

/// <summary>
/// One leg of a run, which a search and its sub-searches share. It carries their proposals to the scorer, decides them,
/// records them and keeps the caller's budget. Several proposals may be under way, but they are decided strictly in the
/// order given, so the scorer's speed and threads change nothing.
/// </summary>
internal sealed class Leg(
    SearchRequest request, ILayoutScorer scorer, IJournal journal, Replay replay, SearchClock clock)
{
    private readonly Ranking _ranking = new(request);
    private readonly Queue<Pending> _pending = [];
    private (PlanSummary? Summary, long Iteration) _latestPlan;
    private long _keptBack;

    /// <summary>The caller's whole request.</summary>
    public SearchRequest Request => request;

    public SeededRandom Random { get; } = new(unchecked(request.Seed + replay.Start.Leg));

    public MeritTarget Target { get; } = new(request);

    public Evidence Evidence { get; } = new(request);

    public Progress Progress { get; private set; } = replay.Start;

    public int UnderWay => _pending.Count;

    public long Unspent => (request.MaxSolves ?? long.MaxValue) - Progress.Solves - _keptBack;

    public async Task KeepBackAsync(long solves, Func<Task> search, Func<Task> last)
    {
        _keptBack = solves;
        bool isSpent = false;
        try
        {
            await search();
        }
        catch (BudgetSpentException)
        {
            isSpent = true;
            _pending.Clear();
        }

        _keptBack = 0;
        await last();
        if (isSpent)
            throw new BudgetSpentException();
    }

    /// <summary>
    /// Solves for something that only steers a method. It is not recorded, and a resumed search asks again.
    /// </summary>
    public Task<T> AskAsync<T>(SearchRequest asked, Func<ILayoutScorer, CancellationToken, Task<T>> question)
    {
        if (replay.IsOver)
            EnforceTimeLimit();
        return question(asked.ScorerFrom(scorer), clock.Token);
    }

    /// <param name="asked">The request of the search or sub-search that makes the proposal.</param>
    public async ValueTask SubmitAsync(Proposal proposal, SearchRequest asked, PlanSummary plan)
    {
        _pending.Enqueue(new Pending(proposal, asked, plan, await replay.AnswerAsync(proposal)));
        StartWhatSurelyFits();
    }

    public async Task<Iteration> NextAsync()
    {
        Pending pending = _pending.Dequeue();
        Iteration iteration = pending.Recorded ?? await RecordAsync(pending);
        Progress = iteration.Progress;
        if (pending.Recorded is not null)
            clock.ResumeFrom(Progress.Elapsed);
        if (iteration.NewPlan is not null)
            _latestPlan = (iteration.NewPlan, Progress.Iterations);
        Evidence.Add(iteration);
        if (iteration.IsCutShort)
            throw new BudgetSpentException();
        StartWhatSurelyFits();
        return iteration;
    }

    /// <summary>
    /// A proposal is scored ahead of its turn only if the budget covers the worst case of it and of all before it. Any
    /// other waits until it is known what is left. So a budget is never overrun, and one that suffices changes nothing.
    /// </summary>
    private void StartWhatSurelyFits()
    {
        long left = Unspent;
        foreach (Pending pending in _pending)
        {
            left -= pending.Proposal.MostSolves(pending.Request.Samples.Count);
            if (left >= 0 && pending.Recorded is null)
                pending.Scoring ??= ScoreAsync(pending, long.MaxValue);
        }
    }

    private async Task<Iteration> RecordAsync(Pending pending)
    {
        EnforceTimeLimit();
        Proposal proposal = pending.Proposal;
        pending.Scoring ??= ScoreAsync(pending, Unspent);
        Scored scored = await pending.Scoring ?? throw new BudgetSpentException();
        Progress after = _ranking.Advance(Progress, proposal, scored.Trials, (i, _) => scored.Measures[i]) with
        {
            Solves = Progress.Solves + scored.Solves,
            Elapsed = clock.Elapsed,
            StartMaxGap = Progress.Iterations == 0 ? scored.Measures[0].MaxGap : Progress.StartMaxGap,
        };
        bool isNewPlan = pending.Plan != _latestPlan.Summary;
        var iteration = new Iteration(proposal, scored.Trials, proposal.Choose(scored.Trials), after)
        {
            IsCutShort = scored.IsCutShort,
            NewPlan = isNewPlan ? pending.Plan : null,
            PlanIteration = isNewPlan ? after.Iterations : _latestPlan.Iteration,
        };
        await journal.AppendAsync(iteration);
        return iteration;
    }

    private Task<Scored?> ScoreAsync(Pending pending, long budget)
    {
        SearchRequest asked = pending.Request.CheckedWith(pending.Proposal.CheckForce);
        return pending.Proposal.ScoreAsync(asked.ScorerFrom(scorer), asked, budget, clock.Token);
    }

    /// <summary>The limit spares the start layout, so that every run has a result.</summary>
    private void EnforceTimeLimit()
    {
        if (Progress.Best is not null)
            clock.EnforceLimit();
    }

    private sealed record Pending(Proposal Proposal, SearchRequest Request, PlanSummary Plan, Iteration? Recorded)
    {
        public Task<Scored?>? Scoring { get; set; }
    }
}
