using FixtureMesh.Domain;
using FixtureMesh.Mechanics.DrillPlans;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.DrillPlans;

/// <summary>
/// Makes a search's calls, records them, and keeps the best plan. A resumed search is given the recorded stretches in
/// place of new ones. If the record does not fit, the search goes on without it, and keeps its best plan.
/// </summary>
internal sealed class PlanSession(
    PlanRequest request, IPlanSolver solver, IPlanJournal journal, SearchClock clock, int version)
{
    private bool _isReplaying = journal.Recorded.MethodVersion == version;

    public PlanRequest Request => request;

    public PlanProgress Progress { get; private set; } = journal.Recorded with { MethodVersion = version };

    /// <summary>Of the plans that have more pilots than the request, the sound one with the fewest.</summary>
    public ScoredPlan? WithMorePilots { get; private set; }

    public Task<PlanStretch> ExtendAsync(PlanTask task, Drafting drafting, string reason) =>
        SuggestAsync("draft", reason, () => solver.ExtendAsync(task, drafting, clock.Token));

    public Task<PlanStretch> ImproveAsync(PlanTask task, int rounds, long seed) => SuggestAsync(
        "improve",
        $"try {rounds} changes to a draft of {task.Steps.CountOf(PlanAction.Fasten)} fastenings, to find fewer",
        () => solver.ImproveAsync(task, rounds, seed, clock.Token));

    public Task<PlanStretch> ArrangeAsync(PlanTask task) =>
        SuggestAsync("arrange", "group the steps into fewer stages", () => solver.ArrangeAsync(task, clock.Token));

    /// <summary>Solves a plan on the whole joint and, if it is sound and errors count, on the search's draws.</summary>
    public async Task<Confirmed> ConfirmAsync(PlanTask task, string reason, bool triesMorePilots = false)
    {
        PlanStep[] steps = [.. task.Steps], allowed = task.Rules.AllowedPartOf(task.Steps);
        int[] samples = [.. request.Search.Samples];
        var walk =
            new PlanWalk(allowed, await solver.WalkAsync(allowed, request.Criterion, samples, null, clock.Token));
        ScoredPlan plan = ScoredPlan.Of(steps, task.Rules, walk, request.Search);
        bool isTried = plan.IsSound(request.Search.Target) && request.Given is null && !triesMorePilots;
        WalkedAircraft[] draws = isTried ? await PlanTrials.RunAsync(request, solver, steps, clock.Token) : [];
        plan = plan with
        {
            Trial = (draws.Length, draws.Count(draw => draw.Outcome.Meets(request.Search.Target))),
            Iteration = Progress.Iterations + 1,
        };
        if (triesMorePilots && plan.DoesWithFewerPilotsThan(WithMorePilots, request.Search.Target))
            WithMorePilots = plan;
        if (await RecallAsync("confirm", reason) is null)
        {
            bool isBest = !triesMorePilots && plan.IsBetterThan(Progress.Best, request.Search.Target);
            Advance((long)allowed.Length * (samples.Length + draws.Length), isBest ? plan : Progress.Best);
            await journal.AppendAsync(
                new("confirm", reason, Progress) { Scored = plan, TriesMorePilots = triesMorePilots });
        }

        return new Confirmed(plan, walk, draws);
    }

    private async Task<PlanStretch> SuggestAsync(string phase, string reason, Func<Task<PlanStretch>> call)
    {
        if (await RecallAsync(phase, reason) is { Stretch: { } recorded })
            return recorded;
        if (Progress.Best is not null)
            clock.EnforceLimit();
        PlanStretch stretch = await call();
        Advance(stretch.Solves, Progress.Best);
        await journal.AppendAsync(new PlanIteration(phase, reason, Progress) { Stretch = stretch });
        return stretch;
    }

    private async Task<PlanIteration?> RecallAsync(string phase, string reason)
    {
        PlanIteration? next = _isReplaying ? await journal.ReadNextAsync() : null;
        _isReplaying =
            next is not null && (next.Phase, next.Reason, next.Progress.MethodVersion) == (phase, reason, version);
        return _isReplaying ? next : null;
    }

    private void Advance(long solves, ScoredPlan? best) =>
        Progress = new PlanProgress(Progress.Iterations + 1, Progress.Solves + solves, clock.Elapsed, best, version);
}

/// <summary>A scored plan, with its steps on the measured samples and on the search's draws.</summary>
internal sealed record Confirmed(ScoredPlan Plan, PlanWalk Measured, WalkedAircraft[] Draws);
