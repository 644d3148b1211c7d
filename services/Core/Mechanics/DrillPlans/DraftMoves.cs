using FixtureMesh.Domain;

namespace FixtureMesh.Mechanics.DrillPlans;

/// <summary>The changes of fasteners that are worth a trial, and the holes that each may bring within reach.</summary>
internal sealed class DraftMoves(DraftGoals goals, Surroundings near, PlanRoute route)
{
    /// <summary>So many holes around a draft's aim are tried for its next fastener.</summary>
    private const int HolesTried = 12;

    /// <summary>A change is felt mostly among so many holes around it, of which only the nearest are drilled.</summary>
    private const int HolesDisturbed = 27, HolesWatched = 12;

    /// <summary>With a full kit, so many fasteners are tried as the one to move.</summary>
    private const int FastenersTried = 3;

    public bool TriesAll => PlanSizes.IsTiny(near.Holes.Length);

    /// <summary>Each ends with one fastening. It first removes what the spacing or the kit asks for.</summary>
    /// <param name="mostNewPilots">A draft may make holes pilots until it has so many.</param>
    public IEnumerable<PlanStep[]> FasteningsOf(Draft draft, int mostNewPilots)
    {
        HoleStates holes = draft.Holes;
        bool IsOpen(int hole) => !holes.IsFastened(hole) && !holes.Rules.Forbidden.Contains(hole);
        int most = TriesAll || route == PlanRoute.Anywhere ? int.MaxValue : HolesTried;
        IEnumerable<int> open = near.Around(draft.Aim!.Value).Where(IsOpen);
        IEnumerable<int> existing = open.Where(holes.Exists).Take(most);
        IEnumerable<int> newPilots = open.Where(hole => !holes.Exists(hole))
            .Take(draft.NewPilots.Length < mostNewPilots ? most : 0);
        return
            from hole in existing.Concat(newPilots)
            from removed in RoomFor(hole, draft)
            select (PlanStep[])[.. removed.Select(PlanStep.Remove), PlanStep.Fasten(hole)];
    }

    /// <summary>Removals cost nothing. One frees a pilot for the drill, or ends the levering open of a gap.</summary>
    /// <param name="isStuck">Whether to try more than the pilot that is next to be drilled.</param>
    public IEnumerable<PlanStep[]> RemovalsOf(Draft draft, bool isStuck)
    {
        int aim = draft.Aim!.Value;
        IEnumerable<int> fastened = near.Around(aim).Where(draft.Holes.IsFastened);
        IEnumerable<int> tried = (TriesAll, isStuck) switch
        {
            (true, _) => fastened,
            (_, true) => fastened.Take(HolesTried).Union(fastened.Where(draft.CanLift)),
            _ => fastened.Take(draft.CanLift(aim) ? 1 : 0),
        };
        return tried.Select(hole => (PlanStep[])[PlanStep.Remove(hole)]);
    }

    /// <param name="holes">After the changes.</param>
    public int[] WatchedAfter(Draft draft, PlanStep[] changes, HoleStates holes)
    {
        if (TriesAll || route == PlanRoute.Anywhere)
            return Array.FindAll(near.Holes, holes.AwaitsDrill);
        IEnumerable<int> Around(int hole) => near.Around(hole).Take(HolesDisturbed).Where(holes.AwaitsDrill);
        IEnumerable<int> disturbed = changes.Reverse().SelectMany(change => Around(change.Hole).Take(HolesWatched));
        return [.. Around(draft.Aim!.Value).Take(1).Union(disturbed)];
    }

    /// <summary>Each way to make room for a fastener: the others that must come out first.</summary>
    private IEnumerable<int[]> RoomFor(int hole, Draft draft)
    {
        HoleStates holes = draft.Holes;
        int[] tooClose = [.. holes.TooCloseTo(hole)];
        if (tooClose.Except(near.Holes).Any())
            return [];
        if (tooClose.Length > 0 || !(holes.InPlace.Count >= holes.Rules.MostInPlace))
            return [tooClose];
        bool IsRequired(int fastener) => holes.Rules.Required.Contains(fastener) && !holes.AwaitsDrill(fastener);
        double WayToWork(int fastener) => goals.Holes
            .Where(goal => holes.AwaitsDrill(goal) && !holes.IsFastened(goal))
            .Select(goal => near.Distance(fastener, goal))
            .DefaultIfEmpty(near.Distance(fastener, hole))
            .Min();
        return near.Around(hole).Reverse().Where(holes.IsFastened)
            .OrderBy(IsRequired).ThenByDescending(WayToWork)
            .Take(TriesAll ? int.MaxValue : FastenersTried)
            .Select(fastener => new[] { fastener });
    }
}
