using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.DrillPlans;

/// <summary>
/// Finds the next steps of a plan. On a large joint it searches on a patch, looks some fasteners ahead, and keeps the
/// first of them as far as the whole joint bears them out. So every step that it returns is safe on the whole joint.
/// </summary>
internal sealed class PlanExtender(Worksite whole, JointShape shape, Drafting drafting)
{
    /// <summary>A patch has so many holes that are unfinished, and so many others.</summary>
    private const int HolesAhead = 48, HolesBehind = 15;

    /// <summary>On a patch the beam looks so many fasteners ahead, and the last few of them are not kept.</summary>
    private const int Horizon = 10, Lookahead = 3;

    /// <summary>Of so many holes around a pilot, only one is fastened at the start.</summary>
    private const int HolesPerPilot = 12;

    /// <summary>The most pilots that are added at once to get a plan going.</summary>
    private const int MostNewPilots = 8;

    /// <summary>With a hole that cannot be reached, so many around it are given up.</summary>
    private const int HolesGivenUp = 6;

    private readonly Surroundings _all = new(shape);
    private readonly HoleStates _holes = new HoleStates(whole.Task.Rules).After(whole.Task.Steps);

    public async Task<PlanStretch> RunAsync()
    {
        bool IsGoal(int hole) => _holes.IsUnfinished(hole) && !drafting.GivenUp.Contains(hole);
        int[] goals = DraftGoals.InOrder(_all.Holes.Where(IsGoal), _all, drafting.Route);
        if (goals.Length == 0)
            return new PlanStretch([], [], [], 0);
        Clamping[] aircraft = await whole.ClampAsync(whole.Task.Steps);
        if (drafting.FastensPilotsFirst && whole.Task.Steps.Count == 0 && await PilotsAsync(aircraft) is [_, ..] pilots)
            return new PlanStretch(pilots, [], [], whole.Solves);
        if (!PlanSizes.IsLarge(shape))
            return await SearchAsync(whole, aircraft, _all, goals, drafting, int.MaxValue);

        int[] holes = HolesOfPatch(goals);
        goals = [.. goals.Intersect(holes)];
        if (goals.Length == 0)
            return new PlanStretch([], [], [.. _all.Around(holes[0]).Where(IsGoal).Take(HolesGivenUp)], whole.Solves);
        var near = new Surroundings(shape, holes);
        (Worksite patch, Clamping[] cut) =
            await whole.CutAsync(await whole.SolveAsync(aircraft), holes, _all.MarginAround(holes[0]));
        PlanStretch found = await SearchAsync(patch, cut, near, goals, drafting, Horizon);
        PlanStretch kept = await ConfirmAsync(found, aircraft);

        // A patch misjudges a loose part that is barely held, so the whole joint has the last word.
        if (kept.Steps.Length == 0)
            kept = await SearchAsync(whole, aircraft, near, goals, drafting with { Width = 1 }, Lookahead + 1);
        return kept with { Solves = whole.Solves + patch.Solves };
    }

    private static Draft LastToDrill(Draft draft) =>
        draft.Parent is { } parent && draft.Achieved <= parent.Achieved ? LastToDrill(parent) : draft;

    /// <summary>Leaves out the last fasteners, which were chosen with no regard to what follows them.</summary>
    private static Draft WithoutLookahead(Draft last, Draft root)
    {
        Draft draft = last;
        for (int dropped = 0; dropped < Lookahead && draft.Parent!.Achieved > root.Achieved; draft = draft.Parent)
            dropped += draft.Steps.CountOf(PlanAction.Fasten);
        return draft;
    }

    /// <summary>
    /// Fastens the pilots that stand apart, as far as the rules allow. A small kit has none to spare.
    /// </summary>
    private async Task<PlanStep[]> PilotsAsync(Clamping[] aircraft)
    {
        HoleStates holes = _holes.After([]);
        foreach (int pilot in holes.Rules.Pilots.Holes.OrderBy(_all.PlaceAlong))
        {
            bool standsApart = !_all.Around(pilot).Take(HolesPerPilot).Any(holes.IsFastened);
            if (standsApart && holes.FaultOf(PlanStep.Fasten(pilot)) == StepFaultKind.None)
                holes.Take(PlanStep.Fasten(pilot));
        }

        PlanStep[] steps =
            holes.Rules.MostInPlace < 2 * holes.InPlace.Count ? [] : [.. holes.InPlace.Select(PlanStep.Fasten)];
        (double[] excesses, _) = await whole.TryAsync(aircraft, steps);
        return [.. steps.TakeWhile((_, index) => excesses[index] <= 0)];
    }

    /// <summary>The patch lies around the existing hole that is nearest to the first goal.</summary>
    private int[] HolesOfPatch(int[] goals)
    {
        int aim = goals.FirstOrDefault(hole => !_holes.IsFastened(hole), goals[0]);
        int centre =
            _all.Around(aim).Take(drafting.AddsPilots ? HolesAhead : int.MaxValue).FirstOrDefault(_holes.Exists, aim);
        int[] around = _all.Around(centre);
        IEnumerable<int> ahead = around.Take(2 * HolesAhead).Where(_holes.AwaitsDrill).Take(HolesAhead);
        IEnumerable<int> behind = around.Where(hole => !_holes.AwaitsDrill(hole)).Take(HolesBehind);

        // With a kit, the fasteners to move are those that are farthest from the work.
        bool needsRoom = _holes.InPlace.Count + Horizon > _holes.Rules.MostInPlace;
        IEnumerable<int> movable = around.Reverse()
            .Where(hole => _holes.IsFastened(hole) && !_holes.Rules.Required.Contains(hole))
            .Take(needsRoom ? Horizon : 0);
        return [.. around.Take(HolesBehind).Union(ahead).Union(behind).Union(movable)];
    }

    private async Task<PlanStretch> SearchAsync(
        Worksite site, Clamping[] aircraft, Surroundings near, int[] holes, Drafting how, int horizon)
    {
        var goals = new DraftGoals(holes, near, how);
        var beam = new DraftBeam(site, goals, near, how);
        Draft root = await beam.BeginAsync(_holes, aircraft);
        BeamEnd end = await beam.RunAsync(root, horizon, mostNewPilots: 0);
        bool IsStill() => end.IsStuck && end.Draft.Achieved <= root.Achieved;
        for (int pilots = 1; how.AddsPilots && IsStill() && pilots <= MostNewPilots; pilots++)
            end = await beam.RunAsync(root, horizon, pilots);

        Draft last = end is { IsStuck: false, Draft.Aim: not null } ? WithoutLookahead(end.Draft, root) : end.Draft;
        PlanStep[] steps = [.. last.Lineage().SelectMany(draft => draft.Steps)];
        int[] givenUp =
            steps.Length == 0 ? [.. near.Around(root.Aim ?? holes[0]).Intersect(holes).Take(HolesGivenUp)] : [];
        return new PlanStretch(steps, last.NewPilots, givenUp, site.Solves);
    }

    /// <summary>Drops the holes that are not safe after all, and ends before a step that has relied on one.</summary>
    private async Task<PlanStretch> ConfirmAsync(PlanStretch found, Clamping[] aircraft)
    {
        (double[] excesses, _) = await whole.TryAsync(aircraft, found.Steps);
        PlanStep[] safe =
        [
            .. found.Steps.Zip(excesses)
                .TakeWhile(step => step.Second <= 0 || step.First.Drills)
                .Where(step => step.Second <= 0)
                .Select(step => step.First),
        ];
        PlanRules rules = whole.Task.Rules.WithPilots(found.NewPilots);
        PlanStep[] kept = rules.AllowedPartOf([.. whole.Task.Steps, .. safe])[whole.Task.Steps.Count..];
        bool Achieves(PlanStep step) =>
            step.Drills || (step.Action == PlanAction.Fasten && rules.Required.Contains(step.Hole));
        kept = kept[..(Array.FindLastIndex(kept, Achieves) + 1)];
        return new PlanStretch(kept, [.. found.NewPilots.Where(hole => kept.Contains(PlanStep.Fasten(hole)))], [], 0);
    }
}
