using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Sequences;

/// <summary>
/// The moves that change a sequence and keep its holes. Mostly neighbours slacken one another, so a step goes first,
/// last, or just after a step of a fastener near its own.
/// </summary>
/// <param name="mostSteps">No move makes a sequence longer than this.</param>
internal sealed class StepMoves(SearchRequest request, int mostSteps)
{
    private const int Neighbours = 6;

    public static IEnumerable<Move> Drops(Layout layout, ShopRules rules) => Enumerable.Range(0, layout.Steps.Count)
        .Where(step => step >= rules.InPlace.Steps.Count && IsRepeated(layout, step))
        .Select(step => To(Without(layout, step), rules));

    /// <summary>Moves one step, leaves it out if its hole has another, or does it once more.</summary>
    public IEnumerable<Move> Of(Layout layout, int step)
    {
        (int hole, List<int> others) = (layout.Steps[step], Without(layout, step));
        IEnumerable<IEnumerable<int>> changed = PlacesFor(hole, others).Select(at => With(others, hole, at));
        if (IsRepeated(layout, step))
            changed = changed.Append(others);
        if (layout.Steps.Count < mostSteps)
            changed = changed.Concat(PlacesFor(hole, layout.Steps).Select(at => With(layout.Steps, hole, at)));
        return changed.Select(steps => To(steps, request.Rules))
            .Where(move => !move.Steps.SequenceEqual(layout.Steps))
            .Distinct();
    }

    /// <summary>The same holes in a random order, and then as many again as the steps allow.</summary>
    public Layout Shuffled(Layout layout, SeededRandom random)
    {
        int[] order = random.Shuffled(layout.Holes);
        int repeats = Math.Clamp(mostSteps - order.Length - request.Rules.InPlace.Repeats, 0, order.Length);
        return layout.After(To([.. order, .. order.Take(repeats)], request.Rules));
    }

    private static bool IsRepeated(Layout layout, int step) =>
        layout.Repeats > 0 && layout.Steps.Count(hole => hole == layout.Steps[step]) > 1;

    private static List<int> Without(Layout layout, int step) => [.. layout.Steps.Where((_, other) => other != step)];

    private static IEnumerable<int> With(IReadOnlyList<int> steps, int hole, int at) =>
        [.. steps.Take(at), hole, .. steps.Skip(at)];

    /// <summary>To tighten a fastener twice running does nothing, so that counts as once.</summary>
    private static Move To(IEnumerable<int> steps, ShopRules rules)
    {
        List<int> kept = [];
        foreach (int hole in steps.Where(hole => kept.Count == 0 || kept[^1] != hole))
            kept.Add(hole);
        return Move.None with { Steps = rules.InPlaceFirst(kept) };
    }

    private IEnumerable<int> PlacesFor(int hole, IReadOnlyList<int> steps)
    {
        HashSet<int> near =
            [.. steps.Distinct().OrderBy(other => request.Joint.HoleDistance(hole, other)).Take(Neighbours)];
        return Enumerable.Range(0, steps.Count + 1)
            .Where(at => at == 0 || at == steps.Count || near.Contains(steps[at - 1]));
    }
}
