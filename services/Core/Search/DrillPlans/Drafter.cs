using FixtureMesh.Domain;
using FixtureMesh.Mechanics.DrillPlans;

namespace FixtureMesh.Search.DrillPlans;

/// <summary>Drafts whole plans, stretch by stretch.</summary>
internal sealed class Drafter(PlanSession session)
{
    /// <summary>
    /// Holes that were given up may be within reach once others are drilled, so they get more passes.
    /// </summary>
    private const int MostPasses = 3;

    /// <summary>
    /// Once a hole has been given up, most of the work goes into dead ends, so the beam is kept narrow.
    /// </summary>
    private const int WidthWhenStuck = 3;

    private int _improvements;

    /// <summary>What a draft is judged by before it is arranged and confirmed. Lower is better.</summary>
    public static (int Unfinished, int Pilots, int Fastenings) CostOf(PlanTask draft) => (
        draft.Rules.UndrilledBy(draft.Steps).Length + (draft.Rules.FirstFaultOf(draft.Steps) is null ? 0 : 1),
        draft.Rules.Pilots.Count,
        draft.Steps.CountOf(PlanAction.Fasten));

    public async Task<PlanTask> DraftAsync(PlanTask task, Drafting drafting)
    {
        for (int pass = 0; pass < MostPasses; pass++)
        {
            int before = task.Steps.Count;
            task = await PassAsync(task, drafting);
            if (task.Steps.Count == before || CostOf(task).Unfinished == 0)
                break;
            drafting = Narrowed(drafting);
        }

        return task;
    }

    public async Task<PlanTask> ImproveAsync(PlanTask draft, int rounds)
    {
        long seed = unchecked(session.Request.Search.Seed * 1009 + _improvements++);
        return draft with { Steps = (await session.ImproveAsync(draft, rounds, seed)).Steps };
    }

    private static Drafting Narrowed(Drafting drafting) =>
        drafting with { Width = Math.Min(drafting.Width, WidthWhenStuck) };

    private static string ReasonFor(PlanTask task, Drafting drafting)
    {
        string route = drafting.Route switch
        {
            PlanRoute.Forward => "from the start of the joint",
            PlanRoute.Backward => "from the end of the joint",
            _ => "wherever a fastener gains most",
        };
        string plans = drafting.Width == 1 ? "one plan" : $"{drafting.Width} plans";
        string pilots = drafting.AddsPilots ? ", with more pilots where they are needed" : "";
        return $"follow {plans} {route}{pilots}; {task.Rules.UndrilledBy(task.Steps).Length} holes are left";
    }

    private async Task<PlanTask> PassAsync(PlanTask task, Drafting drafting)
    {
        while (HasGoals(task, drafting))
        {
            PlanStretch stretch = await session.ExtendAsync(task, drafting, ReasonFor(task, drafting));
            if (stretch.IsEmpty)
                break;
            PlanRules rules = task.Rules.WithPilots(stretch.NewPilots);
            task = task with { Steps = [.. task.Steps, .. stretch.Steps], Rules = rules };
            if (stretch.GivenUp.Length > 0)
                drafting = Narrowed(drafting) with { GivenUp = [.. drafting.GivenUp, .. stretch.GivenUp] };
        }

        return task;
    }

    private static bool HasGoals(PlanTask task, Drafting drafting)
    {
        HoleStates holes = new HoleStates(task.Rules).After(task.Steps);
        return Enumerable.Range(0, task.Rules.Holes).Except(drafting.GivenUp).Any(holes.IsUnfinished);
    }
}
