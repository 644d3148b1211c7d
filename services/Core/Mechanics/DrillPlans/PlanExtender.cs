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
    private static readonly int HolesAhead = (int)Tune.Get("HA", 48), HolesBehind = (int)Tune.Get("HB", 15);

    /// <summary>On a patch the beam looks so many fasteners ahead, and the last few of them are not kept.</summary>
    private static readonly int Horizon = (int)Tune.Get("HZ", 10), Lookahead = (int)Tune.Get("LA", 3);

    /// <summary>A patch reaches as far past its holes as a hole must reach to have so many neighbours.</summary>
    private static readonly int NeighboursInMargin = (int)Tune.Get("NM", 18);

    /// <summary>The most pilots that are added at once to get a plan going.</summary>
    private const int MostNewPilots = 8;

    /// <summary>With a hole that cannot be reached, so many around it are given up.</summary>
    private const int HolesGivenUp = 6;

    private readonly Surroundings _all = new(shape);
    private readonly HoleStates _holes = new HoleStates(whole.Task.Rules).After(whole.Task.Steps);

    /// <summary>Whether a joint is searched in patches.</summary>
    public static bool IsLarge(JointShape shape) => shape.Rows > Tune.Get("LG", 900) && shape.Holes.Length > 2 * HolesAhead;

    public async Task<PlanStretch> RunAsync()
    {
        bool IsGoal(int hole) => _holes.IsUnfinished(hole) && !drafting.GivenUp.Contains(hole);
        int[] goals = DraftGoals.InOrder(_all.Holes.Where(IsGoal), _all, drafting.Route);
        if (goals.Length == 0)
            return new PlanStretch([], [], [], 0);
        Clamping[] aircraft = await whole.ClampAsync();
        if (!IsLarge(shape))
            return await SearchAsync(whole, aircraft, _all, goals, drafting, int.MaxValue);

        int[] holes = HolesOfPatch(goals);
        goals = GoalsAmong(holes, goals);
        var near = new Surroundings(shape, holes);
        (Worksite patch, Clamping[] cut) =
            await whole.CutAsync(aircraft, holes, _all.RadiusOf(holes[0], NeighboursInMargin));
        PlanStretch found = await SearchAsync(patch, cut, near, goals, drafting, Horizon);
        PlanStretch kept = await ConfirmAsync(found, aircraft);
        if (Tune.Get("V", 0) > 0) Console.Error.WriteLine($"patch {found.Steps.Length} kept {kept.Steps.Length} gu {found.GivenUp.Length} solves {patch.Solves}");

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

    /// <summary>The patch lies around the existing hole that is nearest to the first goal.</summary>
    private int[] HolesOfPatch(int[] goals)
    {
        int aim = goals.FirstOrDefault(hole => !_holes.IsFastened(hole), goals[0]);
        int centre = drafting.AddsPilots && !_all.Holes.Any(_holes.Exists)
            ? aim
            : _all.Around(aim).FirstOrDefault(_holes.Exists, aim);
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

    private int[] GoalsAmong(int[] holes, int[] goals) => [.. goals.Intersect(holes)];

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
        int[] givenUp = steps.Length == 0 ? [.. near.Around(root.Aim ?? holes[0]).Intersect(holes).Take(HolesGivenUp)] : [];
        return new PlanStretch(steps, last.NewPilots, givenUp, site.Solves);
    }

    /// <summary>Drops the holes that are unsafe after all, and ends before a step that has relied on one.</summary>
    private async Task<PlanStretch> ConfirmAsync(PlanStretch found, Clamping[] aircraft)
    {
        (bool[] areSafe, _) = await whole.TryAsync(aircraft, found.Steps);
        PlanStep[] safe =
        [
            .. found.Steps.Zip(areSafe)
                .TakeWhile(step => step.Second || step.First.Drills)
                .Where(step => step.Second)
                .Select(step => step.First),
        ];
        PlanRules rules = whole.Task.Rules.WithPilots(found.NewPilots);
        PlanStep[] kept = rules.AllowedPartOf([.. whole.Task.Steps, .. safe])[whole.Task.Steps.Count..];
        bool Achieves(PlanStep step) => step.Drills || (step.Action == PlanAction.Fasten && rules.Required.Contains(step.Hole));
        kept = kept[..(Array.FindLastIndex(kept, Achieves) + 1)];
        return new PlanStretch(kept, [.. found.NewPilots.Where(hole => kept.Contains(PlanStep.Fasten(hole)))], [], 0);
    }
}
