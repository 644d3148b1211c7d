using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.DrillPlans;

/// <summary>
/// Improves a plan by ruin and recreate. It works on a plan that has one fastening too few. A round takes out a few
/// neighbouring fasteners, keeps the steps that are still safe, and has a narrow beam place as many again. A hole that
/// stays undrilled gains weight, so the shortfall moves around the joint until it meets some slack.
/// </summary>
/// <param name="start">
/// The holes before the plan's first step, and <paramref name="aircraft"/> the aircraft then.
/// </param>
internal sealed class PlanImprover(Worksite site, Surroundings near, HoleStates start, Clamping[] aircraft, long seed)
{
    private const int MostRuined = 3;

    /// <summary>One round in so many ruins more, and has a wider beam.</summary>
    private const int RoundsPerWideOne = 6, RuinedInAWideOne = 4, WideBeam = 3;

    /// <summary>A round is taken even if it loses so much promise.</summary>
    private const double Slack = 0.1;

    /// <summary>The share of the rounds that begin at a hole that is undrilled.</summary>
    private const double Focus = 0.6;

    /// <summary>What such a hole's weight gains in a round, and the share of its gains that a weight keeps.</summary>
    private const double WeightGain = 0.2, WeightKept = 0.98;

    private readonly SeededRandom _random = new(seed);
    private readonly double[] _weights = [.. Enumerable.Repeat(1.0, start.Rules.Holes)];

    public async Task<PlanStep[]> RunAsync(PlanStep[] best, int rounds)
    {
        HoleStates end = start.After(best);
        int[] goals = [.. near.Holes.Where(hole => start.IsUnfinished(hole) && !end.IsUnfinished(hole))];
        (PlanStep[] Steps, Draft? Last) current = (best, null);
        for (int round = 0; round < rounds && best.CountOf(PlanAction.Fasten) > 0; round++)
        {
            int[] unfinished = Array.FindAll(goals, hole => current.Last?.Misses(hole) == true);
            int centre = _random.Pick(unfinished.Length > 0 && _random.Uniform() < Focus ? unfinished : near.Holes);
            (int count, int width) = round % RoundsPerWideOne == RoundsPerWideOne - 1
                ? (RuinedInAWideOne, WideBeam)
                : (1 + _random.Below(MostRuined), 1);
            (PlanStep[] kept, Clamping[] after) = await StillSafeOfAsync(Ruined(current.Steps, centre, count));
            Draft last = await RecreateAsync(kept, after, goals, best.CountOf(PlanAction.Fasten) - 1, width);
            PlanStep[] steps = [.. kept, .. last.Lineage().SelectMany(draft => draft.Steps)];
            if (last.Aim is null)
                (best, current) = (steps, (steps, null));
            else if (current.Last is null || PromiseOf(last, goals) >= PromiseOf(current.Last, goals) - Slack)
                current = (steps, last);
            foreach (int hole in goals)
                _weights[hole] =
                    1 + WeightKept * (_weights[hole] - 1) + (current.Last?.Misses(hole) == true ? WeightGain : 0);
        }

        return best;
    }

    private double PromiseOf(Draft draft, int[] goals) =>
        goals.Sum(hole => _weights[hole] * DraftGoals.CreditFor(draft.Holes, hole, draft.Outlooks[hole].Excess));

    /// <summary>The removals after the last fastening go too, since the pilots must help the new fasteners.</summary>
    private PlanStep[] Ruined(PlanStep[] plan, int centre, int count)
    {
        HashSet<int> fastened = [.. plan.Where(step => step.Action == PlanAction.Fasten).Select(step => step.Hole)];
        int[] nearest = [.. near.Around(centre).Where(fastened.Contains).Take(count + 1)];
        int[] ruined = [.. _random.Shuffled(nearest).Take(count)];
        int lastFastening = Array.FindLastIndex(plan, step => step.Action == PlanAction.Fasten);
        bool IsKept(PlanStep step, int index) =>
            step.Drills || !(ruined.Contains(step.Hole) || (step.Action == PlanAction.Remove && index > lastFastening));
        return [.. plan.Where(IsKept)];
    }

    /// <summary>Leaves out the steps that fail, and those that have relied on them, until the rest is safe.</summary>
    private async Task<(PlanStep[] Steps, Clamping[] After)> StillSafeOfAsync(PlanStep[] steps)
    {
        for (steps = Allowed(steps); ;)
        {
            (double[] excesses, Clamping[] after) = await site.TryAsync(aircraft, steps);
            PlanStep[] safe = Allowed(steps.Where((_, index) => excesses[index] <= 0));
            if (safe.Count(step => !step.Drills) == steps.Count(step => !step.Drills))
                return (safe, after);
            steps = safe;
        }
    }

    private PlanStep[] Allowed(IEnumerable<PlanStep> steps)
    {
        HoleStates holes = start.After([]);
        List<PlanStep> allowed = [];
        foreach (PlanStep step in steps.Where(step => holes.FaultOf(step) == StepFaultKind.None))
        {
            holes.Take(step);
            allowed.Add(step);
        }

        return [.. allowed];
    }

    /// <summary>Adds fasteners until the goals are finished, or the plan has so many fastenings.</summary>
    private async Task<Draft> RecreateAsync(PlanStep[] kept, Clamping[] after, int[] goals, int fastenings, int width)
    {
        HoleStates holes = start.After(kept);
        var drafting = new Drafting((PlanRoute)_random.Below(2), width, Seed: 1 + _random.Below(int.MaxValue - 1));
        var left = new DraftGoals(goals.Where(holes.IsUnfinished), near, drafting, _weights);
        var beam = new DraftBeam(site, left, near, drafting);
        return await beam.FinishAsync(
            await beam.BeginAsync(holes, after), fastenings - kept.CountOf(PlanAction.Fasten));
    }
}
