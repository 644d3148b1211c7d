using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.DrillPlans;

/// <summary>
/// Puts a plan's steps into few stages. Each stage makes every change of fasteners that is ready, and then drills every
/// hole that is safe. A fastener that comes early can lever a gap open. It is then made to wait for that hole, and the
/// stages are tried again.
/// </summary>
/// <param name="unfastened">The aircraft before the first step.</param>
/// <param name="tiles">By hole, where it is tried.</param>
/// <param name="doubt">How far the excess on a tile may be from the true one.</param>
internal sealed class Stager(Worksite site, Surroundings near, Clamping[] unfastened, Tile[] tiles, double doubt)
{
    /// <summary>A hole is not drilled again while the fasteners at so many holes around it are the same.</summary>
    public const int HolesThatMatter = 40;

    /// <summary>So many of the changes that have passed a hole are tried as the cause of its failure.</summary>
    private const int Suspects = 6;

    /// <summary>On a short joint, every fastener is felt everywhere.</summary>
    private readonly int _holesThatMatter =
        near.Holes.Length > 2.5 * HolesThatMatter ? HolesThatMatter : near.Holes.Length;

    /// <summary>By a hole and the fasteners around it. What the whole joint has shown is put beyond doubt.</summary>
    private readonly Dictionary<ulong, double> _excesses = [];

    /// <summary>
    /// Returns steps that are all safe on the whole joint, or null if so many attempts have found none.
    /// </summary>
    public async Task<PlanStep[]?> RunAsync(PlanStep[] given, int attempts)
    {
        var order = new StageOrder(given, near, site.Task.Rules);
        if (doubt > 0)
            Learn(given, Array.ConvertAll(given, _ => 0.0));
        for (int attempt = 1; attempt <= attempts; attempt++)
        {
            List<int> staged = await StageAsync(order);
            if (staged.Count == given.Length && await HoldsAsync(order, staged))
                return [.. staged.Select(order.StepAt)];
            if (staged.Count < given.Length && attempt < attempts)
                await DelayCulpritsAsync(order);
        }

        return null;
    }

    private static PlanStep Undoing(PlanStep change) =>
        change.Action == PlanAction.Fasten ? PlanStep.Remove(change.Hole) : PlanStep.Fasten(change.Hole);

    private ulong KeyOf(int hole, HoleStates holes)
    {
        ulong key = SeededRandom.Mix(2 * (ulong)hole + 1);
        foreach (int other in near.Around(hole).Take(_holesThatMatter).Where(holes.IsFastened))
            key += SeededRandom.Mix(2 * (ulong)other + 2);
        return key;
    }

    /// <summary>Returns the steps as far as they get.</summary>
    private async Task<List<int>> StageAsync(StageOrder order)
    {
        List<int> staged = [];
        order.Begin();
        Array.ForEach(tiles, tile => tile.Reset());
        for (int before = -1; staged.Count > before;)
        {
            before = staged.Count;
            int[] changes = order.TakeChanges(), free = order.FreeHoles(), overdue = order.Overdue();
            ulong KeyOfStep(int step) => KeyOf(order.StepAt(step).Hole, order.Holes);

            // Before a hole is said to have failed, the whole joint drills it with the far fasteners as they now are.
            bool IsUnknown(int step) =>
                !_excesses.ContainsKey(KeyOfStep(step))
                    || (doubt == 0 && changes.Length == 0 && overdue.Contains(step));
            foreach (var some in free.Where(IsUnknown).GroupBy(step => tiles[order.StepAt(step).Hole]).ToArray())
            {
                double[] excesses = await some.Key.TryAsync(order.Holes, [.. some.Select(order.StepAt)]);
                foreach ((int step, double excess) in some.Zip(excesses))
                    _excesses[KeyOfStep(step)] = excess;
            }

            // A hole that is only just safe waits for its neighbours. When nothing else is left, it has the benefit
            // of the doubt.
            double MostExcessOf(int step) => (overdue.Contains(step), changes.Length) switch
            {
                (false, _) => -doubt,
                (true, > 0) => 0,
                _ => doubt,
            };
            int[] drilled = Array.FindAll(free, step => _excesses[KeyOfStep(step)] <= MostExcessOf(step));
            Array.ForEach(drilled, order.Drill);
            staged.AddRange([.. changes, .. drilled]);
        }

        return staged;
    }

    /// <summary>Takes every step on the whole joint, and learns from those that fail.</summary>
    private async Task<bool> HoldsAsync(StageOrder order, List<int> staged)
    {
        PlanStep[] steps = [.. staged.Select(order.StepAt)];
        (double[] excesses, _) = await site.TryAsync(unfastened, steps);
        Learn(steps, excesses);
        foreach (int change in staged.Where((step, place) => excesses[place] > 0 && !order.StepAt(step).Drills))
            order.Pin(change);
        return excesses.All(excess => excess <= 0);
    }

    /// <summary>Notes the excess that each drill step of a plan has on the whole joint.</summary>
    private void Learn(PlanStep[] steps, double[] excesses)
    {
        var holes = new HoleStates(site.Task.Rules);
        foreach ((PlanStep step, double excess) in steps.Zip(excesses))
        {
            if (step.Drills)
                _excesses[KeyOf(step.Hole, holes)] = excess + (excess > 0 ? doubt : -doubt);
            holes.Take(step);
        }
    }

    /// <summary>
    /// Undoes each suspect in turn. If none alone is the cause, they all wait. On a patch that would too often be for
    /// its own error, so there it is done only if no earlier change is lacking.
    /// </summary>
    private async Task DelayCulpritsAsync(StageOrder order)
    {
        int[] blameAll = doubt == 0 ? order.Overdue() : order.Overdue(HolesThatMatter);
        foreach (int failed in order.Overdue())
        {
            Tile tile = tiles[order.StepAt(failed).Hole];
            int[] suspects = [.. order.Overtakers(failed).Take(Suspects)];
            int[] tried = Array.FindAll(suspects, suspect => tile.Has(order.StepAt(suspect).Hole));
            PlanStep drill = order.StepAt(failed);
            PlanStep[] Trial(int suspect) => [Undoing(order.StepAt(suspect)), drill, order.StepAt(suspect)];
            double[] excesses = await tile.TryAsync(order.Holes, [drill, .. tried.SelectMany(Trial)]);

            // Where the tile has misjudged the hole, a cause must make up for that too.
            double known = _excesses.GetValueOrDefault(KeyOf(drill.Hole, order.Holes), excesses[0]);
            bool IsCause(int suspect, int index) => excesses[3 * index + 2] + Math.Max(0, known - excesses[0]) <= 0;
            int[] culprit = [.. tried.Where(IsCause).Take(1)];
            foreach (int suspect in culprit.Length == 0 && blameAll.Contains(failed) ? suspects : culprit)
                order.MakeWait(suspect, failed);
        }
    }
}
