using FixtureMesh.Domain;

namespace FixtureMesh.Mechanics.DrillPlans;

/// <summary>A stretch of a joint on which steps are tried, while it follows the fasteners of a plan.</summary>
/// <param name="holes">Those that its worksite has.</param>
/// <param name="first">Its aircraft with the fasteners of <paramref name="atFirst"/>.</param>
internal sealed class Tile(Worksite site, int[] holes, Clamping[] first, HoleStates atFirst)
{
    /// <summary>A patch answers for so many holes, and reaches as far as each has so many neighbours.</summary>
    private const int HolesOfATile = 24, NeighboursInPatch = Stager.HolesThatMatter;

    /// <summary>Null until it is first used.</summary>
    private (Clamping[] Aircraft, int[] InPlace)? _now;

    public long Solves => site.Solves;

    /// <summary>
    /// Covers a large joint with patches, cut when the most fasteners are in place. Returns them by hole.
    /// </summary>
    public static async Task<Tile[]> CoverAsync(Worksite whole, Surroundings near, PlanStep[] plan)
    {
        PlanStep[] fastened = plan[..(Array.FindLastIndex(plan, step => step.Action == PlanAction.Fasten) + 1)];
        HoleStates states = new HoleStates(whole.Task.Rules).After(fastened);
        SolvedAircraft solved = await whole.SolveAsync(await whole.ClampAsync(fastened));
        var tiles = new Tile[near.Holes.Length];
        foreach (int start in near.Holes.OrderBy(near.PlaceAlong).Where(hole => tiles[hole] is null))
        {
            int[] own =
                [.. near.Around(start).Take(2 * HolesOfATile).Where(hole => tiles[hole] is null).Take(HolesOfATile)];
            int[] holes = [.. own.SelectMany(hole => near.Around(hole).Take(NeighboursInPatch)).Distinct()];
            (Worksite patch, Clamping[] cut) = await whole.CutAsync(solved, holes, near.MarginAround(own[^1]));
            var tile = new Tile(patch, holes, cut, states);
            Array.ForEach(own, hole => tiles[hole] = tile);
        }

        return tiles;
    }

    public bool Has(int hole) => holes.Contains(hole);

    /// <summary>
    /// Goes back to its first fasteners, so that springs are tightened in the order of the next plan.
    /// </summary>
    public void Reset() => _now = null;

    /// <summary>Brings its fasteners up to date, and returns the excess of each of some steps.</summary>
    /// <param name="steps">They must leave the fasteners as they are.</param>
    public async Task<double[]> TryAsync(HoleStates states, PlanStep[] steps)
    {
        (Clamping[] aircraft, int[] inPlace) = _now ?? (first, [.. atFirst.InPlace.Intersect(holes)]);
        int[] wanted = [.. states.InPlace.Intersect(holes)];
        PlanStep[] changes =
            [.. inPlace.Except(wanted).Select(PlanStep.Remove), .. wanted.Except(inPlace).Select(PlanStep.Fasten)];
        (double[] excesses, aircraft) = await site.TryAsync(aircraft, [.. changes, .. steps]);
        _now = (aircraft, wanted);
        return excesses[changes.Length..];
    }
}
