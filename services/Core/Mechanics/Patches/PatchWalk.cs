using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Patches;

/// <summary>Metropolis's walk on the logarithm of one patch's energy. It remembers every score, so a step back costs nothing.</summary>
internal sealed class PatchWalk
{
    private const int Nearest = 14;

    /// <summary>Ends a walk that finds nothing new to solve.</summary>
    private const int StepsPerSolve = 8;

    /// <summary>How often a fastener's neighbour moves with it. Two moves are often good together and poor alone.</summary>
    private const double PairShare = 0.15;

    private const double FarShare = 0.03;

    /// <summary>This share of an average patch's energy is added, so that a patch far better than the rest gives way to its neighbours.</summary>
    private const double Floor = 0.1;

    private readonly Dictionary<Layout, Energy> _known = [];
    private readonly JointShape _shape;
    private readonly IPatchScorer _scorer;
    private readonly PatchSearch _search;
    private readonly SeededRandom _random;
    private readonly int[][] _near;

    /// <param name="movable">The holes of the whole joint that are the first of the patch's.</param>
    private PatchWalk(IPatchScorer scorer, PatchSearch search, int[] movable)
    {
        (_shape, _scorer, _search) = (scorer.Patch.Shape, scorer, search);
        _random = new SeededRandom(search.Plan.Seed ^ (long)SeededRandom.Mix((ulong)movable[0]));
        IEnumerable<int> holes = Enumerable.Range(0, movable.Length);
        _near = [.. holes.Select(hole => holes.OrderBy(other => _shape.HoleDistance(hole, other)).Skip(1).Take(Nearest).ToArray())];
    }

    public static (Move Move, int Solves) Run(SolvedJoint whole, PatchSearch search, int[] holes)
    {
        var start = new Layout(Enumerable.Range(0, holes.Length).Where(hole => search.Base.Contains(holes[hole])));
        if (start.Count == 0 || start.Count == holes.Length)
            return (Move.None, 0);
        IPatchScorer scorer = ScorerFor(whole, search, holes);
        var walk = new PatchWalk(scorer, search, holes);
        double floor = Floor * whole.Energy * scorer.Patch.Shape.Points.Length / whole.Condition.Shape.Points.Length;
        Move move = start.MoveTo(walk.Walk(start, floor));
        return (new Move(Array.ConvertAll(move.Remove, hole => holes[hole]), Array.ConvertAll(move.Add, hole => holes[hole]), []), walk._scorer.Solves);
    }

    private static IPatchScorer ScorerFor(SolvedJoint whole, PatchSearch search, int[] holes)
    {
        if (search.Criterion.MinimizesDrillingGap)
            return new DrilledPatchScorer(whole, search, holes);
        return new PatchScorer(
            PatchModel.Cut(whole.Condition, search.Base, whole.Fields, holes, search.Plan.Margin), search.Criterion);
    }

    /// <summary>Returns the best layout of the walk's second half. Forgetting the first lets a hot search drift.</summary>
    [MethodImpl(Simd.Hot)]
    private Layout Walk(Layout here, double floor)
    {
        int budget = _search.Plan.Solves - _shape.Samples, steps = StepsPerSolve * budget;
        double temperature = _search.Plan.Heat * Tally.Steepness(_search.Criterion);
        Energy energy = _known[here] = _scorer.Begin(here, floor);
        _scorer.StandAt(here, energy);
        (Layout Layout, double Energy) best = (here, energy.Total);
        for (int step = 0; step < steps && _scorer.Solves <= budget; step++)
        {
            Checkpoint.Pass();
            if (Neighbour(here) is not Layout next)
                continue;
            double limit = energy.Total * Math.Pow(_random.Uniform(), -temperature);
            if (!_known.TryGetValue(next, out Energy? there) || (there.BySample is null && there.Total <= limit))
                there = _known[next] = _scorer.Score(next, limit, floor);
            if (there.BySample is null || there.Total > limit)
                continue;
            (here, energy) = (next, there);
            _scorer.StandAt(here, there);
            if (there.Total < best.Energy || (2 * step < steps && 2 * _scorer.Solves < budget))
                best = (here, there.Total);
        }

        return best.Layout;
    }

    [MethodImpl(Simd.Hot)]
    private Layout? Neighbour(Layout layout)
    {
        int from = _random.Pick(layout.Holes);
        int to = _random.Uniform() < FarShare ? _random.Below(_near.Length) : _random.Pick(_near[from]);
        Layout? next = Shifted(layout, from, to);
        if (next is null || layout.Count == 1 || _random.Uniform() >= PairShare)
            return next;

        // The fastener that is nearest to the freed hole follows, by about the same step.
        int follower = layout.Holes.Where(hole => hole != from).MinBy(hole => _shape.HoleDistance(hole, from) - 0.5 * _shape.HoleDistance(hole, to));
        Hole[] holes = _shape.Holes;
        Place Mismatch(int hole) => holes[hole].Place - holes[follower].Place - holes[to].Place + holes[from].Place;
        return Shifted(next, follower, _near[follower].MinBy(hole => Mismatch(hole).AxialLength));
    }

    [MethodImpl(Simd.Hot)]
    private Layout? Shifted(Layout layout, int from, int to)
    {
        for (int i = 0; i < layout.Count; i++)
        {
            if (layout.Holes[i] == to || (layout.Holes[i] != from && _shape.AreTooClose(layout.Holes[i], to, _search.Plan.MinSpacing)))
                return null;
        }

        return layout.After(Move.Shift(from, to));
    }
}
