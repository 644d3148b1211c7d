using FixtureMesh.Mechanics.DrillPlans;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.DrillPlans;

/// <param name="MorePilots">Holes that, as further pilots, would let every hole be drilled.</param>
public sealed record PlanResult(StopReason StopReason, PlanProgress Progress, int[] MorePilots);

/// <summary>Searches for a drill plan, or confirms one that is given.</summary>
public sealed class DrillPlanner
{
    /// <summary>Raise this with any change to what the search asks for, or to what the solver suggests.</summary>
    public const int Version = 1;

    private readonly PlanSession _session;
    private readonly PlanRequest _request;
    private readonly Drafter _drafter;
    private readonly DraftRounds _rounds;

    private DrillPlanner(PlanSession session) =>
        (_session, _request, _drafter, _rounds) = (session, session.Request, new(session), new(session.Request));

    public static async Task<PlanResult> RunAsync(
        PlanRequest request, IPlanSolver solver, IPlanJournal journal, TimeProvider time, CancellationToken cancellation)
    {
        using var clock = new SearchClock(request.Search.TimeLimit, time, cancellation);
        clock.ResumeFrom(journal.Recorded.Elapsed);
        var session = new PlanSession(request, solver, journal, clock, Version);
        StopReason reason = StopReason.Completed;
        try
        {
            await new DrillPlanner(session).SearchAsync();
        }
        catch (OperationCanceledException) when (clock.IsOutOfTime)
        {
            reason = StopReason.TimeLimit;
        }

        bool lacksHoles = session.Progress.Best!.Undrilled.Length > 0;
        IEnumerable<int> pilots = lacksHoles ? session.WithMorePilots?.Pilots.Holes ?? [] : [];
        return new PlanResult(reason, session.Progress, [.. pilots.Except(request.Rules.Pilots.Holes)]);
    }

    private async Task SearchAsync()
    {
        if (_request.Given is { } given)
        {
            await _session.ConfirmAsync(_request.Task with { Steps = given }, "solve every step of the given plan");
            return;
        }

        PlanTask task = _request.Search.Assurance is null ? _request.Task : await WithMarginsAsync();
        Confirmed? best = await BestOfAsync(task, _rounds.Usual);
        if (best!.Plan.Undrilled.Length > 0 && !_request.SeeksFewestPilots && task.Margins.Count == 0)
            await SuggestPilotsAsync();
        await BestOfAsync(task, _rounds.Further, toBeat: best.Plan);
    }

    /// <summary>Returns the best of the plans that it confirms. A draft that is worse than an earlier one is not.</summary>
    private async Task<Confirmed?> BestOfAsync(PlanTask task, IEnumerable<Drafting> rounds, ScoredPlan? toBeat = null)
    {
        Confirmed? best = null;
        foreach (Drafting round in rounds)
        {
            PlanTask draft = await DraftAsync(task, round, _request.SeeksFewestPilots);
            if (toBeat is not null && !MayBeat(draft, toBeat))
                continue;
            Confirmed confirmed = await FinishAsync(draft, triesMorePilots: false);
            if (confirmed.Plan.IsBetterThan(toBeat, _request.Search.Target))
                (best, toBeat) = (confirmed, confirmed.Plan);
        }

        return best;
    }

    private bool MayBeat(PlanTask draft, ScoredPlan plan)
    {
        PlanTask known = draft with { Steps = plan.Steps, Rules = draft.Rules with { Pilots = plan.Pilots } };
        return plan.ShortfallFrom(_request.Search.Assurance) > 0 || Drafter.CostOf(draft).CompareTo(Drafter.CostOf(known)) <= 0;
    }

    private Task<PlanTask> DraftAsync(PlanTask task, Drafting round, bool addsPilots) => addsPilots
        ? new PilotSearch(_drafter, _rounds.Quick).DraftAsync(task, round, !PlanScorer.SearchesInPatches(_request.Search.Joint))
        : _drafter.DraftAsync(task, round);

    private async Task<Confirmed> FinishAsync(PlanTask draft, bool triesMorePilots)
    {
        PlanStretch arranged = await _session.ArrangeAsync(draft);
        string reason = triesMorePilots ? "solve every step of a plan with more pilots" : "solve every step of the plan";
        return await _session.ConfirmAsync(draft with { Steps = arranged.Steps }, reason, triesMorePilots);
    }

    private async Task SuggestPilotsAsync()
    {
        foreach (Drafting round in _rounds.ForPilots)
        {
            PlanTask draft = await DraftAsync(_request.Task, round, addsPilots: true);
            if (Drafter.CostOf(draft).Unfinished > 0)
                continue;

            // Another route may finish with the pilots as they are, and is then a result.
            await FinishAsync(draft, triesMorePilots: draft.Rules.Pilots.Count > _request.Rules.Pilots.Count);
        }
    }

    /// <summary>Returns the task whose quick plan did best on the draws.</summary>
    private async Task<PlanTask> WithMarginsAsync()
    {
        var margins = new HoleMargins(_request);
        (PlanTask Task, ScoredPlan? Plan) best = (_request.Task, null);
        for (PlanTask? task = _request.Task; task is not null;)
        {
            Confirmed confirmed = (await BestOfAsync(task, [_rounds.Quick]))!;
            if (task.Margins.Count == 0 && confirmed.Draws.Length == 0)
                confirmed = (await BestOfAsync(task, _rounds.Usual.Skip(1), confirmed.Plan)) ?? confirmed;
            best = confirmed.Plan.IsBetterThan(best.Plan, _request.Search.Target) ? (task, confirmed.Plan) : best;
            task = margins.After(confirmed);
        }

        return best.Task;
    }
}
