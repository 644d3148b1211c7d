using System.Runtime.CompilerServices;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Patches;

/// <summary>
/// The random changes that a walk tries on a patch. Each is null if the spacing or another fastener forbids it.
/// </summary>
internal sealed class PatchSteps
{
    private const int Nearest = 14, VeryNearest = 6;
    private const double FarShare = 0.03, ShortShare = 0.5;

    /// <summary>
    /// How often a fastener's neighbour moves with it, and then the next one too. Such moves are often good together
    /// and poor alone.
    /// </summary>
    private const double PairShare = 0.25, ChainShare = 0.5;

    private readonly JointShape _shape;
    private readonly double _spacing;
    private readonly SeededRandom _random;
    private readonly int[][] _near;

    /// <param name="holes">So many of the shape's first holes may be fastened.</param>
    public PatchSteps(JointShape shape, int holes, double spacing, SeededRandom random)
    {
        (_shape, _spacing, _random) = (shape, spacing, random);
        IEnumerable<int> all = Enumerable.Range(0, holes);
        int[] NearestTo(int hole) => [.. all.OrderBy(other => shape.HoleDistance(hole, other)).Skip(1).Take(Nearest)];
        _near = [.. all.Select(NearestTo)];
    }

    public Layout? WithCountChanged(Layout layout, int change) => change switch
    {
        0 => layout,
        < 0 => layout.After(Move.Free(_random.Pick(layout.Holes))),
        _ => _random.Shuffled(Enumerable.Range(0, _near.Length))
            .Where(hole => HasRoom(layout, hole, freed: -1))
            .Select(hole => layout.After(Move.Fasten(hole)))
            .FirstOrDefault(),
    };

    [MethodImpl(Simd.Hot)]
    public Layout? Neighbour(Layout layout)
    {
        int from = _random.Pick(layout.Holes), to = TargetFor(from);
        Layout? next = Shifted(layout, from, to);
        Place step = PlaceOf(to) - PlaceOf(from);
        List<int> moved = [from];
        for (double share = PairShare; next is not null && moved.Count < layout.Count; share = ChainShare)
        {
            if (_random.Uniform() >= share)
                break;

            // The fastener that is nearest to the freed hole follows, by about the same step.
            Place freed = PlaceOf(moved[^1]);
            double Remoteness(int hole) => (PlaceOf(hole) - freed).Length - 0.5 * (PlaceOf(hole) - freed - step).Length;
            int follower = layout.Holes.Except(moved).MinBy(Remoteness);
            int target = _near[follower].MinBy(hole => (PlaceOf(hole) - PlaceOf(follower) - step).AxialLength);
            next = Shifted(next, follower, target);
            moved.Add(follower);
        }

        return next;
    }

    private Place PlaceOf(int hole) => _shape.Holes[hole].Place;

    private int TargetFor(int from)
    {
        if (_random.Uniform() < FarShare)
            return _random.Below(_near.Length);
        int choices = _random.Uniform() < ShortShare ? VeryNearest : Nearest;
        return _near[from][_random.Below(Math.Min(choices, _near[from].Length))];
    }

    private Layout? Shifted(Layout layout, int from, int to) =>
        HasRoom(layout, to, from) ? layout.After(Move.Shift(from, to)) : null;

    [MethodImpl(Simd.Hot)]
    private bool HasRoom(Layout layout, int hole, int freed)
    {
        for (int i = 0; i < layout.Count; i++)
        {
            int other = layout.Holes[i];
            if (other == hole || (other != freed && _shape.AreTooClose(other, hole, _spacing)))
                return false;
        }

        return true;
    }
}
