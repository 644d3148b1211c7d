using FixtureMesh.Domain;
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
        PlanRequest request, IPlanSolver solver, IPlanJournal journal, TimeProvider time,
        CancellationToken cancellation)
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

        int[] morePilots = request.MorePilotsFor(session.Progress.Best!, session.WithMorePilots);
        return new PlanResult(reason, session.Progress, morePilots);
    }

    private async Task SearchAsync()
    {
        if (_request.Given is { } given)
        {
            await _session.ConfirmAsync(_request.Task with { Steps = given }, "solve every step of the given plan");
            return;
        }

        (PlanTask task, Confirmed? best) =
            _request.Search.Assurance is null ? (_request.Task, null) : await WithMarginsAsync();
        best = await BestOfAsync(task, _rounds.Usual.Skip(best is null || _rounds.Usual.Count() == 1 ? 0 : 1), best);
        if (best.Plan.Undrilled.Length > 0 && !_request.SeeksFewestPilots)
            await SuggestPilotsAsync();
        else if (_rounds.LastRepairs > 0)
            best = await BetterOfAsync(await _drafter.ImproveAsync(TaskOf(best.Plan, task), _rounds.LastRepairs), best);
        await BestOfAsync(task, _rounds.Further, best);
    }

    private static PlanTask TaskOf(ScoredPlan plan, PlanTask task) =>
        task with { Steps = plan.Steps, Rules = task.Rules with { Pilots = plan.Pilots } };

    private async Task<Confirmed> BestOfAsync(PlanTask task, IEnumerable<DraftRound> rounds, Confirmed? best)
    {
        foreach (DraftRound round in rounds)
            best = await BetterOfAsync(await DraftAsync(task, round, _request.SeeksFewestPilots), best);
        return best!;
    }

    /// <summary>A draft is arranged and confirmed only if it may beat the best plan.</summary>
    private async Task<Confirmed> BetterOfAsync(PlanTask draft, Confirmed? best)
    {
        bool isBeaten = best is { Plan.Fault: null }
            && (best.Draws.Length == 0 || best.Plan.ShortfallFrom(_request.Search.Assurance) == 0)
            && Drafter.CostOf(draft).CompareTo(Drafter.CostOf(TaskOf(best.Plan, draft))) > 0;
        Confirmed confirmed = isBeaten ? best! : await FinishAsync(draft, isAResult: true);
        return confirmed.Plan.IsBetterThan(best?.Plan, _request.Search.Target) ? confirmed : best!;
    }

    private async Task<PlanTask> DraftAsync(PlanTask task, DraftRound round, bool addsPilots)
    {
        bool isSmall = !PlanSizes.IsLarge(_request.Search.Joint);
        PlanTask draft = addsPilots
            ? await new PilotSearch(_drafter, _rounds.Quick).DraftAsync(task, round.Drafting, triesWithoutEach: isSmall)
            : await _drafter.DraftAsync(task, round.Drafting);
        bool isWorthIt = round.Repairs > 0 && Drafter.CostOf(draft).Unfinished == 0;
        return isWorthIt ? await _drafter.ImproveAsync(draft, round.Repairs) : draft;
    }

    /// <param name="isAResult">
    /// Otherwise it is one only if it turns out to need no more pilots than the request has.
    /// </param>
    private async Task<Confirmed> FinishAsync(PlanTask draft, bool isAResult)
    {
        PlanStep[] steps = (await _session.ArrangeAsync(draft)).Steps;
        IEnumerable<int> fastenedFirst =
            steps.DistinctBy(step => step.Hole).Where(step => !step.Drills).Select(step => step.Hole);
        draft = draft with { Steps = steps, Rules = _request.Rules.WithPilots(fastenedFirst) };
        bool triesMorePilots = !isAResult && draft.Rules.Pilots.Count > _request.Rules.Pilots.Count;
        string reason =
            triesMorePilots ? "solve every step of a plan with more pilots" : "solve every step of the plan";
        return await _session.ConfirmAsync(draft, reason, triesMorePilots);
    }

    private async Task SuggestPilotsAsync()
    {
        foreach (DraftRound round in _rounds.ForPilots)
        {
            PlanTask draft = await DraftAsync(_request.Task, round, addsPilots: true);
            if (Drafter.CostOf(draft).Unfinished == 0)
                await FinishAsync(draft, isAResult: false);
            if (_session.WithMorePilots?.Pilots.Count <= _request.Rules.Pilots.Count + 1)
                return;
        }
    }

    /// <summary>Returns the task whose quick plan did best on the draws, and that plan.</summary>
    private async Task<(PlanTask, Confirmed?)> WithMarginsAsync()
    {
        var margins = new HoleMargins(_request);
        (PlanTask Task, Confirmed? Found) best = (_request.Task, null);
        for (PlanTask? task = _request.Task; task is not null;)
        {
            Confirmed found = await BestOfAsync(task, [new(_rounds.Quick)], best: null);

            // The margins come from a plan that is whole, so the first one is worth every effort.
            if (best.Found is null && found.Draws.Length == 0)
                found = await BestOfAsync(task, _rounds.Usual.Select(round => round with { Repairs = 0 }), found);
            best = found.Plan.IsBetterThan(best.Found?.Plan, _request.Search.Target) ? (task, found) : best;
            task = margins.After(found);
        }

        return best;
    }
}
