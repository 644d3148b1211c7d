using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.DrillPlans;

/// <summary>
/// Makes a plan easy to follow: it has few stages, no idle step, and each stage's holes in walking order.
/// </summary>
internal sealed class PlanArranger(Worksite site, JointShape shape)
{
    private const int MostAttempts = 24;

    /// <summary>By about this share of the tolerance a patch may misjudge a gap.</summary>
    private const double PatchError = 0.03;

    private readonly Surroundings _near = new(shape);

    private PlanRules Rules => site.Task.Rules;

    public async Task<PlanStretch> RunAsync(PlanStep[] given)
    {
        Clamping[] unfastened = await site.ClampAsync([]);
        var whole = new Tile(site, _near.Holes, unfastened, new HoleStates(Rules));
        var stager = new Stager(site, _near, unfastened, Array.ConvertAll(_near.Holes, _ => whole), doubt: 0);
        (PlanStep[]? staged, long solvesOfTiles) = (null, 0);
        if (PlanSizes.IsCostlyToWalk(shape, unfastened.Length))
        {
            Tile[] tiles = await Tile.CoverAsync(site, _near, given);
            staged = await new Stager(site, _near, unfastened, tiles, PatchError).RunAsync(given, MostAttempts);
            solvesOfTiles = tiles.Distinct().Sum(tile => tile.Solves);
        }

        staged ??= await stager.RunAsync(given, MostAttempts);
        PlanStep[] best = staged?.Stages() <= given.Stages() ? staged! : InWalkingOrder(given);
        best = await WithoutIdleStepsAsync(best, stager, unfastened);
        return new PlanStretch(await HeldThroughoutAsync(best, unfastened), [], [], site.Solves + solvesOfTiles);
    }

    private async Task<PlanStep[]> HeldThroughoutAsync(PlanStep[] steps, Clamping[] unfastened)
    {
        PlanStep[] held = HandOver.Apply(steps, Rules, hasFloatingParts: shape.Motions > 0);
        if (held.SequenceEqual(steps))
            return steps;
        (double[] excesses, _) = await site.TryAsync(unfastened, held);
        return excesses.All(excess => excess <= 0) ? held : steps;
    }

    private async Task<PlanStep[]> WithoutIdleStepsAsync(PlanStep[] best, Stager stager, Clamping[] unfastened)
    {
        for (int index = best.Length - 1; index >= 0; index--)
        {
            if (Without(best, index) is not { } fewer)
                continue;
            PlanStep[]? pruned = await stager.RunAsync(fewer, attempts: 1);
            bool savesAFastening = fewer.CountOf(PlanAction.Fasten) < best.CountOf(PlanAction.Fasten);
            if (pruned is null || (pruned.Stages() > best.Stages() && !savesAFastening))
                pruned = (await site.TryAsync(unfastened, fewer)).Excesses.Any(excess => excess > 0) ? null : fewer;
            if (pruned is not null)
                (best, index) = (pruned, pruned.Length);
        }

        return best;
    }

    /// <summary>
    /// The plan without one change, if that may be idle. A fastening takes its removal with it. A large joint has too
    /// many fastenings to try without each.
    /// </summary>
    private PlanStep[]? Without(PlanStep[] steps, int index)
    {
        PlanStep step = steps[index];
        if (step.Drills || (step.Action == PlanAction.Fasten && PlanSizes.IsLarge(shape)))
            return null;
        PlanStep undoing = step.Action == PlanAction.Fasten ? PlanStep.Remove(step.Hole) : PlanStep.Fasten(step.Hole);
        int undone = Array.IndexOf(steps, undoing, index);
        PlanStep[] fewer = [.. steps.Where((_, other) => other != index && other != undone)];
        bool KeepsItsEnd(int hole) =>
            new HoleStates(Rules).After(fewer).IsFastened(hole) || !Rules.Required.Contains(hole);
        return Rules.AllowedPartOf(fewer).Length == fewer.Length && KeepsItsEnd(step.Hole) ? fewer : null;
    }

    /// <summary>Drilling changes nothing, so the holes of one stage may come in any order.</summary>
    private PlanStep[] InWalkingOrder(PlanStep[] steps) =>
    [
        .. steps.Zip(steps.StageNumbers())
            .OrderBy(step => (step.Second, step.First.Drills ? _near.PlaceAlong(step.First.Hole) : -1))
            .Select(step => step.First),
    ];
}
