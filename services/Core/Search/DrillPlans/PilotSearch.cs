using FixtureMesh.Domain;
using FixtureMesh.Mechanics.DrillPlans;

namespace FixtureMesh.Search.DrillPlans;

/// <summary>Drafts a plan with few more pilots than its task has.</summary>
/// <param name="quick">How a plan is drafted to learn whether some pilots are enough.</param>
internal sealed class PilotSearch(Drafter drafter, Drafting quick)
{
    /// <summary>Adds pilots wherever the draft comes no further. Some of the early ones may then be needless.</summary>
    /// <param name="triesWithoutEach">Whether a draft is cheap enough to make one for each new pilot.</param>
    public async Task<PlanTask> DraftAsync(PlanTask task, Drafting round, bool triesWithoutEach)
    {
        PlanTask best = await drafter.DraftAsync(task, round with { AddsPilots = true });
        int[] added = [.. best.Rules.Pilots.Holes.Except(task.Rules.Pilots.Holes)];
        if (!triesWithoutEach || Drafter.CostOf(best).Unfinished > 0)
            return best;
        foreach (int pilot in added.Where(pilot => best.Rules.Pilots.Contains(pilot)))
        {
            PlanRules fewer = best.Rules with { Pilots = best.Rules.Pilots.After(Move.Free(pilot)) };
            best =
                Better(best, await drafter.DraftAsync(task with { Rules = fewer }, quick with { Route = round.Route }));
        }

        // With all its pilots there from the start, a plan may need fewer fastenings.
        return added.Length > 0
            ? Better(best, await drafter.DraftAsync(task with { Rules = best.Rules }, round))
            : best;
    }

    private static PlanTask Better(PlanTask known, PlanTask other) =>
        Drafter.CostOf(other).CompareTo(Drafter.CostOf(known)) < 0 ? other : known;
}
