using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Search.Engine;

/// <summary>
/// Carries a method's proposals to the scorer, decides them, records them and keeps the budget. Several proposals may be
/// under way, but they are decided strictly in the order given, so the scorer's speed and threads change nothing.
/// </summary>
public sealed class SearchSession
{
    private readonly SearchRequest _whole;
    private readonly Ranking _wholeRanking;
    private readonly ILayoutScorer _scorer;
    private readonly IJournal _journal;
    private readonly Replay _replay;
    private readonly SearchClock _clock;
    private readonly Queue<Pending> _pending = [];
    private Progress _inFocus = Progress.None;
    private ShopRule _waived;
    private long _keptBack;

    internal SearchSession(
        SearchRequest request, ILayoutScorer scorer, IJournal journal, Replay replay, SearchClock clock)
    {
        (_whole, Request, _scorer, _journal, _replay, _clock) = (request, request, scorer, journal, replay, clock);
        _wholeRanking = Ranking = new Ranking(request);
        (Progress, Evidence, Target) = (replay.Start, new Evidence(request), new Target(request));
        Random = new SeededRandom(unchecked(request.Seed + Progress.Leg));
    }

    /// <summary>What the method is to search for now: the whole request, or one count of a search for the fewest.</summary>
    public SearchRequest Request { get; private set; }

    public Ranking Ranking { get; private set; }

    public SeededRandom Random { get; }

    public Target Target { get; }

    public Evidence Evidence { get; }

    public Progress Progress { get; private set; }

    /// <summary>The best layout so far for <see cref="Request"/>. A method's first iteration scores a start layout, so after it there is one.</summary>
    public Standing Best => (_whole.SeeksFewest ? _inFocus : Progress).Best ?? throw new InvalidOperationException("No layout has been scored.");

    /// <summary>The proposals that are submitted and not yet decided.</summary>
    internal int UnderWay => _pending.Count;

    /// <summary>The caller's budget for the whole search.</summary>
    internal long? SolveBudget => _whole.MaxSolves;

    internal long Unspent => (SolveBudget ?? long.MaxValue) - Progress.Solves - _keptBack;

    /// <summary>
    /// Runs a search on all but some of the budget, and then its last step, even if the search ran out.
    /// </summary>
    internal async Task KeepBackAsync(long solves, Func<Task> search, Func<Task> last)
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
    /// Turns to one number of fasteners. The method then keeps to its own budget, and the session to the caller's.
    /// </summary>
    /// <param name="waived">Rules to set aside. What is found without them is evidence, and never a result.</param>
    internal void Focus(int fasteners, ShopRule waived = ShopRule.None)
    {
        Request = _whole.Without(waived) with
        {
            Fasteners = fasteners,
            SeeksFewest = false,
            Start = _whole.Start?.Count == fasteners ? _whole.Start : null,
            MaxSolves = null,
            TimeLimit = null,
        };
        (Ranking, _inFocus, _waived) = (new Ranking(Request), Progress.None, waived);
    }

    /// <summary>Scores the layout that the method begins with.</summary>
    internal Task<Iteration> StartAsync(Layout layout) =>
        DecideAsync(new MoveProposal("start", "Score the start layout.", layout, [Move.None]));

    /// <summary>Scores one layout as an iteration of its own, and returns each node's largest gap with it.</summary>
    internal async Task<(double[] Gaps, double Value)> InspectAsync(string reason, Layout layout, Move move, double? baseValue)
    {
        Iteration iteration =
            await DecideAsync(new MoveProposal("inspect", reason, layout, [move]) { BaseValue = baseValue });
        return (await WorstGapsAsync(layout.After(move)), iteration.TakenTrial.Value);
    }

    /// <summary>Each node's largest gap. It is not recorded: a resumed search asks again, and gets the same bits.</summary>
    internal Task<double[]> WorstGapsAsync(Layout layout)
    {
        if (_replay.IsOver)
            EnforceTimeLimit();
        return _scorer.JudgedGapsAsync(Request, layout, _clock.Token);
    }

    internal async Task<Iteration> DecideAsync(Proposal proposal)
    {
        await SubmitAsync(proposal);
        return await NextAsync();
    }

    /// <summary>Begins to score a proposal. <see cref="NextAsync"/> returns the decisions in the same order.</summary>
    internal async ValueTask SubmitAsync(Proposal proposal)
    {
        proposal = proposal with { Waived = _waived };
        _pending.Enqueue(new Pending(proposal, await _replay.AnswerAsync(proposal)));
        StartWhatSurelyFits();
    }

    internal async Task<Iteration> NextAsync()
    {
        Pending pending = _pending.Dequeue();
        Iteration iteration = pending.Recorded ?? await RecordAsync(pending);
        Progress = iteration.Progress;
        if (pending.Recorded is not null)
            _clock.ResumeFrom(Progress.Elapsed);
        Evidence.Add(iteration);
        if (_whole.SeeksFewest)
            _inFocus = Ranking.Advance(_inFocus, iteration.Proposal, iteration.Trials, (_, _) => default);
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
            left -= pending.Proposal.MostSolves(Request.Samples.Count);
            if (left >= 0 && pending.Recorded is null)
                pending.Scoring ??= pending.Proposal.ScoreAsync(_scorer, Request, long.MaxValue, _clock.Token);
        }
    }

    private async Task<Iteration> RecordAsync(Pending pending)
    {
        EnforceTimeLimit();
        Proposal proposal = pending.Proposal;
        pending.Scoring ??= proposal.ScoreAsync(_scorer, Request, Unspent, _clock.Token);
        Scored scored = await pending.Scoring ?? throw new BudgetSpentException();
        Progress after = _wholeRanking.Advance(Progress, proposal, scored.Trials, (i, _) => scored.Measures[i]) with
        {
            Solves = Progress.Solves + scored.Solves,
            Elapsed = _clock.Elapsed,
            StartMaxGap = Progress.Iterations == 0 ? scored.Measures[0].MaxGap : Progress.StartMaxGap,
        };
        var iteration = new Iteration(proposal, scored.Trials, proposal.Choose(scored.Trials), after)
        {
            IsCutShort = scored.IsCutShort,
        };
        await _journal.AppendAsync(iteration);
        return iteration;
    }

    /// <summary>The limit spares the start layout, so that every run has a result.</summary>
    private void EnforceTimeLimit()
    {
        if (Progress.Best is not null)
            _clock.EnforceLimit();
    }

    private sealed record Pending(Proposal Proposal, Iteration? Recorded)
    {
        public Task<Scored?>? Scoring { get; set; }
    }
}
