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
    private readonly SearchClock _clock;
    private readonly Queue<Pending> _pending = [];
    private Progress _inFocus = Progress.None;
    private long _reservedSolves;
    private bool _isReplaying = true;

    private SearchSession(SearchRequest request, ILayoutScorer scorer, IJournal journal, SearchClock clock)
    {
        (_whole, Request, _scorer, _journal, _clock) = (request, request, scorer, journal, clock);
        _wholeRanking = Ranking = new Ranking(request);
        Random = new SeededRandom(request.Seed);
    }

    /// <summary>What the method is to search for now: the whole request, or one count of a search for the fewest.</summary>
    public SearchRequest Request { get; private set; }

    public Ranking Ranking { get; private set; }

    public SeededRandom Random { get; }

    public Progress Progress { get; private set; } = Progress.None;

    /// <summary>The best layout so far for <see cref="Request"/>. A method's first iteration scores a start layout, so after it there is one.</summary>
    public Standing Best => (_whole.SeeksFewest ? _inFocus : Progress).Best ?? throw new InvalidOperationException("No layout has been scored.");

    /// <summary>The proposals that are submitted and not yet decided.</summary>
    internal int UnderWay => _pending.Count;

    /// <summary>Set by a method that has shown that no layout is better than <see cref="Best"/>.</summary>
    internal bool IsProven { get; set; }

    /// <summary>Runs a method to its end. Iterations that the journal already holds are replayed, not solved.</summary>
    public static async Task<SearchResult> RunAsync(
        Func<SearchSession, Task> method, SearchRequest request, ILayoutScorer scorer, IJournal journal, TimeProvider time, CancellationToken cancellation)
    {
        using var clock = new SearchClock(request.TimeLimit, time, cancellation);
        var session = new SearchSession(request, scorer, journal, clock);
        try
        {
            await method(session);
            return new SearchResult(StopReason.Completed, session.Progress, session.IsProven);
        }
        catch (SearchStoppedException stop)
        {
            return new SearchResult(stop.Reason, session.Progress, false);
        }
        catch (OperationCanceledException) when (clock.IsOutOfTime)
        {
            return new SearchResult(StopReason.TimeLimit, session.Progress, false);
        }
    }

    /// <summary>Turns to one number of fasteners. The method then keeps to its own budget, and the session to the caller's.</summary>
    internal void Focus(int fasteners)
    {
        Layout? start = _whole.Start?.Count == fasteners && Progress.Best is null ? _whole.Start : null;
        Request = _whole with { Fasteners = fasteners, SeeksFewest = false, Start = start, MaxSolves = null, TimeLimit = null };
        (Ranking, _inFocus, IsProven) = (new Ranking(Request), Progress.None, false);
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
    internal Task<double[]> WorstGapsAsync(Layout layout) => _scorer.WorstGapsAsync(layout, Request.Samples, _clock.Token);

    internal async Task<Iteration> DecideAsync(Proposal proposal)
    {
        await SubmitAsync(proposal);
        return await NextAsync();
    }

    /// <summary>Begins to score a proposal. <see cref="NextAsync"/> returns the decisions in the same order.</summary>
    internal async ValueTask SubmitAsync(Proposal proposal)
    {
        // The budget is never overrun: a proposal is cut to the candidates that fit even if none is abandoned.
        int samples = Request.Samples.Count;
        Proposal? fitting = proposal.Within((_whole.MaxSolves ?? long.MaxValue) - Progress.Solves - _reservedSolves, samples);
        var pending = new Pending(fitting ?? proposal, fitting?.MostSolves(samples) ?? 0, IsCut: !ReferenceEquals(fitting, proposal));
        _reservedSolves += pending.ReservedSolves;
        _pending.Enqueue(pending);
        if (fitting is null)
            return;

        pending.Recorded = _isReplaying ? await _journal.ReadNextAsync() : null;
        _isReplaying = pending.Recorded is not null;
        if (!_isReplaying)
            pending.Scoring = fitting.ScoreAsync(_scorer, Request, _clock.Token);
    }

    internal async Task<Iteration> NextAsync()
    {
        Pending pending = _pending.Dequeue();
        _reservedSolves -= pending.ReservedSolves;
        Iteration? iteration = pending.Recorded is not null ? Replay(pending) : pending.Scoring is not null ? await RecordAsync(pending) : null;
        if (iteration is not null && _whole.SeeksFewest)
            _inFocus = Ranking.Advance(_inFocus, iteration.Proposal.Base, iteration.Trials, (_, _) => default);
        return iteration is null || pending.IsCut ? throw new SearchStoppedException(StopReason.SolveBudget) : iteration;
    }

    private Iteration Replay(Pending pending)
    {
        Iteration recorded = pending.Recorded!;
        if (!recorded.Proposal.Base.Equals(pending.Proposal.Base) || !pending.Proposal.IsAnsweredBy(recorded))
            throw new HistoryMismatchException(recorded.Progress.Iterations);
        Progress = recorded.Progress;
        _clock.ResumeFrom(Progress.Elapsed);
        return recorded;
    }

    private async Task<Iteration> RecordAsync(Pending pending)
    {
        // The time limit spares the start layout, so that every run has a result.
        if (Progress.Best is not null)
            _clock.EnforceLimit();
        Proposal proposal = pending.Proposal;
        (Trial[] trials, Measures[] measures, long solves) = await pending.Scoring!;
        Progress = _wholeRanking.Advance(Progress, proposal.Base, trials, (index, _) => measures[index]) with
        {
            Solves = Progress.Solves + solves,
            Elapsed = _clock.Elapsed,
            StartMaxGap = Progress.Iterations == 0 ? measures[0].MaxGap : Progress.StartMaxGap,
        };
        var iteration = new Iteration(proposal, trials, proposal.Choose(trials), Progress);
        await _journal.AppendAsync(iteration);
        return iteration;
    }

    private sealed record Pending(Proposal Proposal, long ReservedSolves, bool IsCut)
    {
        public Iteration? Recorded { get; set; }

        public Task<Scored>? Scoring { get; set; }
    }
}
