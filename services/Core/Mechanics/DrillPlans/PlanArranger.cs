using FixtureMesh.Domain;

namespace FixtureMesh.Mechanics.DrillPlans;

/// <summary>
/// Puts a plan's steps into few stages. Each stage makes every change of fasteners that is ready, and then drills
/// every hole that is safe.
/// <para>
/// A fastener that comes early can lever a gap open. So each step has a reach: a change waits for the steps that came
/// before it in the given plan, if they are within the reach of either. A step that fails gets a longer reach, and the
/// stages are tried again. At the longest reach they would be the given plan.
/// </para>
/// </summary>
internal sealed class PlanArranger(Worksite site, Surroundings near, bool triesEachFastener)
{
    private const int MostAttempts = 24;

    /// <summary>The first reach of a step that has failed, and of a removal, takes in so many neighbours.</summary>
    private const int NeighboursOfAFailure = 4, NeighboursOfARemoval = 8;

    private PlanRules Rules => site.Task.Rules;

    /// <param name="unfastened">The aircraft before the first step.</param>
    public async Task<PlanStep[]> RunAsync(PlanStep[] given, Clamping[] unfastened)
    {
        PlanStep[] best = await ArrangeAsync(given, unfastened, MostAttempts) ?? InWalkingOrder(given);
        for (int index = best.Length - 1; index >= 0; index--)
        {
            if (Without(best, index) is { } fewer && await ArrangeAsync(fewer, unfastened, attempts: 1) is { } pruned)
            {
                bool isBetter = pruned.CountOf(PlanAction.Fasten) < best.CountOf(PlanAction.Fasten)
                    || pruned.Stages() <= best.Stages();
                (best, index) = isBetter ? (pruned, pruned.Length) : (best, index);
            }
        }

        return best;
    }

    /// <summary>The plan without one change, if that may be idle. A fastening takes its removal with it.</summary>
    private PlanStep[]? Without(PlanStep[] steps, int index)
    {
        PlanStep step = steps[index];
        if (step.Drills || (step.Action == PlanAction.Fasten && !triesEachFastener))
            return null;
        PlanStep undoing = step.Action == PlanAction.Fasten ? PlanStep.Remove(step.Hole) : PlanStep.Fasten(step.Hole);
        int undone = Array.IndexOf(steps, undoing, index);
        PlanStep[] fewer = [.. steps.Where((_, other) => other != index && other != undone)];
        return Rules.FirstFaultOf(fewer)?.Kind == Rules.FirstFaultOf(steps)?.Kind ? fewer : null;
    }

    /// <summary>Drilling changes nothing, so the holes of one stage may come in any order.</summary>
    private PlanStep[] InWalkingOrder(PlanStep[] steps) =>
    [
        .. steps.Zip(steps.StageNumbers())
            .OrderBy(step => (step.Second, step.First.Drills ? near.PlaceAlong(step.First.Hole) : -1))
            .Select(step => step.First),
    ];

    private async Task<PlanStep[]?> ArrangeAsync(PlanStep[] given, Clamping[] unfastened, int attempts)
    {
        double FirstReachOf(PlanStep step) => step.Action == PlanAction.Remove
            ? Math.Max(near.RadiusOf(step.Hole, NeighboursOfARemoval), Rules.Spacing?.Spacing ?? 0)
            : 0;
        var order = new StageOrder(given, Array.ConvertAll(given, FirstReachOf), near, Rules);
        for (int attempt = 0; attempt < attempts; attempt++)
        {
            (List<PlanStep> staged, int[] failed) = await StageAsync(order, unfastened);
            if (Tune.Get("V", 0) > 0 && attempts > 1) Console.Error.WriteLine($"attempt {attempt} staged {staged.Count}/{given.Length} stages {staged.Stages()} failed {failed.Length}");
            if (failed.Length == 0)
                return staged.Count == given.Length ? [.. staged] : null;
            foreach (int step in failed)
                order.Widen(step, least: near.RadiusOf(given[step].Hole, NeighboursOfAFailure));
        }

        return null;
    }

    /// <summary>Returns the steps as far as they get, and the indexes of those that fail.</summary>
    private async Task<(List<PlanStep> Staged, int[] Failed)> StageAsync(StageOrder order, Clamping[] aircraft)
    {
        List<PlanStep> staged = [];
        order.Begin();
        for (bool isFirst = true; order.TakeChanges() is var changes && (changes.Length > 0 || isFirst); isFirst = false)
        {
            int[] tried = [.. changes, .. order.FreeHoles()];
            (bool[] areSafe, aircraft) = await site.TryAsync(aircraft, Array.ConvertAll(tried, order.StepAt));
            if (changes.Where((_, place) => !areSafe[place]).ToArray() is [_, ..] overALimit)
                return (staged, overALimit);
            int[] drilled = [.. tried.Where((_, place) => place >= changes.Length && areSafe[place])];
            order.Drill(drilled);
            staged.AddRange(changes.Concat(drilled).Select(order.StepAt));
        }

        return (staged, order.Failures());
    }
}
