using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Search.Engine;

/// <summary>A request's hole rules, worked out on its joint into the look-ups that a search needs.</summary>
public sealed class ShopRules
{
    /// <summary>Bounds the search for a layout that keeps the spacing, which is NP-hard.</summary>
    private const int MostPackingSteps = 5_000_000;

    private readonly JointShape _joint;
    private readonly bool[] _isOptional;
    private readonly Lazy<int[]> _packing;
    private bool _isPackingExact = true;

    public ShopRules(JointShape joint, IEnumerable<HoleRule> rules)
    {
        (_joint, All) = (joint, [.. rules]);
        InPlace = joint.Fasteners.LayoutOf(All.OfType<FastenersInPlace>().SelectMany(rule => rule.Steps.Steps));
        Required = joint.Fasteners.LayoutOf(
            InPlaceFirst(All.OfType<RequiredHoles>().SelectMany(rule => rule.Holes.Steps)));
        Forbidden = new HoleSet(All.OfType<ForbiddenHoles>().SelectMany(rule => rule.Holes.Holes));
        MinSpacing = All.OfType<MinSpacing>().Select(rule => rule.Spacing).DefaultIfEmpty().Max();
        _isOptional = [.. Enumerable.Range(0, joint.Holes.Length).Select(hole =>
            !Required.Contains(hole) && !Forbidden.Contains(hole) && HasRoom(Required.Holes, hole))];
        Optional = [.. Enumerable.Range(0, joint.Holes.Length).Where(hole => _isOptional[hole])];
        OptionalAlong = [.. Optional.OrderBy(hole => joint.Holes[hole].Points[0])];
        _packing = new(Pack);
    }

    public IReadOnlyList<HoleRule> All { get; }

    /// <summary>Every layout grows from this one, and so has an order where the fasteners are elastic.</summary>
    public Layout Required { get; }

    /// <summary>Those of the required holes that are fastened already.</summary>
    public Layout InPlace { get; }

    public Layout Forbidden { get; }

    public double MinSpacing { get; }

    /// <summary>The holes that a search may choose from, in the order of the joint's table.</summary>
    public IReadOnlyList<int> Optional { get; }

    /// <summary>The same holes, in order along the joint's longer side.</summary>
    public IReadOnlyList<int> OptionalAlong { get; }

    /// <summary>The most fasteners for which a layout that keeps the rules is known.</summary>
    public int MostFasteners => Required.Count + _packing.Value.Length;

    /// <summary>No layout that keeps the rules has more fasteners than this.</summary>
    public int MostPossible => MostFasteners is int most && _isPackingExact ? most : Required.Count + Optional.Count;

    public IEnumerable<int> Movable(Layout layout) => layout.Holes.Where(hole => _isOptional[hole]);

    /// <summary>The same steps, with those that are done already in front, as they were done.</summary>
    public int[] InPlaceFirst(IEnumerable<int> steps)
    {
        List<int> rest = [.. steps];
        foreach (int done in InPlace.Steps)
            rest.Remove(done);
        return [.. InPlace.Steps, .. rest];
    }

    public bool Allows(Layout layout) => All.All(rule => rule.HolesAtFaultIn(layout).Length == 0);

    /// <param name="freed">A hole that the same move frees.</param>
    public bool CanFasten(Layout layout, int hole, int freed = -1) => _isOptional[hole] && !layout.Contains(hole) && HasRoom(layout.Holes, hole, freed);

    /// <summary>Fastens holes in order of preference, as far as the rules allow. Returns null if too few fit that way.</summary>
    public Layout? Fill(int fasteners, IEnumerable<int> preferred)
    {
        Layout layout = Required;
        foreach (int hole in preferred.TakeWhile(_ => layout.Count < fasteners))
            layout = CanFasten(layout, hole) ? layout.After(Move.Fasten(hole)) : layout;
        return layout.Count == fasteners ? layout : null;
    }

    /// <summary>An evenly spread layout that keeps the rules, for any count from the required holes' to <see cref="MostFasteners"/>.</summary>
    public Layout Even(int fasteners)
    {
        (int[] packed, int count) = (_packing.Value, fasteners - Required.Count);
        int[] chosen = [.. Enumerable.Range(0, count).Select(i => packed[(2 * i + 1) * packed.Length / (2 * count)])];
        return Required.After(new Move([], chosen, []));
    }

    private bool HasRoom(IReadOnlyList<int> holes, int hole, int except = -1)
    {
        for (int i = 0; MinSpacing > 0 && i < holes.Count; i++)
        {
            if (holes[i] != except && _joint.AreTooClose(holes[i], hole, MinSpacing))
                return false;
        }

        return true;
    }

    /// <summary>
    /// The most optional holes that keep the spacing, by Russian doll search: the answer for each tail of the holes bounds
    /// the search on the next longer one. If the steps run out, the rest is filled greedily.
    /// </summary>
    private int[] Pack()
    {
        int[] holes = [.. OptionalAlong], mostFrom = new int[holes.Length + 1];
        if (MinSpacing == 0)
            return holes;
        List<int> best = [], chosen = [];
        long steps = 0;
        for (int first = holes.Length - 1; first >= 0; first--)
        {
            chosen = [holes[first]];
            if (HasRoom(best, holes[first]))
                best.Insert(0, holes[first]);
            else if (Extend(first + 1))
                best = chosen;
            mostFrom[first] = best.Count;
        }

        _isPackingExact = steps < MostPackingSteps;
        return [.. best];

        bool Extend(int from)
        {
            for (int next = from; chosen.Count <= best.Count && chosen.Count + mostFrom[next] > best.Count && (steps += chosen.Count) < MostPackingSteps; next++)
            {
                if (!HasRoom(chosen, holes[next]))
                    continue;
                chosen.Add(holes[next]);
                if (!Extend(next + 1))
                    chosen.RemoveAt(chosen.Count - 1);
            }

            return chosen.Count > best.Count;
        }
    }
}
